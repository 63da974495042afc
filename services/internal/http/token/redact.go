package token

import (
	"context"
	"log/slog"
	"regexp"
	"slices"

	"github.com/labroute/labroute/services/internal/store/broker"
)

// shortestSecret keeps a toy secret, such as "admin", from blanking plain words.
const shortestSecret = 8

// Redact returns a logger that blanks whatever looks like a token made here, and
// each of the given secrets. Nothing logs a token on purpose, but a caller can
// paste one into a path, an id or a subject, and those are logged.
func Redact(logger *slog.Logger, secrets ...string) *slog.Logger {
	pattern := `lr[acsd]_[A-Z2-7]{8,}`
	for _, secret := range secrets {
		if len(secret) >= shortestSecret {
			pattern = regexp.QuoteMeta(secret) + "|" + regexp.QuoteMeta(broker.Escape(secret)) + "|" + pattern
		}
	}
	return slog.New(redactor{logger.Handler(), regexp.MustCompile(pattern)})
}

type redactor struct {
	slog.Handler
	secret *regexp.Regexp
}

func (r redactor) Handle(ctx context.Context, record slog.Record) error {
	clean := slog.NewRecord(record.Time, record.Level, r.text(record.Message), record.PC)
	clean.AddAttrs(r.attrs(slices.Collect(record.Attrs))...)
	return r.Handler.Handle(ctx, clean)
}

func (r redactor) WithAttrs(attrs []slog.Attr) slog.Handler {
	return redactor{r.Handler.WithAttrs(r.attrs(attrs)), r.secret}
}

func (r redactor) WithGroup(name string) slog.Handler {
	return redactor{r.Handler.WithGroup(name), r.secret}
}

func (r redactor) text(text string) string { return r.secret.ReplaceAllLiteralString(text, "[token]") }

func (r redactor) attrs(attrs []slog.Attr) []slog.Attr {
	attrs = slices.Clone(attrs)
	for i, attr := range attrs {
		if text := attr.Value.Resolve().String(); r.secret.MatchString(text) {
			attrs[i].Value = slog.StringValue(r.text(text))
		}
	}
	return attrs
}

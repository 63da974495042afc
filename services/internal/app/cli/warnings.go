package cli

import (
	"context"
	"log/slog"
	"slices"
	"strings"
)

// warnings is a [slog.Handler] that says each warning or error as a sentence,
// and drops the rest.
type warnings struct {
	say   func(string)
	attrs []slog.Attr
}

func (warnings) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }

func (w warnings) Handle(_ context.Context, record slog.Record) error {
	attrs := slices.Clone(w.attrs)
	record.Attrs(func(a slog.Attr) bool {
		attrs = append(attrs, a)
		return true
	})
	sentence := "warning: " + record.Message
	var details []string
	for _, a := range attrs {
		value := a.Value.Resolve()
		if err, ok := value.Any().(error); ok {
			sentence += ": " + err.Error()
		} else {
			details = append(details, a.Key+" "+value.String())
		}
	}
	if details != nil {
		sentence += " (" + strings.Join(details, ", ") + ")"
	}
	w.say(sentence)
	return nil
}

func (w warnings) WithAttrs(attrs []slog.Attr) slog.Handler {
	w.attrs = slices.Concat(w.attrs, attrs)
	return w
}

func (w warnings) WithGroup(string) slog.Handler { return w }

package api

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const problemType = "application/problem+json"

// Problem is an RFC 9457 problem document, and an error.
type Problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	// Errors names each place in the input that is wrong.
	Errors []day.Fault `json:"errors,omitempty"`
	// Table says what was made of a table that is refused.
	Table *table.Reading `json:"table,omitempty"`

	// busy marks a 503 that a limit caused, which is no failure to log.
	busy bool
}

// Error returns the detail.
func (p *Problem) Error() string { return p.Detail }

// Refuse returns a problem with the given status and detail.
func Refuse(status int, format string, args ...any) *Problem {
	return &Problem{
		Type:   "about:blank",
		Title:  http.StatusText(status),
		Status: status,
		Detail: fmt.Sprintf(format, args...),
	}
}

// RefuseTable returns the problem of a table that has faults. Errors has the
// first 50 as sentences, and Table has them in parts.
func RefuseTable(reading *table.Reading) *Problem {
	asQuery := func(option string, values []string) string { return "?" + url.Values{option: values}.Encode() }
	var faults day.Faults
	for _, remark := range reading.Faults[:min(maxBodyFaults, len(reading.Faults))] {
		text := remark.Advice(asQuery)
		if remark.Option == "map" && remark.Choices == nil {
			text += fmt.Sprintf("; use ?map=%s=COLUMN", remark.Field)
		}
		faults = append(faults, day.Fault{Place: remark.Place, Message: text})
	}
	status := http.StatusBadRequest
	if reading.TooLarge {
		status = http.StatusRequestEntityTooLarge
	}
	p := Refuse(status, "%s", faults[:1].Error())
	if more := len(reading.Faults) + reading.Unlisted - 1; more > 0 {
		p.Detail += fmt.Sprintf(" (and %d more)", more)
	}
	p.Errors = faults
	p.Table = reading
	return p
}

// ProblemFor says what a caller is told about err. A [Problem] stands as it is
// and [day.Faults] is a 400. The rest is the server's trouble, and its text is
// kept for the log.
func ProblemFor(err error) *Problem {
	if p, ok := errors.AsType[*Problem](err); ok {
		return p
	}
	if faults, ok := errors.AsType[day.Faults](err); ok && len(faults) > 0 {
		p := Refuse(http.StatusBadRequest, "%s", strings.TrimSpace(faults[:1].Error()))
		if len(faults) > 1 {
			p.Detail += fmt.Sprintf(" (and %d more)", len(faults)-1)
		}
		p.Errors = faults
		return p
	}
	if collected, ok := errors.AsType[*intake.CollectedError](err); ok {
		return Refuse(http.StatusConflict, "%v", collected)
	}
	if full, ok := errors.AsType[*ledger.FullError](err); ok {
		return Refuse(http.StatusConflict, "%v", full)
	}
	if errors.Is(err, broker.ErrUnreadable) {
		return Refuse(http.StatusInternalServerError, "stored data cannot be read; the server's log says which")
	}
	return Refuse(http.StatusServiceUnavailable, "the store did not confirm the call; it is safe to send it again")
}

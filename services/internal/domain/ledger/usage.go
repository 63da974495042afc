package ledger

import "fmt"

// These limit what callers may add to one day's log, because every process that reads
// the day holds it in memory. The operator's manual states them.
const (
	maxEdits        = 300_000
	maxEvents       = 500_000
	maxDriverEvents = 10_000
)

// These are estimates of the memory that each thing takes in a [Day].
const (
	bytesPerEntry   = 200
	bytesPerRequest = 1000
	bytesPerEvent   = 400
)

// FullError means that a day's log takes no more entries of some kind.
type FullError struct{ detail string }

// Error says which limit was met.
func (e *FullError) Error() string { return e.detail }

// Usage counts what a day's log holds. The zero value is that of an empty log.
type Usage struct {
	edits          int
	events         int
	eventsByDriver map[string]int
	bytes          int
}

// Bytes estimates the memory that the folded log takes.
func (u *Usage) Bytes() int { return u.bytes }

// Add counts an entry.
func (u *Usage) Add(e *Entry) {
	edits, events := countEntry(e)
	u.edits += edits
	u.events += events
	u.bytes += bytesPerEntry + bytesPerRequest*edits + bytesPerEvent*(events+len(e.Alerts))
	if e.Standing != nil {
		u.bytes += bytesPerRequest * len(e.Standing.Requests)
	}
	if events > 0 {
		if u.eventsByDriver == nil {
			u.eventsByDriver = map[string]int{}
		}
		u.eventsByDriver[e.Event.Driver] += events
	}
}

// CheckLimits returns a [FullError] if an entry would pass a limit. A day that is full
// can still ask for its first plan, so planned says whether it has done so.
func (u *Usage) CheckLimits(e *Entry, planned bool) error {
	const (
		howEditsCount  = "Each request added or amended is one"
		howEventsCount = "An event counts once for each request that it names"
	)
	edits, events := countEntry(e)
	asksForFirstPlan := e.Kind == KindPlan && !planned
	switch {
	case edits > 0 && u.edits+edits > maxEdits && !asksForFirstPlan:
		return fullError("the day has had %d changes, and the limit is %d. %s", u.edits, maxEdits, howEditsCount)
	case events > 0 && u.eventsByDriver[e.Event.Driver]+events > maxDriverEvents:
		return fullError("driver %q has sent %d events for the day, and the limit is %d. %s",
			e.Event.Driver, u.eventsByDriver[e.Event.Driver], maxDriverEvents, howEventsCount)
	case events > 0 && u.events+events > maxEvents:
		return fullError("the day has had %d events, and the limit is %d. %s", u.events, maxEvents, howEventsCount)
	}
	return nil
}

func fullError(format string, values ...any) error {
	return &FullError{detail: fmt.Sprintf(format, values...)}
}

// countEntry leaves out what the services write themselves. It leaves out cancellations
// too, since each needs an edit before it.
func countEntry(e *Entry) (edits, events int) {
	switch e.Kind {
	case KindRequests:
		return len(e.Requests), 0
	case KindPin, KindDuty, KindPlan:
		return 1, 0
	case KindEvent:
		if e.Event != nil {
			return 0, max(1, len(e.Event.Requests))
		}
	}
	return 0, 0
}

package store

import (
	"fmt"

	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// What callers may add to one day's log, which every process that reads the day
// folds into memory. docs/operator/settings.md states them.
const (
	maxEdits        = 300_000
	maxEvents       = 500_000
	maxDriverEvents = 10_000
)

// FullError means that a day's log takes no more entries of some kind.
type FullError struct{ detail string }

// Error says which limit was met.
func (e *FullError) Error() string { return e.detail }

// tally counts what a day's log holds.
type tally struct {
	edits, events int
	byDriver      map[string]int
	// bytes estimates the size of the fold.
	bytes int
}

// counts leaves out cancellations, of which each needs an edit before it, and
// what the services write themselves.
func counts(e *ledger.Entry) (edits, events int) {
	switch e.Kind {
	case ledger.KindRequests:
		return len(e.Requests), 0
	case ledger.KindPin, ledger.KindDuty, ledger.KindPlan:
		return 1, 0
	case ledger.KindEvent:
		if e.Event != nil {
			return 0, max(1, len(e.Event.Requests))
		}
	}
	return 0, 0
}

func (t *tally) add(e *ledger.Entry) {
	const perEntry, perRequest, perEvent = 200, 1000, 400
	edits, events := counts(e)
	t.edits = t.edits + edits
	t.events = t.events + events
	t.bytes += perEntry + perRequest*edits + perEvent*(events+len(e.Alerts))
	if e.Standing != nil {
		t.bytes += perRequest * len(e.Standing.Requests)
	}
	if events > 0 {
		if t.byDriver == nil {
			t.byDriver = map[string]int{}
		}
		t.byDriver[e.Event.Driver] += events
	}
}

// admit returns a [FullError] if an entry would pass a limit. A day that is full
// can still be given its first plan.
func (t *tally) admit(e *ledger.Entry, planned bool) error {
	const named = "An event counts once for each request that it names"
	switch edits, events := counts(e); {
	case edits > 0 && t.edits+edits > maxEdits && (planned || e.Kind != ledger.KindPlan):
		return &FullError{
			fmt.Sprintf("the day has had %d changes, and the limit is %d. Each request added or amended is one",
				t.edits, maxEdits),
		}
	case events > 0 && t.byDriver[e.Event.Driver]+events > maxDriverEvents:
		return &FullError{
			fmt.Sprintf("driver %q has sent %d events for the day, and the limit is %d. %s",
				e.Event.Driver, t.byDriver[e.Event.Driver], maxDriverEvents, named),
		}
	case events > 0 && t.events+events > maxEvents:
		return &FullError{fmt.Sprintf("the day has had %d events, and the limit is %d. %s", t.events, maxEvents, named)}
	}
	return nil
}

package store

import (
	"fmt"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

func TestEachLimitOnALogRefusesOnlyItsOwnKind(t *testing.T) {
	event := func(driver string, requests int) *ledger.Entry {
		return &ledger.Entry{
			Kind:  ledger.KindEvent,
			Event: &ledger.Event{Driver: driver, Requests: make([]string, requests)},
		}
	}
	var log tally
	expect := func(e *ledger.Entry, planned bool, refusal string) {
		t.Helper()
		if err := log.admit(
			e,
			planned,
		); (err == nil) != (refusal == "") ||
			err != nil && !strings.Contains(err.Error(), refusal) {
			t.Fatalf("%s: got %v, want %q", e.Kind, err, refusal)
		} else if err == nil {
			log.add(e)
		}
	}
	for range 3 {
		expect(&ledger.Entry{Kind: ledger.KindRequests, Requests: make([]day.Request, maxEdits/3)}, false, "")
	}
	expect(&ledger.Entry{Kind: ledger.KindPin}, false, "300000 changes")
	expect(&ledger.Entry{Kind: ledger.KindPlan}, false, "")
	expect(&ledger.Entry{Kind: ledger.KindPlan}, true, "changes")
	expect(event("d", maxDriverEvents), true, "")
	expect(event("d", 0), true, `driver "d" has sent 10000`)
	for i := range maxEvents/maxDriverEvents - 1 {
		expect(event(fmt.Sprint(i), maxDriverEvents), true, "")
	}
	expect(event("another", 0), true, "500000 events")
	for _, kind := range []ledger.Kind{ledger.KindCancel, ledger.KindPublished, ledger.KindAlerts, ledger.KindNetwork, ledger.KindClock} {
		expect(&ledger.Entry{Kind: kind}, true, "")
	}
}

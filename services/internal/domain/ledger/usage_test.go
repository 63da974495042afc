package ledger

import (
	"fmt"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestEachLimitOnALogRefusesOnlyItsOwnKind(t *testing.T) {
	event := func(driver string, requests int) *Entry {
		return &Entry{
			Kind:  KindEvent,
			Event: &Event{Driver: driver, Requests: make([]string, requests)},
		}
	}
	var usage Usage
	expect := func(e *Entry, planned bool, refusal string) {
		t.Helper()
		err := usage.CheckLimits(e, planned)
		if (err == nil) != (refusal == "") || err != nil && !strings.Contains(err.Error(), refusal) {
			t.Fatalf("%s: got %v, want %q", e.Kind, err, refusal)
		}
		if err == nil {
			usage.Add(e)
		}
	}
	for range 3 {
		expect(&Entry{Kind: KindRequests, Requests: make([]day.Request, maxEdits/3)}, false, "")
	}
	expect(&Entry{Kind: KindPin}, false, "300000 changes")
	expect(&Entry{Kind: KindPlan}, false, "")
	expect(&Entry{Kind: KindPlan}, true, "changes")
	expect(event("d", maxDriverEvents), true, "")
	expect(event("d", 0), true, `driver "d" has sent 10000`)
	for i := range maxEvents/maxDriverEvents - 1 {
		expect(event(fmt.Sprint(i), maxDriverEvents), true, "")
	}
	expect(event("another", 0), true, "500000 events")
	for _, kind := range []Kind{KindCancel, KindPublished, KindAlerts, KindNetwork, KindClock} {
		expect(&Entry{Kind: kind}, true, "")
	}
}

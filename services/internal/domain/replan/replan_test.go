package replan

import (
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
)

var (
	key     = ledger.Key{Network: "n", Date: "2027-03-01"}
	nine    = time.Date(2027, 3, 1, 9, 0, 0, 0, time.UTC)
	network = &ledger.Network{Day: &day.Day{
		Sites:   []day.Site{{ID: "L"}, {ID: "A"}},
		Labs:    []day.Lab{{ID: "main", Site: "L"}},
		Drivers: []day.Driver{{ID: "d"}},
	}}

	edit  = ledger.Entry{Kind: ledger.KindRequests, Requests: []day.Request{{ID: "a", Site: "A"}}}
	event = ledger.Entry{
		Kind:   ledger.KindEvent,
		Replan: true,
		Event:  &ledger.Event{ID: "e", Driver: "d", Type: ledger.Departed, At: nine},
	}
)

func firstPlan(revision uint64, final bool) ledger.Entry {
	record := &ledger.PlanRecord{Version: 1, Revision: revision, Final: final}
	return ledger.Entry{Kind: ledger.KindPublished, Published: record}
}

// fold gives the entries the positions 1, 2, 3 and so on.
func fold(t *testing.T, entries ...ledger.Entry) *ledger.Day {
	t.Helper()
	d := &ledger.Day{}
	for _, entry := range entries {
		entry.Previous = d.Head
		if err := d.Apply(d.Head+1, &entry); err != nil {
			t.Fatal(err)
		}
	}
	return d
}

func TestASnapshotSaysHowFirmlyToKeepThePublishedPlan(t *testing.T) {
	type firmness struct{ published, steady, unchanged bool }
	draft := firstPlan(1, false)
	final := firstPlan(1, true)
	for name, c := range map[string]struct {
		log  *ledger.Day
		want firmness
	}{
		"no plan":                {fold(t, edit), firmness{}},
		"a draft":                {fold(t, edit, draft), firmness{}},
		"a draft, then an event": {fold(t, edit, draft, event), firmness{published: true}},
		"final":                  {fold(t, edit, final), firmness{published: true, steady: true, unchanged: true}},
		"final, then an event":   {fold(t, edit, final, event), firmness{published: true, steady: true}},
		"final, then an edit":    {fold(t, edit, final, edit), firmness{published: true}},
	} {
		snapshot := TakeSnapshot(network, key, c.log, time.Time{})
		if got := (firmness{snapshot.Published != nil, snapshot.Steady, snapshot.Unchanged}); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
		d, _ := Inputs(snapshot, solve.Options{})
		if forbidsMoves := d.Replanning.MovePriceMinutes != nil; forbidsMoves != c.want.unchanged {
			t.Errorf("%s: moves are forbidden: %v", name, forbidsMoves)
		}
	}
}

func TestAPlanIsJudgedByWhatWasLoggedDuringItsSolve(t *testing.T) {
	snapshot := TakeSnapshot(network, key, fold(t, edit), time.Time{})
	for name, c := range map[string]struct {
		log  *ledger.Day
		want Freshness
	}{
		"nothing":                 {fold(t, edit), Fresh},
		"an edit":                 {fold(t, edit, edit), Fresh},
		"its own draft":           {fold(t, edit, firstPlan(1, false)), Fresh},
		"an event":                {fold(t, edit, event), MissedEvents},
		"another's final plan":    {fold(t, edit, firstPlan(1, true)), Superseded},
		"a newer revision's plan": {fold(t, edit, edit, firstPlan(2, false)), Superseded},
	} {
		if got := snapshot.Freshness(c.log); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestAPlanThatChangesNoTourIsPublishedOnlyIfItIsFinal(t *testing.T) {
	d := fold(t, edit, firstPlan(1, false))
	snapshot := TakeSnapshot(network, key, d, time.Time{})
	if _, _, isNews := snapshot.Publication(d, &day.Plan{}, false, 1, nine); isNews {
		t.Error("the same draft is published again")
	}
	next, entry, isNews := snapshot.Publication(d, &day.Plan{}, true, 1, nine)
	want := published.Head{Version: 2, Revision: 1, Final: true}
	if !isNews || next.Head() != want || entry.Published.Version != 2 || !entry.Published.Final {
		t.Errorf("the final plan is %+v, and its entry %+v", next, entry)
	}
}

func TestARefinementResumesOnlyWhatNothingHasOvertaken(t *testing.T) {
	checkpoint := &Checkpoint{Version: 3, First: true, Steady: true}
	for _, c := range []struct {
		version, revision uint64
		resumes           bool
	}{{3, 7, true}, {4, 7, false}, {3, 8, false}} {
		snapshot := &Snapshot{Revision: c.revision, Published: &day.Plan{}}
		resumed := snapshot.Resume(checkpoint, published.Head{Version: c.version, Revision: 7})
		if resumed != c.resumes || snapshot.Steady != c.resumes || (snapshot.Published == nil) != c.resumes {
			t.Errorf("%+v: %+v", c, snapshot)
		}
	}
}

func TestAWhatIfLeavesItsSnapshotAloneAndPricesTheOthersDelay(t *testing.T) {
	snapshot := TakeSnapshot(network, key, fold(t, edit), time.Time{})
	batch := []day.Request{{ID: "b", Site: "A", Driver: "nobody"}}
	changed := snapshot.WithBatch(batch)
	if len(snapshot.Day.Requests) != 1 || len(changed.Day.Requests) != 2 || changed.Day.Requests[1].Driver != "" {
		t.Fatalf("%v became %v", snapshot.Day.Requests, changed.Day.Requests)
	}

	oneTrip := func(arriveAt time.Time, ids ...string) *day.Plan {
		trip := day.Trip{ArriveAt: arriveAt, Stops: []day.Stop{{Site: "A", Requests: ids}}}
		return &day.Plan{Tours: []day.Tour{{Driver: "d", Trips: []day.Trip{trip}}}}
	}
	// Waiting for b makes a, which is routine and so has a weight of 1, five minutes later.
	got := snapshot.Outlook(batch, oneTrip(nine, "a"), oneTrip(nine.Add(5*time.Minute), "a", "b"))
	if got.Requests[0].Driver != "d" || len(got.Others) != 1 || got.Others[0].Delay != 5 || got.Cost != 5 {
		t.Errorf("got %+v", got)
	}
}

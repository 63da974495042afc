package ledger

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/labroute/labroute/pkg/day"
)

func apply(t rapid.TB, d *Day, e Entry) {
	t.Helper()
	e.Previous = d.Head
	if err := d.Apply(d.Head+3, &e); err != nil {
		t.Fatal(err)
	}
}

// The twin is a plain map. A reader pages through the day while it changes.
func TestFoldAndPagingAgreeWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var d Day
		twin := map[string]day.Request{}
		ids := rapid.SampledFrom([]string{"a", "b", "c", "d", "e", "f"})
		change := func() (cancelled string) {
			id := ids.Draw(t, "id")
			if rapid.IntRange(0, 3).Draw(t, "kind") == 0 {
				apply(t, &d, Entry{Kind: KindCancel, Cancel: id})
				delete(twin, id)
				return id
			}
			twin[id] = day.Request{ID: id, Ready: day.Minutes(float64(d.Head))}
			apply(t, &d, Entry{Kind: KindRequests, Requests: []day.Request{twin[id]}})
			return ""
		}
		for range rapid.IntRange(0, 20).Draw(t, "changes") {
			change()
		}
		stayed := map[string]bool{}
		seen := map[string]bool{}
		for id := range twin {
			stayed[id] = true
		}
		for cursor, more := 0, true; more; more = cursor > 0 {
			var page []day.Request
			page, cursor = d.Page(cursor, 2)
			for _, q := range page {
				if seen[q.ID] || q != twin[q.ID] {
					t.Fatalf("page gives %v; seen %v, want %v", q, seen, twin[q.ID])
				}
				seen[q.ID] = true
			}
			delete(stayed, change())
		}
		for id := range stayed {
			if !seen[id] {
				t.Fatalf("paging skipped %s", id)
			}
		}
		if d.Len() != len(twin) || len(d.Requests()) != len(twin) {
			t.Fatalf("Len %d, %d requests, want %d", d.Len(), len(d.Requests()), len(twin))
		}
	})
}

func TestChangesIgnoresSpelling(t *testing.T) {
	clock, _ := day.NewClock("2026-12-21", "Europe/Paris")
	nine, _ := day.ParseTime("2026-12-21T08:00:00Z") // 09:00 in Paris, minute 540
	var d Day
	stored := []day.Request{{ID: "same", Ready: nine}, {ID: "due", Ready: nine}, {ID: "gone", Ready: nine}}
	apply(t, &d, Entry{Kind: KindRequests, Requests: stored})
	apply(t, &d, Entry{Kind: KindCancel, Cancel: "gone"})
	batch := []day.Request{
		{ID: "same", Ready: day.Minutes(540), Priority: day.Routine},
		{ID: "due", Ready: nine, Due: day.Minutes(0)},
		{ID: "gone", Ready: nine},
		{ID: "new", Ready: nine},
	}
	if changes, added := d.Changes(batch, clock); !slices.Equal(changes, batch[1:]) || added != 2 {
		t.Errorf("changes %v with %d added, want %v with 2", changes, added, batch[1:])
	}
}

func TestAnEventLeavesTheRevision(t *testing.T) {
	var d Day
	apply(t, &d, Entry{Kind: KindPlan, NetworkRevision: 1})
	apply(t, &d, Entry{Kind: KindEvent, NetworkRevision: 1, Event: &Event{ID: "e", Driver: "d"}})
	if d.Revision != 3 || d.Head != 6 || !d.Planned {
		t.Errorf("day is %+v, want revision 3, head 6, planned", d)
	}
	if _, found := d.Event("other", "e"); found {
		t.Error("an event's id was shared between drivers")
	}
}

func TestApplyRefusesWhatItCannotFold(t *testing.T) {
	for name, e := range map[string]Entry{
		"unknown kind": {Kind: "pin"},
		"empty event":  {Kind: KindEvent},
		"gap":          {Kind: KindPlan, Previous: 4},
	} {
		var d Day
		if err := d.Apply(9, &e); err == nil || d.Head != 0 || d.Planned {
			t.Errorf("%s: error %v, day %+v", name, err, d)
		}
	}
}

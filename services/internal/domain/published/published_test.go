package published

import (
	"reflect"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestAStoredPlanGivesWayOnlyToABetterOrNewerOne(t *testing.T) {
	draft := Head{Version: 3, Revision: 5}
	final := Head{Version: 3, Revision: 5, Final: true}
	for name, c := range map[string]struct {
		stored, offered Head
		superseded      bool
	}{
		"a later version of a draft":    {draft, Head{Version: 4, Revision: 5}, false},
		"no version yet":                {draft, Head{Revision: 5}, false},
		"the same version":              {draft, Head{Version: 3, Revision: 6}, true},
		"an older revision":             {draft, Head{Version: 4, Revision: 4}, true},
		"the revision of a final plan":  {final, Head{Version: 4, Revision: 5}, true},
		"a revision after a final plan": {final, Head{Version: 4, Revision: 6}, false},
	} {
		if got := c.stored.Supersedes(c.offered); got != c.superseded {
			t.Errorf("%s: superseded is %v", name, got)
		}
	}
}

func TestATourGetsANewVersionOnlyWhenANewerPlanChangesIt(t *testing.T) {
	planAt := func(version uint64) *Plan { return &Plan{Network: "n", Version: version} }
	first, needed := NextTour(nil, planAt(2), "d", nil, nil)
	if !needed || first.Version != 1 || first.Trips == nil || first.Changes != nil {
		t.Fatalf("the first tour, though empty, must be version 1 with no changes: %+v", first)
	}
	if _, needed := NextTour(first, planAt(3), "d", []day.Trip{}, nil); needed {
		t.Error("the same trips got a new version")
	}
	if _, needed := NextTour(first, planAt(1), "d", trip("A1"), nil); needed {
		t.Error("an older plan changed the tour")
	}
	second, needed := NextTour(first, planAt(4), "d", trip("A1"), nil)
	want := []TourChange{{Kind: "added", Site: "A", Requests: []string{"1"}}}
	if !needed || second.Version != 2 || second.PlanVersion != 4 || !reflect.DeepEqual(second.Changes, want) {
		t.Errorf("the second tour is %+v", second)
	}
}

package ledger

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func oneTrip(driver string, arrive float64, ids ...string) day.Tour {
	return day.Tour{Driver: driver, Trips: []day.Trip{{ArriveMin: arrive, Stops: []day.Stop{{Requests: ids}}}}}
}

func dayWith(t *testing.T, ids ...string) *Day {
	d := &Day{}
	e := Entry{Kind: KindRequests}
	for _, id := range ids {
		e.Requests = append(e.Requests, day.Request{ID: id})
	}
	apply(t, d, e)
	return d
}

func TestHistoryNamesWhatEachPlanChanged(t *testing.T) {
	d := dayWith(t, "a", "b", "c", "d", "e")
	publish := func(p PlanRecord) { apply(t, d, Entry{Kind: KindPublished, Published: &p}) }
	publish(PlanRecord{
		Version:    1,
		Tours:      []day.Tour{oneTrip("x", 600, "a", "b", "c", "d")},
		Unassigned: []day.Unassigned{{Request: "e", Reason: day.NoRoom}},
	})
	publish(PlanRecord{Version: 2, Tours: []day.Tour{oneTrip("x", 600.5, "a", "b", "c", "d")}})
	apply(t, d, Entry{Kind: KindCancel, Cancel: "c"})
	publish(PlanRecord{
		Version: 3, Tours: []day.Tour{oneTrip("x", 590.5, "a"), oneTrip("y", 610.5, "e", "b")},
		Unassigned: []day.Unassigned{{Request: "d", Reason: day.LabClosed}},
	})

	got := d.History()
	if len(got) != 2 || got[0].Version != 3 || got[1].Counts[ChangeAdded] != 4 {
		t.Fatalf("version 2 moved nothing by a minute, so want versions 3 and 1; got %+v", got)
	}
	want := []PlanChange{
		{Request: "d", Kind: ChangeUnassigned, WasDriver: "x", Reason: day.LabClosed},
		{Request: "b", Kind: ChangeMoved, Driver: "y", WasDriver: "x", Arrive: 610.5, Delay: 10},
		{Request: "e", Kind: ChangeAdded, Driver: "y", Arrive: 610.5},
		{Request: "c", Kind: ChangeCancelled, WasDriver: "x"},
		{Request: "a", Kind: ChangeRetimed, Driver: "x", Arrive: 590.5, Delay: -10},
	}
	if !reflect.DeepEqual(got[0].Changes, want) {
		t.Errorf("got  %+v\nwant %+v", got[0].Changes, want)
	}
}

func TestHistoryIsBoundedAndStillCounts(t *testing.T) {
	ids := make([]string, changesPerVersion+50)
	for i := range ids {
		ids[i] = fmt.Sprint(i)
	}
	d := dayWith(t, ids...)
	for v := range uint64(keptVersions + 20) {
		record := &PlanRecord{Version: v + 1, Tours: []day.Tour{oneTrip("x", float64(2*v), ids...)}}
		apply(t, d, Entry{Kind: KindPublished, Published: record})
	}
	got := d.History()
	listed := 0
	for _, v := range got {
		listed += len(v.Changes)
		if v.Counts[ChangeRetimed] != len(ids) {
			t.Fatalf("version %d counts %v", v.Version, v.Counts)
		}
	}
	if len(got) != keptVersions || listed != keptChanges || len(got[0].Changes) != changesPerVersion {
		t.Errorf("%d versions list %d changes, %d of them in the newest", len(got), listed, len(got[0].Changes))
	}
}

package schedule

import (
	"slices"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

var today = ledger.Key{Network: "n", Date: "2027-03-01"}

// hour returns a time of today in UTC.
func hour(h int) time.Time { return time.Date(2027, 3, 1, h, 0, 0, 0, time.UTC) }

func nightly(storedAt time.Time, cutoff day.Time) *ledger.Network {
	return &ledger.Network{StoredAt: storedAt, Day: &day.Day{Schedule: &day.Schedule{Cutoff: cutoff}}}
}

func TestTomorrowIsPlannedFromTheCutoffAndTodayIfThatWasMissed(t *testing.T) {
	tomorrow := ledger.Key{Network: "n", Date: "2027-03-02"}
	for name, c := range map[string]struct {
		network *ledger.Network
		now     time.Time
		want    []ledger.Key
	}{
		"no schedule":            {&ledger.Network{Day: &day.Day{}}, hour(19), nil},
		"before the cut-off":     {nightly(hour(1), day.Time{}), hour(17), nil},
		"at the default cut-off": {nightly(hour(1), day.Time{}), hour(18), []ledger.Key{tomorrow}},
		"at a stated cut-off":    {nightly(hour(1), day.Minutes(9*60)), hour(9), []ledger.Key{tomorrow}},
		"stored yesterday":       {nightly(hour(-1), day.Time{}), hour(18), []ledger.Key{today, tomorrow}},
	} {
		if got := DaysToPlan(c.network, today, c.now); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestTheNextChangeIsTheCutoffAndThenMidnight(t *testing.T) {
	network := nightly(hour(1), day.Time{})
	for now, want := range map[int]int{17: 18, 18: 24} {
		if got := NextChange(network, today, hour(now)); !got.Equal(hour(want)) {
			t.Errorf("at %d:00 the next change is %v, want %d:00", now, got, want)
		}
	}
}

func TestADayFallsBehindThreeMinutesAfterAMissedStep(t *testing.T) {
	// A driver departs at 08:00, and the plan that knows it has them at the lab at 09:00.
	departed := &ledger.Event{ID: "e", Driver: "d", Type: ledger.Departed, At: hour(8)}
	tours := []day.Tour{{Driver: "d", Trips: []day.Trip{{State: day.UnderWay, ArriveMin: 9 * 60}}}}
	var d ledger.Day
	for _, entry := range []ledger.Entry{
		{Kind: ledger.KindEvent, Event: departed, Replan: true},
		{Kind: ledger.KindPublished, Previous: 1, Published: &ledger.PlanRecord{Version: 1, Revision: 1, Tours: tours}},
	} {
		if err := d.Apply(d.Head+1, &entry); err != nil {
			t.Fatal(err)
		}
	}
	clock, _ := day.NewClock(today.Date, "")
	for late, want := range map[time.Duration]bool{2 * time.Minute: false, 4 * time.Minute: true} {
		if got := HasFallenBehind(&d, clock, hour(9).Add(late)); got != want {
			t.Errorf("%v late: got %v, want %v", late, got, want)
		}
	}
}

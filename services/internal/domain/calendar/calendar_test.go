package calendar

import (
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

func instant(t *testing.T, text string) time.Time {
	t.Helper()
	parsed, err := time.Parse(time.RFC3339, text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

// In 2099 London's clocks go forward on 29 March, so 18:00 there is then 17:00 in UTC.
func TestTheScheduleFollowsTheNetworksZone(t *testing.T) {
	network := &day.Day{Timezone: "Europe/London", Schedule: &day.Schedule{}}
	storedAt := instant(t, "2099-03-28T09:00:00Z")
	for _, c := range []struct{ now, dates, nextChange string }{
		{"2099-03-28T17:59:00Z", "", "2099-03-28T18:00:00Z"},
		{"2099-03-28T18:00:00Z", "2099-03-29", "2099-03-29T00:00:00Z"},
		{"2099-03-29T16:59:00Z", "2099-03-29", "2099-03-29T17:00:00Z"},
		{"2099-03-29T17:00:00Z", "2099-03-29 2099-03-30", "2099-03-29T23:00:00Z"},
		{"2099-03-29T23:00:00Z", "2099-03-30", "2099-03-30T17:00:00Z"},
	} {
		now := instant(t, c.now)
		if got := strings.Join(DatesToPlan(network, storedAt, now), " "); got != c.dates {
			t.Errorf("at %s the dates to plan are %q, want %q", c.now, got, c.dates)
		}
		if got := NextChange(network, now); !got.Equal(instant(t, c.nextChange)) {
			t.Errorf("at %s the next change is at %s, want %s", c.now, got, c.nextChange)
		}
	}
}

func TestANetworkWithNoScheduleIsNeverPlannedUnasked(t *testing.T) {
	now := instant(t, "2099-03-28T19:00:00Z")
	if dates := DatesToPlan(&day.Day{}, time.Time{}, now); dates != nil {
		t.Errorf("got %q", dates)
	}
	if got := NextChange(&day.Day{}, now); !got.Equal(instant(t, "2099-03-29T00:00:00Z")) {
		t.Errorf("the next change is at %s, want midnight", got)
	}
}

func TestADayIsHistoryOncePastAndLeftAloneForAnHour(t *testing.T) {
	now := instant(t, "2099-03-28T12:00:00Z")
	for _, c := range []struct {
		date string
		idle time.Duration
		want bool
	}{
		{"2099-03-27", 61 * time.Minute, true},
		{"2099-03-27", 59 * time.Minute, false},
		{"2099-03-28", 10 * time.Hour, false},
	} {
		if got := IsHistory(&day.Day{}, c.date, now.Add(-c.idle), now); got != c.want {
			t.Errorf("%s, idle for %s: got %v", c.date, c.idle, got)
		}
	}
}

func TestStandingOrdersComeWithTheFirstPlanAndFollowEditsUntilTheDayBegins(t *testing.T) {
	const today, tomorrow = "2099-03-28", "2099-03-29"
	plan := &ledger.Entry{Kind: ledger.KindPlan}
	edit := &ledger.Entry{Kind: ledger.KindNetwork, NetworkRevision: 2}
	for _, c := range []struct {
		name string
		log  *ledger.Day
		date string
		next *ledger.Entry
		want bool
	}{
		{"the first plan", &ledger.Day{}, today, plan, true},
		{"a second plan", &ledger.Day{Planned: true}, tomorrow, plan, false},
		{"an edit before any plan", &ledger.Day{}, tomorrow, edit, false},
		{"an edit of tomorrow", &ledger.Day{Planned: true}, tomorrow, edit, true},
		{"an edit of today", &ledger.Day{Planned: true}, today, edit, false},
		{"an edit after an event", &ledger.Day{Planned: true, LastEvent: 1}, tomorrow, edit, false},
	} {
		moment := Moment{Log: c.log, Network: &day.Day{}, Date: c.date, Now: instant(t, today+"T12:00:00Z")}
		if got := moment.TakesStandingOrders(c.next); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

// The driver has left, and should leave the stop at 12:12. The request is due at 12:20.
func TestASilentDriverFallsBehindAndThenRaisesAnAlert(t *testing.T) {
	const date = "2099-01-05"
	network := &day.Day{
		Sites:   []day.Site{{ID: "L"}, {ID: "A"}},
		Labs:    []day.Lab{{ID: "main", Site: "L"}},
		Drivers: []day.Driver{{ID: "d"}},
	}
	request := day.Request{ID: "r", Site: "A", Ready: day.Minutes(725), Due: day.Minutes(740)}
	departed := ledger.Event{ID: "1", Driver: "d", Type: ledger.Departed, At: instant(t, date+"T12:00:00Z")}
	stop := day.Stop{Site: "A", ArriveMin: 730, LeaveMin: 732, Requests: []string{"r"}}
	trip := day.Trip{State: day.UnderWay, ArriveMin: 745, Stops: []day.Stop{stop}}
	published := ledger.PlanRecord{Version: 1, Revision: 3, Tours: []day.Tour{{Driver: "d", Trips: []day.Trip{trip}}}}
	var log ledger.Day
	for i, entry := range []*ledger.Entry{
		{Kind: ledger.KindRequests, Requests: []day.Request{request}},
		{Kind: ledger.KindPlan},
		{Kind: ledger.KindEvent, Event: &departed, Replan: true},
		{Kind: ledger.KindPublished, Published: &published},
	} {
		entry.Previous = log.Head
		if err := log.Apply(uint64(i+1), entry); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		now    string
		behind bool
		alerts int
	}{
		{date + "T12:14:00Z", false, 0},
		{date + "T12:16:00Z", true, 0},
		{date + "T12:21:00Z", true, 1},
		{"2099-01-09T12:21:00Z", false, 0}, // the day is long over
	} {
		moment := Moment{Log: &log, Network: network, Date: date, Now: instant(t, c.now)}
		if moment.HasFallenBehind() != c.behind || len(moment.AlertsDue()) != c.alerts {
			t.Errorf("at %s: behind is %v, with the alerts %+v", c.now, moment.HasFallenBehind(), moment.AlertsDue())
		}
	}
}

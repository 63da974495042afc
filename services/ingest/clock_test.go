package ingest

import (
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/daylog"
)

func at(t *testing.T, text string) day.Time {
	parsed, err := day.ParseTime(text)
	rig.Must(t, err)
	return parsed
}

// scheduled has a daily order and a weekday one, and d1 off at weekends. In 2099
// London's clocks go forward on Sunday 29 March, and the 30th is a holiday here.
func scheduled(t *testing.T) *day.Day {
	network := rig.Network(5, 2)
	weekdays := []string{"mon", "tue", "wed", "thu", "fri"}
	network.Schedule = &day.Schedule{
		Cutoff:   at(t, "17:30"),
		Holidays: []string{"2099-03-30"},
		Roster:   []day.Duty{{Driver: "d1", Weekdays: weekdays}},
		StandingOrders: []day.StandingOrder{
			{Request: day.Request{ID: "daily", Site: "s0", Ready: at(t, "09:00")}, OnHolidays: true},
			{Request: day.Request{ID: "weekday", Site: "s4", Ready: at(t, "10:00")}, Weekdays: weekdays},
		},
	}
	return network
}

// clockStates keeps what each copy knows of each revision, as runClock does.
var clockStates sync.Map

func (f *fixture) tickAt(instant string) {
	f.T.Helper()
	now, err := time.Parse(time.RFC3339, instant)
	rig.Must(f.T, err)
	f.clock.Store(&now)
	networks, err := f.store.Networks.ListNetworks(f.T.Context())
	rig.Must(f.T, err)
	held, _ := clockStates.LoadOrStore([2]any{f, networks["n"]}, &clockState{})
	rig.Must(f.T, f.tick(f.T.Context(), "n", held.(*clockState)))
}

// holds returns a day's requests as "id ready", or "unplanned".
func (f *fixture) holds(date string) string {
	list := []string{"unplanned"}
	key := ledger.Key{Network: "n", Date: date}
	rig.Must(f.T, f.store.Days.ReadDay(f.T.Context(), key, func(log *ledger.Day) error {
		if log.Planned {
			list = nil
		}
		for _, request := range log.Requests() {
			list = append(list, request.ID+" "+request.Ready.String())
		}
		return nil
	}))
	return strings.Join(list, ", ")
}

func (f *fixture) expect(date, want string) {
	f.T.Helper()
	if got := f.holds(date); got != want {
		f.T.Errorf("%s holds %q, want %q", date, got, want)
	}
}

func TestTomorrowIsPlannedAtTheCutoffOnceWhoeverRuns(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	copies := []*fixture{newFixture(t, server), newFixture(t, server), newFixture(t, server)}
	f := copies[0]
	f.Call("PUT", networkPath, scheduled(t)).Is(http.StatusOK)
	f.tickAt("2099-03-28T17:29:00Z")
	f.expect("2099-03-28", "daily 09:00") // missed, and caught up
	f.expect("2099-03-29", "unplanned")
	today := f.state(ledger.Key{Network: "n", Date: "2099-03-28"})

	var group sync.WaitGroup
	for _, c := range copies {
		group.Go(func() { c.tickAt("2099-03-28T17:30:00Z") })
	}
	group.Wait()
	f.expect("2099-03-29", "daily 09:00")
	sunday := networkPath + "/days/2099-03-29"
	trail := f.Call("GET", sunday+"/requests/daily", nil).
		Is(http.StatusOK, `"ready_at":"2099-03-29T08:00:00Z"`, `"by":"schedule"`)
	if strings.Count(trail.Body, `"step"`) != 1 {
		t.Errorf("received more than once: %s", trail.Body)
	}
	f.Call("GET", sunday+"/drivers", nil).Is(http.StatusOK, `{"id":"d1","off":true`)
	if now := f.state(ledger.Key{Network: "n", Date: "2099-03-28"}); now.Revision != today.Revision {
		t.Error("planning tomorrow changed today")
	}

	f.tickAt("2099-03-29T16:29:00Z") // the cut-off is now an hour sooner in UTC
	f.expect("2099-03-30", "unplanned")
	f.tickAt("2099-03-29T16:30:00Z")
	f.expect("2099-03-30", "daily 09:00")
	f.tickAt("2099-04-02T05:00:00Z") // after days of downtime
	f.expect("2099-04-01", "unplanned")
	f.expect("2099-04-02", "daily 09:00, weekday 10:00")
}

func TestANetworksdTodayHasMissedNothing(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.Call("PUT", networkPath, scheduled(t)).Is(http.StatusOK)
	network, err := f.store.Networks.Network(t.Context(), "n")
	rig.Must(t, err)
	f.tickAt(network.StoredAt.Format(time.RFC3339Nano))
	f.expect(calendar.Today(network.Day, f.now()), "unplanned")
}

func TestAnEditOfTheOrdersReachesOnlyTheDaysToCome(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	network := scheduled(t)
	network.Schedule.StandingOrders = append(network.Schedule.StandingOrders,
		day.StandingOrder{Request: day.Request{ID: "amended", Site: "s1", Ready: at(t, "11:00")}},
		day.StandingOrder{Request: day.Request{ID: "cancelled", Site: "s1", Ready: at(t, "12:00")}})
	f.Call("PUT", networkPath, network).Is(http.StatusOK)
	f.tickAt("2099-04-01T19:00:00Z")
	tomorrow := networkPath + "/days/2099-04-02"
	f.post(tomorrow, day.Request{ID: "amended", Site: "s1", Ready: at(t, "11:11")}).Is(http.StatusOK)
	f.Call("DELETE", tomorrow+"/requests/cancelled", nil).Is(http.StatusOK)
	f.Call("DELETE", networkPath+"/days/2099-04-01/requests/weekday", nil).Is(http.StatusOK)

	// The order at s4 ends, and its site goes with it.
	orders := network.Schedule.StandingOrders
	orders[0].Ready = at(t, "08:30")
	orders[2].Ready = at(t, "11:30")
	orders[3].Ready = at(t, "12:30")
	orders[1] = day.StandingOrder{
		Request:   day.Request{ID: "new", Site: "s2", Ready: at(t, "14:00")},
		FirstDate: "2099-04-01",
		LastDate:  "2099-04-02",
	}
	network.Sites = network.Sites[:5]
	f.Call("PUT", networkPath, network).Is(http.StatusOK)
	rig.Must(t, f.dispatch(t.Context(), daylog.Change{Key: ledger.Key{Network: "n"}, OfNetwork: true}))
	f.expect("2099-04-01", "daily 09:00, amended 11:00, cancelled 12:00")
	f.expect("2099-04-02", "daily 08:30, amended 11:11, new 14:00")
	f.Call("POST", networkPath+"/days/2099-04-03/plan", nil).Is(http.StatusAccepted)
	f.expect("2099-04-03", "daily 08:30, amended 11:30, cancelled 12:30")
}

func TestTheWallClockCountsOnlyWithinTheDay(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.Call("PUT", networkPath+"/days/2026-12-20/drivers/d0", `{"available": ["22:00", "11:00"]}`).Is(http.StatusOK)
	// It is noon on the 21st, and the night shift of the 20th ended an hour ago.
	for date, want := range map[string]string{
		"2026-12-19": "",
		"2026-12-20": `"now":2160`,
		"2026-12-21": `"now":720`,
		"2026-12-22": "",
	} {
		f.post(networkPath+"/days/"+date, rig.Requests("r", 1, 5)...).Is(http.StatusOK)
		body := f.Call("GET", networkPath+"/days/"+date, nil).Is(http.StatusOK, want).Body
		if want == "" && strings.Contains(body, "progress") {
			t.Errorf("%s is under way: %s", date, body)
		}
	}
}

func TestTimeAloneRaisesAlertsAndReplansASilentDriver(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.post(dayPath, day.Request{ID: "r", Site: "s0", Ready: day.Minutes(725), Due: day.Minutes(740)}).Is(http.StatusOK)
	f.Call("POST", dayPath+"/plan", nil).Is(http.StatusAccepted)
	revision := f.Call("POST", eventsPath, `{"id": "1", "type": "departed"}`).Revision()
	_, err := f.store.Days.UpdateDay(t.Context(), monday, func(d *ledger.Day) (*ledger.Entry, error) {
		trip := day.Trip{
			State:     day.UnderWay,
			ArriveMin: 745,
			Stops:     []day.Stop{{Site: "s0", ArriveMin: 730, LeaveMin: 732, Requests: []string{"r"}}},
		}
		return &ledger.Entry{
			Kind:            ledger.KindPublished,
			NetworkRevision: d.NetworkRevision,
			Published: &ledger.PlanRecord{
				Version:  1,
				Revision: revision,
				Tours:    []day.Tour{{Driver: "d0", Trips: []day.Trip{trip}}},
			},
		}, nil
	})
	rig.Must(t, err)
	f.tickAt("2026-12-21T12:14:00Z")
	if f.state(monday).Revision != revision {
		t.Error("two minutes behind was worth a plan")
	}
	f.tickAt("2026-12-21T12:16:00Z")
	if f.state(monday).Revision == revision {
		t.Error("four minutes behind was not")
	}
	f.Call("GET", dayPath+"/alerts", nil).Is(http.StatusOK, `{"alerts":[]}`)
	f.tickAt("2026-12-21T12:21:00Z")
	f.Call("GET", dayPath+"/alerts", nil).Is(http.StatusOK, `"type":"overdue"`, `"limit":"due","late_minutes":1`)
}

package ledger

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
)

const date = "2027-03-01"

// scenario is a day on one road, with A, B and C at 10, 20 and 30 minutes from
// the lab, and all of its log.
type scenario struct {
	t *testing.T
	Day
	network *day.Day
	clock   day.Clock
	log     [][]byte
}

func newScenario(t *testing.T, drivers int, requests string) *scenario {
	network, err := day.ParseNetwork([]byte(`{"labs": [{"id": "main", "site": "L"}],
		"sites": [{"id": "L"}, {"id": "A"}, {"id": "B", "service_minutes": 0}, {"id": "C"}],
		"specimen_types": [{"id": "blood", "stability_minutes": 60}],
		"travel": {"minutes": [[0,10,20,30], [10,0,10,20], [20,10,0,10], [30,20,10,0]]}}`))
	if err != nil {
		t.Fatal(err)
	}
	for k := range drivers {
		network.Drivers = append(network.Drivers, day.Driver{ID: fmt.Sprint("d", k+1)})
	}
	s := &scenario{t: t, network: network}
	s.clock, _ = day.NewClock(date, "")
	s.submit(requests)
	return s
}

func (s *scenario) add(e Entry) {
	s.t.Helper()
	e.Previous = s.Head
	e.NetworkRevision = 1
	data, err := json.Marshal(e)
	if err == nil {
		err = s.Apply(s.Head+1, &e)
	}
	s.log = append(s.log, data)
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *scenario) submit(requests string) {
	s.t.Helper()
	batch, err := day.ParseRequests([]byte(`{"requests": [` + requests + `]}`))
	if err != nil {
		s.t.Fatal(err)
	}
	s.add(Entry{Kind: KindRequests, Requests: batch, By: "lis"})
}

func (s *scenario) report(driver string, kind EventType, at float64, requests ...string) {
	e := &Event{ID: fmt.Sprint(s.Head), Driver: driver, Type: kind, At: s.clock.At(at).UTC(), Requests: requests}
	s.add(Entry{Kind: KindEvent, Event: e, Replan: true})
}

// plan publishes a plan, which the checker has held to the day's progress.
func (s *scenario) plan() *day.Plan {
	s.t.Helper()
	d := s.DayFile(s.network, date, time.Time{})
	plan, err := solve.Day(s.t.Context(), d, solve.Options{
		Engine:     solve.Search,
		Iterations: 300,
		Threads:    1,
		Published:  solve.WarmStart{Plan: &day.Plan{Tours: s.Plan.Tours()}},
	})
	if err != nil {
		text, _ := json.Marshal(d.Progress)
		s.t.Fatalf("%v\n%s", err, text)
	}
	record := s.RecordOf(d, plan)
	record.Version = s.Plan.Version + 1
	record.Revision = s.Revision
	record.Final = true
	s.add(Entry{Kind: KindPublished, Published: record})
	return plan
}

func (s *scenario) expectProgress(want string) {
	s.t.Helper()
	got, _ := json.Marshal(s.DayFile(s.network, date, time.Time{}).Progress)
	if !strings.Contains(strings.ReplaceAll(string(got), `"`, ""), want) {
		s.t.Errorf("no %s in %s", want, got)
	}
}

func (s *scenario) expectTrailOfB(status Status, want string) {
	s.t.Helper()
	const id = "b"
	c, _ := s.Custody(s.network, s.clock, id)
	var steps []string
	for _, step := range c.Trail {
		steps = append(steps, strings.TrimSuffix(step.Step+":"+step.Driver, ":"))
	}
	if got := strings.Join(steps, " "); got != want || c.Status != status {
		s.t.Errorf("%s is %s after %s; want %s after %s", id, c.Status, got, status, want)
	}
}

// expectAlerts raises those that are due at a time.
func (s *scenario) expectAlerts(now float64, want ...string) {
	s.t.Helper()
	alerts := s.DueAlerts(s.network, s.clock, s.clock.At(now))
	var got []string
	for _, a := range alerts {
		got = append(got, strings.TrimSpace(fmt.Sprint(a.Request, " ", a.Type, " ", a.Limit)))
	}
	s.add(Entry{Kind: KindAlerts, Alerts: alerts})
	if !slices.Equal(got, want) {
		s.t.Errorf("at %g the alerts are %q, want %q", now, got, want)
	}
}

// The best plan goes out to B and collects a on the way back.
const outAndBack = `{"id": "b", "site": "B", "ready": 100}, {"id": "a", "site": "A", "ready": 110}`

func TestADriverIsTakenToFollowTheirTour(t *testing.T) {
	s := newScenario(t, 1, outAndBack)
	s.plan()
	s.report("d1", Departed, 80)
	s.expectProgress("trips:[{departed:80}],heading:[b]")
	s.plan()
	s.report("d1", PickedUp, 101, "b")
	s.expectProgress("stops:[{at:101,requests:[b]}]}],heading:[a]")
	s.report("d1", PickedUp, 112, "a")
	s.expectProgress("to_lab:true")
	s.report("d1", Delivered, 123)
	s.expectProgress("{at:112,requests:[a]}],arrived:123}]}")
	s.expectTrailOfB(StatusDelivered, "received planned:d1 picked_up:d1 delivered:d1")
	c, _ := s.Custody(s.network, s.clock, "b")
	if !c.PromisedAt.Equal(s.clock.At(120)) || !c.ArriveAt.Equal(s.clock.At(123)) || c.Trail[0].By != "lis" {
		t.Errorf("%+v", c)
	}
}

func TestADriverWhoseStopIsCancelledTurnsWhenTold(t *testing.T) {
	s := newScenario(t, 1, outAndBack)
	s.plan()
	s.report("d1", Departed, 80)
	s.report("d1", PickedUp, 100, "b")
	s.plan()
	s.add(Entry{Kind: KindCancel, Cancel: "a", Clock: s.clock.At(104)})
	first := s.plan().Tours[0].Trips[0].ArriveMin
	s.expectProgress("since:104,to_lab:true")
	if again := s.plan().Tours[0].Trips[0].ArriveMin; first != 124 || again != 124 {
		t.Errorf("the trip arrives at %g, then at %g", first, again)
	}
}

func TestWhatIsCollectedStaysInTheDayThoughCancelled(t *testing.T) {
	s := newScenario(t, 1, outAndBack)
	s.plan()
	s.add(Entry{Kind: KindCancel, Cancel: "b"})
	s.plan()
	s.expectTrailOfB(StatusCancelled, "received planned:d1 cancelled")
	s.report("d1", PickedUp, 100, "b")
	if stop := s.plan().Tours[0].Trips[0].Stops[0]; stop.Requests[0] != "b" || stop.State != day.Done {
		t.Errorf("%+v", stop)
	}
	s.expectTrailOfB(StatusPickedUp, "received planned:d1 cancelled picked_up:d1")
}

func TestNotReadyPutsARequestOffUntilItIsAmended(t *testing.T) {
	s := newScenario(t, 1, outAndBack)
	s.plan()
	s.report("d1", NotReady, 100, "b")
	s.expectProgress("trips:[{departed:80}],site:B,since:100}],not_before:{b:130}")
	s.submit(`{"id": "b", "site": "B", "ready": 105}`)
	s.expectProgress("since:100}]}")
}

func TestStrandedCargoIsHandedOver(t *testing.T) {
	s := newScenario(t, 2, `{"id": "b", "site": "B", "ready": 100, "driver": "d1"}`)
	s.plan()
	s.report("d1", PickedUp, 100, "b")
	s.report("d1", Breakdown, 105)
	s.expectAlerts(105, "b stranded")
	if p := s.plan(); len(p.Unassigned) != 1 || p.Unassigned[0].Reason != day.Stranded {
		t.Errorf("%+v", p.Unassigned)
	}
	s.expectAlerts(106)
	s.report("d2", PickedUp, 130, "b")
	if p := s.plan(); len(p.Tours) != 1 || p.Tours[0].Driver != "d2" {
		t.Errorf("%+v", p.Tours)
	}
	s.report("d2", Delivered, 150)
	s.expectTrailOfB(StatusDelivered, "received planned:d1 picked_up:d1 stranded:d1 picked_up:d2 delivered:d2")
}

func TestEachAlertIsRaisedOnceAndInItsTime(t *testing.T) {
	s := newScenario(t, 1,
		`{"id": "b", "site": "B", "ready": 100, "specimen": "blood", "collected_at": 70},
		{"id": "c", "site": "C", "ready": 0, "due": 5}`)
	s.plan()
	s.expectAlerts(0, "c unassigned")
	s.add(Entry{Kind: KindCancel, Cancel: "c"})
	s.report("d1", Departed, 84) // the arrival is 124, and the deadline 130
	s.plan()
	s.expectAlerts(84)
	s.report("d1", PickedUp, 107, "b")
	s.plan()
	s.expectAlerts(107, "b at_risk deliver_by")
	s.expectAlerts(130)
	s.expectAlerts(131, "b overdue deliver_by")
	s.report("d1", Delivered, 133)
	s.expectAlerts(133)
	c, _ := s.Custody(s.network, s.clock, "b")
	if len(s.AllAlerts()) != 3 || len(c.Late) != 1 || c.Late[0].Minutes != 3 {
		t.Errorf("%+v, %+v", s.AllAlerts(), c.Late)
	}
}

func TestOnlyARequestThatTheNightLeftOutIsFirm(t *testing.T) {
	s := newScenario(t, 1, `{"id": "night", "site": "C", "ready": 0, "due": 5}, `+outAndBack)
	s.plan()
	s.report("d1", Departed, 80)
	s.submit(`{"id": "day", "site": "C", "ready": 80, "due": 85}`)
	if p := s.plan(); len(p.Unassigned) != 1 || p.Unassigned[0].Request != "night" {
		t.Errorf("%+v", p.Unassigned)
	}
}

func TestAPlanIsOvertakenByTheEventsAfterIt(t *testing.T) {
	s := newScenario(t, 3,
		`{"id": "a", "site": "A", "ready": 100, "driver": "d1"},
		{"id": "c", "site": "C", "ready": 100, "driver": "d3"}`)
	plan := s.plan()
	revision := s.Revision
	s.report("d2", PickedUp, 100, "a")
	got := s.Overtaken(revision, plan.Tours)
	if !got["d1"] || !got["d2"] || got["d3"] || s.Overtaken(s.Revision, plan.Tours) != nil {
		t.Errorf("%v", got)
	}
}

// Drivers report anything, in any order. The day must still be valid, have a
// plan, and come out the same when its log is read afresh.
func TestAnyReportsGiveADayThatCanBePlanned(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	ids := []string{"p", "q", "r", "s", "t"}
	sites := []string{"A", "B", "C", "L"}
	for seed := range uint64(240) {
		rng := rand.New(rand.NewPCG(seed, 0))
		request := func(id string) string {
			return fmt.Sprintf(`{"id": %q, "site": %q, "ready": %d, "due": 190}`,
				id, sites[rng.IntN(4)], 60+rng.IntN(120))
		}
		s := newScenario(t, 2, request("p"))
		s.network.Sites[2].ServiceMinutes = float64(seed % 2 * 5)
		if seed%3 == 0 {
			s.network.Labs = append(
				s.network.Labs,
				day.Lab{ID: "far", Site: "C", UnloadMinutes: 3, Closes: day.Minutes(220)},
			)
			s.network.DrivingPrice = 0.5
			s.network.Sites[1].Hours = day.ListOf(
				[2]day.Time{day.Minutes(0), day.Minutes(120)},
				[2]day.Time{day.Minutes(150), day.Minutes(240)},
			)
			s.network.Drivers[0].Start = "B"
			s.network.Drivers[1].Lab = "far"
			s.network.Drivers[1].Capacity = new(2.0)
			s.network.Drivers[0].Break = day.Break{Minutes: 15, Window: [2]day.Time{day.Minutes(120), day.Minutes(190)}}
		}
		for _, id := range ids[1:] {
			s.submit(request(id))
		}
		for now := 50.0; now < 260; now += float64(rng.IntN(15)) {
			driver := fmt.Sprint("d", 1+rng.IntN(3))
			id := ids[rng.IntN(5)]
			kinds := []EventType{
				Departed, Departed, PickedUp, PickedUp, PickedUp, NotReady, Delivered, Delivered, Breakdown,
				Resumed, OnBreak,
			}
			switch draw := rng.IntN(15); {
			case draw < len(kinds):
				named := []string{id, ids[rng.IntN(5)]}[:rng.IntN(3)]
				s.report(driver, kinds[draw], now-float64(rng.IntN(4)/3*rng.IntN(90)), slices.Compact(named)...)
			case draw == 11:
				s.add(Entry{Kind: KindCancel, Cancel: id})
			case draw == 12:
				s.submit(request(id))
			case draw == 13:
				s.add(Entry{Kind: KindPin, Pin: &Pin{Request: id, Driver: driver}})
			default:
				s.add(Entry{Kind: KindDuty, Duty: &Duty{Driver: day.Driver{ID: driver}, Off: rng.IntN(2) == 0}})
			}
			if rng.IntN(3) > 0 {
				s.plan()
			}
		}
		var again Day
		for i, data := range s.log {
			var e Entry
			if err := json.Unmarshal(data, &e); err != nil || again.Apply(uint64(i+1), &e) != nil {
				t.Fatal(seed, err)
			}
		}
		got := again.DayFile(s.network, date, time.Time{})
		want := s.DayFile(s.network, date, time.Time{})
		if !reflect.DeepEqual(got, want) {
			t.Errorf("seed %d: read afresh, the day is %+v, not %+v", seed, got.Progress, want.Progress)
		}
	}
}

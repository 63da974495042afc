package monitor_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/app/monitor"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/queue"
)

// scrape returns each series by its name and its labels' values.
func scrape(t testing.TB, s *store.Store, now time.Time, byNetwork bool) map[string]float64 {
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(&monitor.Collector{
		Health:    s.Health,
		Networks:  s.Networks,
		Days:      s.Days,
		Plans:     s.Plans,
		Parked:    s.Parked,
		Logger:    rig.Logger(t),
		Now:       func() time.Time { return now },
		ByNetwork: byNetwork,
	})
	families, err := registry.Gather()
	rig.Must(t, err)
	series := map[string]float64{}
	for _, family := range families {
		for _, metric := range family.GetMetric() {
			name := strings.TrimPrefix(family.GetName(), "labroute_")
			for _, label := range metric.GetLabel() {
				name += " " + label.GetValue()
			}
			series[name] = metric.GetGauge().GetValue()
		}
	}
	return series
}

func expect(t *testing.T, got, want map[string]float64) {
	t.Helper()
	for name, value := range want {
		if is, ok := got[name]; !ok || is != value {
			t.Errorf("%s is %v (there: %t), want %v", name, is, ok, value)
		}
	}
}

func put(t testing.TB, s *store.Store, id string, network *day.Day) {
	_, err := s.Networks.PutNetwork(t.Context(), id, network, func() error { return nil })
	rig.Must(t, err)
}

func TestDaysThatLackAPlanOrLeaveRequestsOut(t *testing.T) {
	s := rig.StartNATS(t).Store()
	for _, id := range []string{"idle", "waiting", "nightly", "planned"} {
		network := rig.Network(1, 1)
		network.Timezone = "Asia/Tokyo"
		if id == "nightly" || id == "planned" {
			cutoff, _ := day.ParseTime("17:00")
			network.Schedule = &day.Schedule{Cutoff: cutoff}
		}
		put(t, s, id, network)
	}
	waiting := ledger.Key{Network: "waiting", Date: "2027-03-02"}
	_, err := s.Days.UpdateDay(t.Context(), waiting, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindPlan}, nil
	})
	rig.Must(t, err)
	twoLeftOut := day.Plan{Date: "2027-03-02", Unassigned: make([]day.Unassigned, 2)}
	rig.Must(t, s.Plans.PutPlan(t.Context(), &published.Plan{Network: "planned", Plan: twoLeftOut}))

	evening := time.Date(2027, 3, 1, 10, 0, 0, 0, time.UTC) // 19:00 in Tokyo
	expect(t, scrape(t, s, evening, true), map[string]float64{
		"plan_overdue_seconds tomorrow idle":    0,
		"plan_overdue_seconds tomorrow waiting": 3600,
		"plan_overdue_seconds tomorrow nightly": 7200,
		"plan_overdue_seconds tomorrow planned": 0,
		"unassigned_requests tomorrow planned":  2,
		"unassigned_requests today planned":     0,
		"networks":                              4,
		"survey_ok":                             1,
		"store_ready":                           1,
	})
	expect(t, scrape(t, s, evening, false), map[string]float64{
		"plan_overdue_seconds tomorrow ": 7200,
		"unassigned_requests tomorrow ":  2,
	})
	expect(t, scrape(t, s, evening.Add(6*time.Hour), true), map[string]float64{
		"plan_overdue_seconds tomorrow nightly": 0,
		"plan_overdue_seconds today waiting":    7 * 3600,
		"unassigned_requests today planned":     2,
	})
}

func TestQueuesAgeUntilTheyAreWorked(t *testing.T) {
	s := rig.StartNATS(t).Store()
	put(t, s, "n", rig.Network(1, 1))
	rig.Must(t, s.Queue.PutInstance(t.Context(), &queue.Instance{Network: "n", Date: "2027-03-02", Revision: 1}))
	later := time.Now().Add(time.Hour)
	got := scrape(t, s, later, false)
	expect(t, got, map[string]float64{
		"queue_messages log":       1,
		"queue_messages instances": 1,
		"queue_age_seconds plans":  0,
		"parked_messages":          0,
	})
	if got["queue_age_seconds log"] < 3600 || got["queue_age_seconds instances"] < 3600 {
		t.Errorf("got %v", got)
	}
	stop := rig.Run(t, func(ctx context.Context) error {
		return s.Days.ConsumeChanges(ctx, func(context.Context, daylog.Change) error { return nil })
	})
	rig.Eventually(t, "an empty queue", func() bool { return scrape(t, s, later, false)["queue_age_seconds log"] == 0 })
	stop()
	put(t, s, "m", rig.Network(1, 1))
	expect(t, scrape(t, s, later, false), map[string]float64{"queue_messages log": 1})

	s.Close()
	if got := scrape(t, s, later, false); len(got) != 2 || got["survey_ok"]+got["store_ready"] != 0 {
		t.Errorf("without NATS: %v", got)
	}
}

// BenchmarkSurvey reads 200 networks, each with two plans of 100 requests.
func BenchmarkSurvey(b *testing.B) {
	s := rig.StartNATS(b).Store()
	now := time.Date(2027, 3, 1, 12, 0, 0, 0, time.UTC)
	tours := make([]day.Tour, 100)
	for i := range tours {
		tours[i].Trips = []day.Trip{{Stops: []day.Stop{{Site: "s0", Requests: []string{fmt.Sprint("r", i)}}}}}
	}
	for i := range 200 {
		put(b, s, fmt.Sprint("n", i), rig.Network(100, 20))
		for _, date := range []string{"2027-03-01", "2027-03-02"} {
			plan := &published.Plan{Network: fmt.Sprint("n", i), Plan: day.Plan{Date: date, Tours: tours}}
			rig.Must(b, s.Plans.PutPlan(b.Context(), plan))
		}
	}
	for b.Loop() {
		scrape(b, s, now, true)
	}
}

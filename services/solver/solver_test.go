package solver

import (
	"encoding/json"
	"net"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/adapter/rediscache"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/queue"
)

const (
	clinics = 20
	monday  = "2026-12-21"
	// endless is a time limit that no test reaches.
	endless = time.Hour
	brief   = 100 * time.Millisecond
)

type fixture struct {
	t        *testing.T
	server   *rig.NATS
	store    *store.Store
	network  *ledger.Network
	revision uint64
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{t: t, server: rig.StartNATS(t)}
	f.store = f.server.Store()
	f.network = &ledger.Network{Day: rig.Network(clinics, 3)}
	revision, err := f.store.Networks.PutNetwork(t.Context(), "n", f.network.Day, func() error { return nil })
	rig.Must(t, err)
	f.network.Revision = revision
	return f
}

func optionsOn(t *testing.T, s *store.Store) Options {
	return Options{
		Days:     s.Days,
		Networks: s.Networks,
		Plans:    s.Plans,
		Queue:    s.Queue,
		Metrics:  prometheus.NewRegistry(),
		Logger:   rig.Logger(t),
	}
}

// queuedDay is an instance, with the requests that its day has.
type queuedDay struct {
	queue.Instance
	requests []day.Request
}

// start runs a solver that searches on one thread, unless edit says otherwise.
func (f *fixture) start(limit time.Duration, redisURL string, edit ...func(*Options)) (stop func()) {
	o := optionsOn(f.t, f.server.Store())
	o.Solve = solve.Options{Engine: solve.Search, Threads: 1}
	o.TimeLimit = limit
	o.Concurrency = 2
	if redisURL != "" {
		var err error
		o.Cache, err = rediscache.Open(redisURL)
		rig.Must(f.t, err)
		f.t.Cleanup(o.Cache.Close)
	}
	for _, e := range edit {
		e(&o)
	}
	return rig.Run(f.t, New(o).Run)
}

// queue makes an instance of n requests whose ids belong to their date alone.
func (f *fixture) queue(date string, n int) *queuedDay {
	f.t.Helper()
	instance := &queuedDay{
		Instance: queue.Instance{Network: "n", Date: date, NetworkRevision: f.network.Revision},
		requests: rig.Requests(date+"/", n, clinics),
	}
	var err error
	key := instance.Key()
	f.revision, err = f.store.Days.UpdateDay(f.t.Context(), key, func(d *ledger.Day) (*ledger.Entry, error) {
		change := &ledger.StandingChange{Requests: instance.requests}
		for _, q := range d.Requests()[min(n, d.Len()):] {
			change.Withdraw = append(change.Withdraw, q.ID)
		}
		return &ledger.Entry{Kind: ledger.KindPlan, NetworkRevision: f.network.Revision, Standing: change}, nil
	})
	rig.Must(f.t, err)
	instance.Revision = f.revision
	rig.Must(f.t, f.store.Queue.PutInstance(f.t.Context(), &instance.Instance))
	return instance
}

// await returns a checked plan of the instance.
func (f *fixture) await(instance *queuedDay, final bool) (plan *published.Plan) {
	f.t.Helper()
	rig.Eventually(f.t, "a plan", func() bool {
		plan, _ = f.store.Plans.Plan(f.t.Context(), instance.Key())
		return plan != nil && plan.Revision == instance.Revision && (plan.Final || !final)
	})
	if violations := check.Plan(f.network.On(instance.Date, instance.requests), &plan.Plan); len(violations) > 0 {
		f.t.Fatal(violations)
	}
	return plan
}

func (f *fixture) expectStart(date, source, from string) {
	f.t.Helper()
	got := *f.await(f.queue(date, 20), true).WarmStart
	if got.Source != source || got.Date != from || from != "" && got.Kept == 0 {
		f.t.Errorf("%s began from %+v, want %s of %s", date, got, source, from)
	}
}

func TestWhereAWarmStartComesFrom(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	redis := rig.StartRedis(t)
	f.start(brief, redis.URL)
	cached := func(date string) string {
		key := "labroute:v1:plan:n:" + date
		rig.Eventually(t, "the final plan in Redis", func() bool {
			var plan published.Plan
			return json.Unmarshal([]byte(redis.Client.Get(t.Context(), key).Val()), &plan) == nil && plan.Final
		})
		if redis.Client.TTL(t.Context(), key).Val() < 8*24*time.Hour {
			t.Errorf("%s expires before it is a week old, or never", key)
		}
		return key
	}
	f.expectStart("2026-12-01", "none", "")
	cached("2026-12-01")
	f.expectStart("2026-12-08", "redis", "2026-12-01") // the same weekday
	cached("2026-12-08")
	f.expectStart("2026-12-09", "redis", "2026-12-08")
	cached("2026-12-09")
	f.expectStart("2026-12-10", "redis", "2026-12-09")

	rig.Must(t, redis.Client.Set(t.Context(), cached("2026-12-10"), "junk", 0).Err())
	f.expectStart("2026-12-11", "stream", "2026-12-10")
	// The key now holds another day's plan.
	rig.Must(t, redis.Client.Copy(t.Context(), cached("2026-12-01"), cached("2026-12-11"), 0, true).Err())
	f.expectStart("2026-12-12", "stream", "2026-12-11")
	cached("2026-12-12")
	rig.Must(t, redis.Client.FlushAll(t.Context()).Err())
	f.expectStart("2026-12-13", "stream", "2026-12-12")
	f.expectStart("2026-12-13", "stream", "2026-12-13") // planned again: its own
	redis.Stop()
	f.expectStart("2026-12-14", "stream", "2026-12-13")
}

func TestARedisThatNeverAnswersStopsNothing(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	mute, err := net.Listen("tcp", "127.0.0.1:0")
	rig.Must(t, err)
	t.Cleanup(func() { rig.Must(t, mute.Close()) })
	f := newFixture(t)
	f.start(brief, "redis://"+mute.Addr().String())
	f.expectStart("2026-12-01", "none", "")
	f.expectStart("2026-12-02", "stream", "2026-12-01")
}

// With no end to its time limit, only the newer instance can end the first
// solve, and only a stop the second.
func TestASolveHandsOverWhenSupersededOrStopped(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	stop := f.start(endless, "")
	first := f.await(f.queue(monday, 40), false)
	instance := f.queue(monday, 41)
	second := f.await(instance, false)
	if first.Final || second.Version <= first.Version ||
		*second.WarmStart != (day.WarmStart{Source: "stream", Date: monday, Kept: 40}) {
		t.Errorf("versions %d, %d; the second began from %+v", first.Version, second.Version, second.WarmStart)
	}
	f.await(f.queue("2027-01-01", 5), false) // another day does not wait for this one

	stop()
	handed := f.await(instance, false)
	if handed.Final || handed.Objective > second.Objective {
		t.Errorf("a stopped solve left final %v, objective %g after %g",
			handed.Final, handed.Objective, second.Objective)
	}
	f.start(brief, "")
	if final := f.await(instance, true); final.Objective > handed.Objective+1e-6 {
		t.Errorf("the next solver ended on %g, worse than the %g handed over", final.Objective, handed.Objective)
	}
}

func TestASteadyFlowOfChangesStillGetsPlans(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	f := newFixture(t)
	f.start(time.Second, "")
	f.start(time.Second, "")
	var last published.Plan
	var instance *queuedDay
	revisionsPlanned := 0
	rig.Eventually(t, "plans during the flow", func() bool {
		instance = f.queue(monday, 20+int(f.revision%20))
		if plan, err := f.store.Plans.Plan(t.Context(), instance.Key()); err == nil {
			if plan.Version < last.Version || plan.Revision < last.Revision {
				t.Fatalf("plan %d of revision %d followed %d of %d",
					plan.Version, plan.Revision, last.Version, last.Revision)
			}
			if plan.Revision > last.Revision {
				revisionsPlanned++
			}
			last = *plan
		}
		return revisionsPlanned == 8
	})
	f.await(instance, true)
}

func TestAnEngineThatCannotRunFallsBackOnSearch(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	f.start(time.Second, "", func(o *Options) {
		o.Solve.Engine = solve.MIP
		o.Solve.HiGHSPath = t.TempDir()
	})
	if plan := f.await(f.queue(monday, 5), true); len(rig.Served(plan.Tours...)) != 5 {
		t.Errorf("plan %+v serves too few", plan)
	}
}

func TestOnlyTheNewestRevisionWaitsForADaysLock(t *testing.T) {
	var all dayLocks
	key := ledger.Key{Network: "n", Date: monday}
	unlock, _ := all.lock(t.Context(), key, 1)
	results := make(chan [2]any)
	for _, revision := range []uint64{2, 4, 3} {
		go func() {
			unlock, ok := all.lock(t.Context(), key, revision)
			if ok {
				unlock()
			}
			results <- [2]any{revision, ok}
		}()
	}
	for range 2 {
		if got := rig.Receive(t, "a waiter to give up", results); got[0] == uint64(4) || got[1] == true {
			t.Fatalf("before the lock was free: %v", got)
		}
	}
	unlock()
	if got := rig.Receive(t, "the lock", results); got[1] != true || len(all.held) != 0 {
		t.Errorf("got %v, with %d days still held", got, len(all.held))
	}
}

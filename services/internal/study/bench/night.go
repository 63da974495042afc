package bench

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

// lateNetwork sends late requests while the others are planned.
const lateNetwork = "late"

// nightTown is a usual network's day.
func nightTown(seed int) *day.Day { return simulate.Scattered(futureDate(0), 100, 7, uint64(seed)) }

// night has every network ask for its plan at once.
func (s *session) night() error {
	networks := s.scaled(200)
	settings := []string{}
	if s.Size > 1 && s.TimeLimit == 0 {
		settings = append(settings, "SOLVER_TIME_LIMIT=4s")
		s.note("the solver's time limit is 4 s, not the default, to keep the run short")
	}
	v, err := s.startAll("night", settings...)
	if err != nil {
		return err
	}
	defer v.stop()
	putDay := func(ctx context.Context, i int) error { return v.putDay(ctx, networkName(i), nightTown(i)) }
	if _, err := s.inParallel(networks, 8, putDay); err != nil {
		return err
	}
	late, err := s.openLateDay(v)
	if err != nil {
		return err
	}
	defer late.phone.close()
	var idle, loaded sample
	for range s.scaledDown(20) {
		if err := late.send(s.ctx, &idle); err != nil {
			return err
		}
		s.sleep(200 * time.Millisecond)
	}
	plans, err := v.logPlans(lateNetwork)
	if err != nil {
		return err
	}
	defer plans.conn.Close()

	began := time.Now()
	over := make(chan struct{})
	var first, final time.Time
	group, ctx := errgroup.WithContext(s.ctx)
	group.Go(func() (err error) {
		defer close(over)
		ask := func(ctx context.Context, i int) error { return v.askForPlan(ctx, networkName(i), futureDate(0)) }
		if _, err := s.inParallel(networks, 8, ask); err != nil {
			return err
		}
		if first, err = plans.awaitFirst(ctx, networks); err != nil {
			return err
		}
		fmt.Fprintf(s.Progress, "first plans after %.1f s\n", first.Sub(began).Seconds())
		final, err = plans.awaitFinal(ctx, networks)
		return err
	})
	group.Go(func() error {
		// Late requests are sent closer together at the start, when every queue is at its longest.
		for {
			if err := late.send(ctx, &loaded); err != nil {
				return err
			}
			fmt.Fprintf(s.Progress, "%.1f s: a STAT request took %.0f ms\n",
				time.Since(began).Seconds(), loaded[len(loaded)-1])
			select {
			case <-over:
				return nil
			case <-time.After(min(200*time.Millisecond+time.Since(began)/20, 5*time.Second)):
			}
		}
	})
	if err := group.Wait(); err != nil {
		return err
	}

	gaps, proven, err := checkNightPlans(plans, networks)
	if err != nil {
		return err
	}
	allowed := time.Duration(max(1, s.Size) * float64(5*time.Minute))
	s.target(final.Sub(began) <= allowed, "%d networks of 100 requests have final plans in %.0f s (%.0f s)",
		networks, final.Sub(began).Seconds(), allowed.Seconds())
	s.note("all have a first plan in %.1f s; the server peaks at %.0f MB, without HiGHS",
		first.Sub(began).Seconds(), v.peakMB())
	s.note("%d are proven optimal, and %d have a bound", proven, len(gaps))
	if len(gaps) > 0 {
		s.note("their gap is %.2f %% on average, and %.2f %% at most", gaps.mean(), gaps.most())
	}
	s.target(loaded.most() <= 1000,
		"meanwhile a late STAT request reaches its driver in a median %.0f ms, and at worst %.0f ms, of %d (1,000 ms)",
		loaded.median(), loaded.most(), len(loaded))
	s.note("that median is %.1f times the %.0f ms on the idle server", loaded.median()/idle.median(), idle.median())
	return nil
}

// checkNightPlans checks every network's final plan. It returns the gaps, in percent,
// of those that have a bound, and how many are proven optimal.
func checkNightPlans(plans *planLog, networks int) (gaps sample, proven int, err error) {
	for i := range networks {
		plan, err := plans.checked(networkName(i), nightTown(i))
		if err != nil || plan == nil {
			return nil, 0, errors.Join(err, fmt.Errorf("%s has no valid final plan", networkName(i)))
		}
		if plan.Gap != nil {
			gaps = append(gaps, 100*(*plan.Gap))
		}
		if plan.Status == day.Optimal {
			proven++
		}
	}
	return gaps, proven, nil
}

// lateDay is a published day, with the stream of one of its drivers.
type lateDay struct {
	*day.Day
	server *server
	phone  *phone
	sent   int
}

func (s *session) openLateDay(v *server) (*lateDay, error) {
	d := &lateDay{Day: nightTown(0), server: v}
	plans, err := v.logPlans()
	if err != nil {
		return nil, err
	}
	defer plans.conn.Close()
	if err := v.planDay(s.ctx, lateNetwork, d.Day); err != nil {
		return nil, err
	}
	if _, err := plans.awaitFinal(s.ctx, 1); err != nil {
		return nil, err
	}
	d.phone, err = v.follow(s.ctx, dayPath(lateNetwork, d.Date)+"/drivers/"+d.Drivers[0].ID, v.token)
	return d, err
}

// send times a STAT request from its call to its driver's stream, and cancels it.
func (d *lateDay) send(ctx context.Context, into *sample) error {
	d.sent++
	q := day.Request{
		ID:       fmt.Sprint("stat-", d.sent),
		Site:     d.Sites[1+d.sent%(len(d.Sites)-1)].ID,
		Driver:   d.Drivers[0].ID,
		Priority: day.Stat,
		Ready:    day.Minutes(float64(9*60 + d.sent*37%300)),
	}
	arrived := d.phone.expect(q.ID)
	sent := time.Now()
	if _, err := d.server.submit(ctx, lateNetwork, d.Date, q); err != nil {
		return err
	}
	ms, err := delay(ctx, sent, arrived)
	if err != nil {
		return err
	}
	*into = append(*into, ms)
	return d.server.call(ctx, http.MethodDelete, dayPath(lateNetwork, d.Date)+"/requests/"+q.ID, nil, nil)
}

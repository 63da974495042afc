package bench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// stall is how long a suite waits for a server that makes no progress.
const stall = 2 * time.Minute

// sized scales a usual count by Options.Size.
func (s *session) sized(usual int) int { return max(1, int(math.Round(float64(usual)*s.Size))) }

// sampled is sized for a count that does not grow past the usual.
func (s *session) sampled(usual int) int { return min(usual, s.sized(usual)) }

// ahead is a date that is not under way in any zone.
func ahead(days int) string { return time.Now().AddDate(0, 0, 7+days).Format(time.DateOnly) }

func networkName(i int) string { return fmt.Sprint("n", i) }

func networkPath(network string) string { return "/v1/networks/" + network }

func dayPath(network, date string) string { return networkPath(network) + "/days/" + date }

// each does n jobs, some at once, and returns how long all took.
func (s *session) each(n, atOnce int, job func(ctx context.Context, i int) error) (time.Duration, error) {
	group, ctx := errgroup.WithContext(s.ctx)
	group.SetLimit(atOnce)
	began := time.Now()
	for i := 0; i < n && ctx.Err() == nil; i++ {
		group.Go(func() error { return job(ctx, i) })
	}
	err := errors.Join(group.Wait(), s.ctx.Err())
	return time.Since(began), err
}

// rest waits, unless the run is stopped.
func (s *session) rest(d time.Duration) {
	select {
	case <-time.After(d):
	case <-s.ctx.Done():
	}
}

func (v *server) putNetwork(ctx context.Context, name string, d *day.Day) error {
	network := *d
	network.Date, network.Requests = "", nil
	return v.call(ctx, http.MethodPut, networkPath(name), network, nil)
}

func (v *server) submit(
	ctx context.Context,
	network, date string,
	requests ...day.Request,
) (receipt api.RequestsReceipt, err error) {
	err = v.call(ctx, http.MethodPost, dayPath(network, date)+"/requests", api.Batch{Requests: requests}, &receipt)
	return receipt, err
}

// putDay stores a day's network and requests.
func (v *server) putDay(ctx context.Context, network string, d *day.Day) error {
	if err := v.putNetwork(ctx, network, d); err != nil {
		return err
	}
	_, err := v.submit(ctx, network, d.Date, d.Requests...)
	return err
}

func (v *server) askForPlan(ctx context.Context, network, date string) error {
	return v.call(ctx, http.MethodPost, dayPath(network, date)+"/plan", nil, nil)
}

// planLog notes when each day has its first plan and its first final one.
type planLog struct {
	conn *nats.Conn

	mu             sync.Mutex
	begun          map[store.Key]bool
	final          map[store.Key]*store.Plan
	firsts, finals []time.Time
}

// logPlans hears the plans of every network but one, until its connection is closed.
func (v *server) logPlans(but string) (*planLog, error) {
	conn, err := v.dial()
	if err != nil {
		return nil, err
	}
	l := &planLog{conn: conn, begun: map[store.Key]bool{}, final: map[store.Key]*store.Plan{}}
	_, err = conn.Subscribe("labroute.plans.>", func(msg *nats.Msg) {
		plan := &store.Plan{}
		if json.Unmarshal(msg.Data, plan) != nil || plan.Network == but {
			return
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		if !l.begun[plan.Key()] {
			l.begun[plan.Key()], l.firsts = true, append(l.firsts, time.Now())
		}
		if plan.Final && l.final[plan.Key()] == nil {
			l.final[plan.Key()], l.finals = plan, append(l.finals, time.Now())
		}
	})
	if err = errors.Join(err, conn.Flush()); err != nil {
		conn.Close()
	}
	return l, err
}

// await returns the time by which n days had a first plan, or else a final one.
func (l *planLog) await(ctx context.Context, n int, final bool) (time.Time, error) {
	for had, moved := 0, time.Now(); ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		l.mu.Lock()
		times := l.firsts
		if final {
			times = l.finals
		}
		l.mu.Unlock()
		switch {
		case len(times) >= n:
			return times[n-1], nil
		case len(times) > had:
			had, moved = len(times), time.Now()
		case time.Since(moved) > stall:
			return time.Time{}, fmt.Errorf("planning has stalled at %d days of %d", had, n)
		}
	}
	return time.Time{}, ctx.Err()
}

// checked returns a day's final plan, once the checker has passed it again. It is
// nil if there is none.
func (l *planLog) checked(network string, d *day.Day) (*store.Plan, error) {
	l.mu.Lock()
	plan := l.final[store.Key{Network: network, Date: d.Date}]
	l.mu.Unlock()
	if plan == nil {
		return nil, nil
	}
	if violations := check.Plan(d, &plan.Plan); len(violations) > 0 {
		return nil, fmt.Errorf("the plan of %s is invalid: %s: %s", network, violations[0].Place, violations[0].Message)
	}
	return plan, nil
}

// tail is the 99th percentile.
func (s sample) tail() float64 {
	return turnaround.Quantile(slices.Sorted(slices.Values(s)), 0.99)
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

package bench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
)

// planLog notes when each day has its first plan and its first final one.
type planLog struct {
	conn *nats.Conn

	mu             sync.Mutex
	begun          map[ledger.Key]bool
	final          map[ledger.Key]*published.Plan
	firsts, finals []time.Time
}

// logPlans notes the plans of every network but those ignored, until the log's connection is closed.
func (v *server) logPlans(ignored ...string) (*planLog, error) {
	conn, err := v.dial()
	if err != nil {
		return nil, err
	}
	l := &planLog{conn: conn, begun: map[ledger.Key]bool{}, final: map[ledger.Key]*published.Plan{}}
	_, err = conn.Subscribe("labroute.plans.>", func(msg *nats.Msg) {
		plan := &published.Plan{}
		if json.Unmarshal(msg.Data, plan) != nil || slices.Contains(ignored, plan.Network) {
			return
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		if !l.begun[plan.Key()] {
			l.begun[plan.Key()] = true
			l.firsts = append(l.firsts, time.Now())
		}
		if plan.Final && l.final[plan.Key()] == nil {
			l.final[plan.Key()] = plan
			l.finals = append(l.finals, time.Now())
		}
	})
	if err = errors.Join(err, conn.Flush()); err != nil {
		conn.Close()
	}
	return l, err
}

// awaitFirst returns the time by which n days had a first plan.
func (l *planLog) awaitFirst(ctx context.Context, n int) (time.Time, error) {
	return l.await(ctx, n, func() []time.Time { return l.firsts })
}

// awaitFinal returns the time by which n days had a final plan.
func (l *planLog) awaitFinal(ctx context.Context, n int) (time.Time, error) {
	return l.await(ctx, n, func() []time.Time { return l.finals })
}

// await returns the nth time of a list, once it has one. It calls list under the lock.
func (l *planLog) await(ctx context.Context, n int, list func() []time.Time) (time.Time, error) {
	had := 0
	lastProgress := time.Now()
	for ctx.Err() == nil {
		l.mu.Lock()
		times := list()
		l.mu.Unlock()
		switch {
		case len(times) >= n:
			return times[n-1], nil
		case len(times) > had:
			had = len(times)
			lastProgress = time.Now()
		case time.Since(lastProgress) > stallTimeout:
			return time.Time{}, fmt.Errorf("planning has stalled at %d days of %d", had, n)
		}
		time.Sleep(20 * time.Millisecond)
	}
	return time.Time{}, ctx.Err()
}

// checked returns a day's final plan, once the checker has passed it again. It is
// nil if there is none.
func (l *planLog) checked(network string, d *day.Day) (*published.Plan, error) {
	l.mu.Lock()
	plan := l.final[ledger.Key{Network: network, Date: d.Date}]
	l.mu.Unlock()
	if plan == nil {
		return nil, nil
	}
	if violations := check.Plan(d, &plan.Plan); len(violations) > 0 {
		return nil, fmt.Errorf("the plan of %s is invalid: %s: %s", network, violations[0].Place, violations[0].Message)
	}
	return plan, nil
}

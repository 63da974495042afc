// Package plans stores each day's newest plan. Solvers write the plans, and
// publishers consume them.
package plans

import (
	"context"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	// headHeader repeats a plan's [published.Head], so that two plans can be ordered
	// without decoding them. A plan that an older release stored may lack it.
	headHeader = "Labroute-Plan"
	// workers is how many plans a process handles at once.
	workers = 4
)

// Store reads and writes plans. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the plans on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

func subjectOf(key ledger.Key) string { return broker.DaySubject(broker.PlansPrefix, key) }

// Plan returns a day's newest plan, or [broker.ErrNotFound].
func (s *Store) Plan(ctx context.Context, key ledger.Key) (*published.Plan, error) {
	plan := &published.Plan{}
	msg, err := s.conn.DecodeLast(ctx, broker.PlansStream, subjectOf(key), plan)
	if err != nil {
		return nil, err
	}
	if msg == nil {
		return nil, broker.ErrNotFound
	}
	return plan, nil
}

// HasPlan reports whether a day has a plan.
func (s *Store) HasPlan(ctx context.Context, key ledger.Key) (bool, error) {
	msg, err := s.conn.Last(ctx, broker.PlansStream, subjectOf(key))
	return msg != nil, err
}

// PlanVersion returns the version of a day's newest plan. Versions count from 1, so
// it is 0 for a day with no plan.
func (s *Store) PlanVersion(ctx context.Context, key ledger.Key) (uint64, error) {
	head, _, err := s.readHead(ctx, subjectOf(key))
	return head.Version, err
}

// CountUnassigned counts the requests that a day's newest plan leaves out.
func (s *Store) CountUnassigned(ctx context.Context, key ledger.Key) (count int, hasPlan bool, err error) {
	var plan struct{ Unassigned []struct{} }
	msg, err := s.conn.DecodeLast(ctx, broker.PlansStream, subjectOf(key), &plan)
	return len(plan.Unassigned), msg != nil, err
}

// readHead also returns the subject's last message, or nil if it has none.
func (s *Store) readHead(ctx context.Context, subject string) (published.Head, *jetstream.RawStreamMsg, error) {
	msg, err := s.conn.Last(ctx, broker.PlansStream, subject)
	if err != nil || msg == nil {
		return published.Head{}, nil, err
	}
	var fromHeader published.Head
	_, err = fmt.Sscan(msg.Header.Get(headHeader), &fromHeader.Version, &fromHeader.Revision, &fromHeader.Final)
	if err == nil {
		return fromHeader, msg, nil
	}
	var fromBody published.Head
	msg, err = s.conn.DecodeLast(ctx, broker.PlansStream, subject, &fromBody)
	return fromBody, msg, err
}

// PutPlan publishes plan as its day's newest. A plan without a Version is given the
// next one. The error is [broker.ErrOutdated] if the stored plan
// [published.Head.Supersedes] this one.
func (s *Store) PutPlan(ctx context.Context, plan *published.Plan) error {
	subject := subjectOf(plan.Key())
	offered := plan.Head()
	return broker.RetryOnConflict(ctx, func() error {
		stored, old, err := s.readHead(ctx, subject)
		if err != nil {
			return err
		}
		if stored.Supersedes(offered) {
			return broker.ErrOutdated
		}
		plan.Version = max(offered.Version, stored.Version+1)
		msg, err := s.conn.Encode(ctx, subject, plan)
		if err != nil {
			return err
		}
		msg.Header.Set(headHeader, fmt.Sprint(plan.Version, plan.Revision, plan.Final))
		return s.conn.Replace(ctx, old, msg)
	})
}

// ConsumePlans calls handle with the day of each plan that is published. It runs a
// work queue, as [broker.Conn.Consume] describes.
func (s *Store) ConsumePlans(ctx context.Context, handle func(context.Context, ledger.Key) error) error {
	q := broker.WorkQueue{Stream: broker.PlansStream, Consumer: broker.PublisherConsumer, Workers: workers}
	return s.conn.Consume(ctx, q, func(ctx context.Context, d *broker.Delivery) error {
		key, ok := broker.ParseDaySubject(broker.PlansPrefix, d.Subject())
		if !ok {
			return nil // labroute did not write it
		}
		return handle(ctx, key)
	})
}

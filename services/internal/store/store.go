// Package store opens all that the services share in NATS JetStream. Each stream has
// a package of its own below this one, over the plumbing in package broker. Together
// they own every subject and stored format.
//
// Only the code that starts a process holds a whole [Store]. It gives each service the
// parts that it needs.
package store

import (
	"context"

	"github.com/labroute/labroute/services/internal/store/alerts"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/daywatch"
	"github.com/labroute/labroute/services/internal/store/health"
	"github.com/labroute/labroute/services/internal/store/networks"
	"github.com/labroute/labroute/services/internal/store/parked"
	"github.com/labroute/labroute/services/internal/store/plans"
	"github.com/labroute/labroute/services/internal/store/queue"
	"github.com/labroute/labroute/services/internal/store/retention"
	"github.com/labroute/labroute/services/internal/store/roadcache"
	"github.com/labroute/labroute/services/internal/store/seenmarks"
	"github.com/labroute/labroute/services/internal/store/submissions"
	"github.com/labroute/labroute/services/internal/store/tokens"
	"github.com/labroute/labroute/services/internal/store/tours"
)

// Store holds every part of the shared state, on one connection. It is safe for
// concurrent use.
type Store struct {
	Days        *daylog.Store
	Networks    *networks.Store
	Submissions *submissions.Store
	Queue       *queue.Store
	Plans       *plans.Store
	Tours       *tours.Store
	SeenMarks   *seenmarks.Store
	Alerts      *alerts.Store
	Tokens      *tokens.Store
	RoadCache   *roadcache.Store
	Parked      *parked.Store

	// These work across the streams.
	DayWatcher *daywatch.Watcher
	Health     *health.Checker
	Retention  *retention.Remover

	conn *broker.Conn
}

// Open connects to NATS as [broker.Open] does.
func Open(ctx context.Context, o broker.Options) (*Store, error) {
	conn, err := broker.Open(ctx, o)
	if err != nil {
		return nil, err
	}
	s := &Store{
		Days:        daylog.New(conn),
		Networks:    networks.New(conn),
		Submissions: submissions.New(conn),
		Queue:       queue.New(conn),
		Plans:       plans.New(conn),
		Tours:       tours.New(conn),
		SeenMarks:   seenmarks.New(conn),
		Alerts:      alerts.New(conn),
		Tokens:      tokens.New(conn),
		RoadCache:   roadcache.New(conn),
		Parked:      parked.New(conn),
		DayWatcher:  daywatch.New(conn),
		Health:      health.New(conn),
		conn:        conn,
	}
	s.Retention = retention.New(conn, s.Days, s.Networks)
	return s, nil
}

// Close sends what is pending, such as acknowledgements, and disconnects.
func (s *Store) Close() { s.conn.Close() }

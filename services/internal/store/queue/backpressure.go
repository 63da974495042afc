package queue

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/store/broker"
)

// A re-plan passes through three queues: the log's changes, the instances and the
// plans. Each is first come, first served, and a night's many first plans use them too.
// So whoever starts such a plan waits while one of the queues is long. The night's
// work then waits outside the queues, and does not delay a re-plan.
const (
	maxBackpressureWait  = time.Second
	backpressureInterval = 10 * time.Millisecond
	// stalledAfter is how long a queue may hand out nothing before nobody waits for it.
	stalledAfter = 2 * time.Second
	// shortQueue is a length that takes a few tens of milliseconds to clear.
	shortQueue = 8
)

// WaitForSolvers waits, for a second at most, while changes or instances queue up
// on their way to the solvers.
func (s *Store) WaitForSolvers(ctx context.Context) {
	waitWhile(ctx, func() bool {
		return s.isLongerThan(ctx, broker.LogStream, broker.IngestConsumer, shortQueue) ||
			s.isLongerThan(ctx, broker.InstancesStream, broker.SolverConsumer, shortQueue)
	})
}

// WaitForPublishers waits, for a second at most, while plans queue up for the publishers.
func (s *Store) WaitForPublishers(ctx context.Context) {
	waitWhile(ctx, func() bool { return s.isLongerThan(ctx, broker.PlansStream, broker.PublisherConsumer, 0) })
}

func waitWhile(ctx context.Context, busy func() bool) {
	began := time.Now()
	for time.Since(began) < maxBackpressureWait && busy() {
		if !broker.Sleep(ctx, backpressureInterval) {
			return
		}
	}
}

// isLongerThan reports whether more than length messages wait for a consumer that is
// at work. It reports false on a failure, which the caller's next step will meet too.
func (s *Store) isLongerThan(ctx context.Context, stream, consumer string, length uint64) bool {
	info, err := s.conn.ConsumerInfo(ctx, stream, consumer)
	if err != nil || info.Delivered.Last == nil {
		return false
	}
	atWork := info.TimeStamp.Sub(*info.Delivered.Last) < stalledAfter
	return atWork && info.NumPending > length
}

package store

import (
	"context"
	"time"
)

// A re-plan passes through three queues that a night's first plans use too, each
// first come, first served. Those who start such plans wait while one is long,
// so that the night's backlog stands with them and not in a re-plan's way.
const (
	pacePatience = time.Second
	// stopped is how long a queue may give out nothing before nobody waits for it.
	stopped = 2 * time.Second
	// shortQueue takes a few tens of milliseconds to clear.
	shortQueue = 8
)

// PaceAsking waits, for a second at most, while changes or instances queue up.
func (s *Store) PaceAsking(ctx context.Context) {
	s.pace(ctx, func() bool {
		return s.behind(ctx, logStream, ingestConsumer, shortQueue) ||
			s.behind(ctx, instancesStream, solverConsumer, shortQueue)
	})
}

// PaceDrafting waits, for a second at most, while plans queue up for the publishers.
func (s *Store) PaceDrafting(ctx context.Context) {
	s.pace(ctx, func() bool { return s.behind(ctx, plansStream, publisherConsumer, 0) })
}

func (s *Store) pace(ctx context.Context, behind func() bool) {
	for began := time.Now(); time.Since(began) < pacePatience && behind(); {
		if !pause(ctx, 10*time.Millisecond) {
			return
		}
	}
}

// behind reports whether more than most messages wait for a consumer that is at
// work. It leaves a failure for the caller's next step to meet.
func (s *Store) behind(ctx context.Context, stream, consumer string, most uint64) bool {
	info, err := s.consumerInfo(ctx, stream, consumer)
	return err == nil && info.NumPending > most && info.Delivered.Last != nil &&
		info.TimeStamp.Sub(*info.Delivered.Last) < stopped
}

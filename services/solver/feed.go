package solver

import (
	"context"
	"log/slog"
	"reflect"
	"sync"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/store"
)

// publishEvery is the least time between two plans of one solve, its last
// apart. Each may send drivers new tours.
const publishEvery = time.Second

// feed publishes one solve's plans without holding the solve up.
type feed struct {
	service *Service
	ctx     context.Context
	shot    *store.Snapshot
	// after is the version of the plan that was out when the solve began.
	after  uint64
	logger *slog.Logger
	// outdated is called when a plan of a newer revision is out, or must follow.
	outdated func()

	// begun is closed when the solve has its first plan.
	begun chan struct{}
	begin func()
	// waiting holds the best plan that is not yet published.
	waiting    chan *day.Plan
	quit, done chan struct{}
	published  *day.Plan
	// version is that of the last plan that this feed stored.
	version uint64
}

func (s *Service) startFeed(
	ctx context.Context,
	shot *store.Snapshot,
	after uint64,
	logger *slog.Logger,
	outdated func(),
) *feed {
	f := &feed{
		// A solve that is stopped still hands over its plan.
		service:  s,
		ctx:      context.WithoutCancel(ctx),
		shot:     shot,
		after:    after,
		logger:   logger,
		outdated: outdated,
		begun: make(
			chan struct{},
		),
		waiting: make(chan *day.Plan, 1),
		quit:    make(chan struct{}),
		done:    make(chan struct{}),
	}
	f.begin = sync.OnceFunc(func() { close(f.begun) })
	go f.run()
	return f
}

// offer never blocks. Calls must not overlap.
func (f *feed) offer(plan *day.Plan) {
	f.begin()
	select {
	case <-f.waiting:
	default:
	}
	f.waiting <- plan
}

func (f *feed) run() {
	defer close(f.done)
	for {
		select {
		case <-f.quit:
			return
		case plan := <-f.waiting:
			if err := f.publish(plan, false); err != nil {
				f.logger.Warn("could not publish a plan; the solve goes on", "error", err)
			}
		}
		select {
		case <-f.quit:
			return
		case <-time.After(publishEvery):
		}
	}
}

func (f *feed) stop() {
	close(f.quit)
	<-f.done
}

// finish stops the feed and publishes the solve's last plan, if that is news.
// A re-plan that gives way to the next has none: that one begins from what
// drivers have.
func (f *feed) finish(plan *day.Plan, outcome string) error {
	f.stop()
	final := outcome == outcomeFinal
	if !final && reflect.DeepEqual(plan, f.published) ||
		outcome == outcomeSuperseded && f.shot.Published != nil && f.published != nil {
		return nil
	}
	return f.publish(plan, final)
}

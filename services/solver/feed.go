package solver

import (
	"log/slog"
	"reflect"
	"sync"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// publishInterval is the least time between two plans of one solve, apart from its
// last. Each plan may send drivers new tours.
const publishInterval = time.Second

// feed publishes one solve's plans in the background, so as not to hold the solve up.
type feed struct {
	writer *planWriter
	logger *slog.Logger

	// hasPlan is closed, by markHasPlan, when the solve has its first plan.
	hasPlan     chan struct{}
	markHasPlan func()
	// waiting holds the best plan that is not yet published.
	waiting chan *day.Plan
	quit    chan struct{}
	done    chan struct{}
}

func startFeed(writer *planWriter, logger *slog.Logger) *feed {
	f := &feed{
		writer:  writer,
		logger:  logger,
		hasPlan: make(chan struct{}),
		waiting: make(chan *day.Plan, 1),
		quit:    make(chan struct{}),
		done:    make(chan struct{}),
	}
	f.markHasPlan = sync.OnceFunc(func() { close(f.hasPlan) })
	go f.run()
	return f
}

// offer puts a plan in place of any that waits. It never blocks. Calls must not overlap.
func (f *feed) offer(plan *day.Plan) {
	f.markHasPlan()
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
			if err := f.writer.publish(plan, false); err != nil {
				f.logger.Warn("could not publish a plan; the solve goes on", "error", err)
			}
		}
		select {
		case <-f.quit:
			return
		case <-time.After(publishInterval):
		}
	}
}

func (f *feed) stop() {
	close(f.quit)
	<-f.done
}

// finish stops the feed, and publishes the solve's last plan if that is of any use.
func (f *feed) finish(plan *day.Plan, ended outcome) error {
	f.stop()
	if ended == outcomeFinal {
		return f.writer.publish(plan, true)
	}
	if reflect.DeepEqual(plan, f.writer.lastPlan) {
		return nil
	}
	// The re-plan that follows begins from what drivers have, so one more change to
	// their tours just before it would gain nothing.
	isReplan := f.writer.snapshot.Published != nil
	if ended == outcomeSuperseded && isReplan && f.writer.lastPlan != nil {
		return nil
	}
	return f.writer.publish(plan, false)
}

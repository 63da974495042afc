package ingest

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"time"

	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

const (
	// tickEvery is how often each copy looks at the clock.
	tickEvery = 10 * time.Second
	// reviewEvery is how often a network is read even though nothing is known to be due.
	reviewEvery = 2 * time.Minute
)

// clockState is what the clock remembers of a network, so that a tick costs most networks one read.
type clockState struct {
	// revisions is how many revisions the network had when this state was begun.
	revisions uint64
	// today is nil until the network has been read.
	today      *ledger.Key
	nextReview time.Time
	// yesterdayWritten is when yesterday's log was last written, as of the last review.
	yesterdayWritten time.Time
	// watchYesterday is true while a night shift may keep yesterday live.
	watchYesterday bool
}

// runClock does what is due by the wall clock until ctx ends. Each such step is a write to a day's log
// that the log itself shows to be needed. So it happens once however many copies run, and a step that
// was missed is done late.
func (s *Service) runClock(ctx context.Context) error {
	states := map[string]*clockState{}
	for {
		if err := s.tickAll(ctx, states); err != nil && ctx.Err() == nil {
			s.logger.Warn("work that is due by the clock failed, and will be tried again", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(tickEvery):
		}
	}
}

// tickAll ticks every network. It returns only the first error, since there may be thousands.
func (s *Service) tickAll(ctx context.Context, states map[string]*clockState) error {
	networks, err := s.networks.ListNetworks(ctx)
	if err == nil {
		// A network that was edited or removed starts afresh.
		maps.DeleteFunc(states, func(id string, state *clockState) bool { return networks[id] != state.revisions })
	}
	for id, revisions := range networks {
		if states[id] == nil {
			states[id] = &clockState{revisions: revisions}
		}
		err = cmp.Or(err, s.tick(ctx, id, states[id]))
	}
	return err
}

func (s *Service) tick(ctx context.Context, id string, state *clockState) error {
	var reviewErr, yesterdayErr error
	if !s.now().Before(state.nextReview) {
		reviewErr = s.review(ctx, id, state)
	}
	if state.today == nil {
		return reviewErr
	}
	_, todayErr := s.watch(ctx, *state.today)
	if state.watchYesterday {
		var live bool
		live, yesterdayErr = s.watch(ctx, dayBefore(*state.today))
		state.watchYesterday = live || yesterdayErr != nil
	}
	return errors.Join(reviewErr, todayErr, yesterdayErr)
}

// review reads a network, does what follows from its date and schedule, and notes when to do so again.
func (s *Service) review(ctx context.Context, id string, state *clockState) error {
	now := s.now()
	network, err := s.networks.Network(ctx, id)
	if err != nil {
		return err
	}
	state.today = &ledger.Key{Network: id, Date: calendar.Today(network.Day, now)}
	// Once yesterday is over, its log is not read again unless someone writes to it.
	written, err := s.days.LastWritten(ctx, dayBefore(*state.today))
	if err == nil && !written.Equal(state.yesterdayWritten) {
		state.yesterdayWritten = written
		state.watchYesterday = true
	}
	if err := errors.Join(err, s.planBySchedule(ctx, id, network)); err != nil {
		return err
	}
	state.nextReview = now.Add(reviewEvery)
	if change := calendar.NextChange(network.Day, now); change.Before(state.nextReview) {
		state.nextReview = change
	}
	return nil
}

func dayBefore(key ledger.Key) ledger.Key {
	return calendar.AddDays(key, -1)
}

// planBySchedule has each day planned that the network's schedule calls for by now.
func (s *Service) planBySchedule(ctx context.Context, id string, network *ledger.Network) error {
	var failures []error
	for _, date := range calendar.DatesToPlan(network.Day, network.StoredAt, s.now()) {
		failures = append(failures, s.planOnce(ctx, ledger.Key{Network: id, Date: date}))
	}
	return errors.Join(failures...)
}

// planOnce has a day planned, unless it is already.
func (s *Service) planOnce(ctx context.Context, key ledger.Key) error {
	var alreadyPlanned bool
	_, err := s.change(ctx, key, func(log *ledger.Day, _ *ledger.Network) (*ledger.Entry, error) {
		alreadyPlanned = log.Planned
		if alreadyPlanned {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindPlan, By: "schedule"}, nil
	})
	if err != nil || alreadyPlanned {
		return err
	}
	s.logger.Info("planning a day by its schedule", "network", key.Network, "date", key.Date)
	s.queue.WaitForSolvers(ctx)
	return nil
}

// watch re-plans a live day whose drivers have fallen behind, and raises the alerts that time has
// brought. It reports whether the day is live.
func (s *Service) watch(ctx context.Context, key ledger.Key) (live bool, err error) {
	var behind, alertsDue bool
	err = s.days.ReadDay(ctx, key, func(log *ledger.Day) error {
		if log.Head == 0 {
			return nil // the log is empty
		}
		network, err := s.networks.NetworkAt(ctx, key.Network, log.NetworkRevision)
		if err != nil {
			return err
		}
		moment := momentOf(log, network, key, s.now())
		live = moment.IsLive()
		if live {
			behind = moment.HasFallenBehind()
			alertsDue = moment.AlertsDue() != nil
		}
		return nil
	})
	if err == nil && behind {
		err = s.replanIfBehind(ctx, key)
	}
	if err == nil && alertsDue {
		err = s.raiseAlerts(ctx, key)
	}
	return live, err
}

// replanIfBehind checks again as it writes, since another copy may have got there first.
func (s *Service) replanIfBehind(ctx context.Context, key ledger.Key) error {
	_, err := s.change(ctx, key, func(log *ledger.Day, network *ledger.Network) (*ledger.Entry, error) {
		if !momentOf(log, network, key, s.now()).HasFallenBehind() {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindClock}, nil
	})
	return err
}

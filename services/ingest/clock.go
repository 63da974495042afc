package ingest

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	// tickEvery is how often each copy looks at the clock.
	tickEvery = 10 * time.Second
	// reviewEvery is how often a network is read, though nothing is known to be due.
	reviewEvery = 2 * time.Minute
	// slip is how long a driver's next step may be overdue before the day is
	// planned again.
	slip = 3 * time.Minute

	defaultCutoff = "18:00"
)

// agenda is what the clock remembers of a network, so that a tick costs most
// networks one read.
type agenda struct {
	// revisions is how many the network had at its last review.
	revisions uint64
	today     store.Key
	// review is when to read the network again.
	review time.Time
	// ended is when the log of the day before was last written, once that day is over.
	ended time.Time
	// overnight says that the day before still runs.
	overnight bool
}

// keepTime does what is due by the wall clock until ctx ends. Each such step is
// a write to a day's log that the log itself shows to be needed, so it happens
// once however many copies run, and late rather than never.
func (s *Service) keepTime(ctx context.Context) error {
	agendas := map[string]*agenda{}
	for {
		networks, err := s.store.Networks(ctx)
		maps.DeleteFunc(agendas, func(id string, a *agenda) bool { return err == nil && networks[id] != a.revisions })
		for id, revisions := range networks {
			if agendas[id] == nil {
				agendas[id] = &agenda{revisions: revisions}
			}
			err = cmp.Or(err, s.tick(ctx, id, agendas[id])) // one error will do for thousands of networks
		}
		if err != nil && ctx.Err() == nil {
			s.logger.Warn("work that is due by the clock failed, and will be tried again", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(tickEvery):
		}
	}
}

func (s *Service) tick(ctx context.Context, id string, a *agenda) (err error) {
	if !s.now().Before(a.review) {
		err = s.review(ctx, id, a)
		if a.today.Date == "" {
			return err
		}
	}
	_, today := s.watch(ctx, a.today)
	var overnight error
	if a.overnight {
		a.overnight, overnight = s.watch(ctx, shift(a.today, -1))
	}
	return errors.Join(err, today, overnight)
}

// review does what follows from a network's date and schedule, and notes when
// either can next call for anything.
func (s *Service) review(ctx context.Context, id string, a *agenda) error {
	now := s.now()
	network, err := s.store.Network(ctx, id)
	if err != nil {
		return err
	}
	a.today = store.Key{Network: id, Date: s.today(network)}
	// Spares folding a day that was over, and has not been written to since.
	written, err := s.store.LastWritten(ctx, shift(a.today, -1))
	if err == nil && !written.Equal(a.ended) {
		a.ended, a.overnight = written, true
	}
	if err := errors.Join(err, s.planNightly(ctx, a.today, network)); err != nil {
		return err
	}
	a.review = now.Add(reviewEvery)
	for _, due := range []time.Time{cutoffOn(network, a.today.Date), network.Clock(shift(a.today, 1).Date).At(0)} {
		if due.After(now) && due.Before(a.review) {
			a.review = due
		}
	}
	return nil
}

// cutoffOn is the zero time for a network with no schedule.
func cutoffOn(network *store.Network, date string) time.Time {
	schedule := network.Day.Schedule
	if schedule == nil {
		return time.Time{}
	}
	clock := network.Clock(date)
	cutoff := schedule.Cutoff
	if cutoff.IsZero() {
		cutoff, _ = day.ParseTime(defaultCutoff)
	}
	return clock.At(clock.Minutes(cutoff, 0))
}

func shift(key store.Key, days int) store.Key {
	date, _ := time.Parse(time.DateOnly, key.Date) // keys are checked at the door
	return store.Key{Network: key.Network, Date: date.AddDate(0, 0, days).Format(time.DateOnly)}
}

// planNightly plans tomorrow once the cut-off has passed, and today if that was
// missed. A network that was stored today has missed nothing.
func (s *Service) planNightly(ctx context.Context, today store.Key, network *store.Network) error {
	if network.Day.Schedule == nil {
		return nil
	}
	var err error
	if network.StoredAt.Before(network.Clock(today.Date).At(0)) {
		err = s.open(ctx, today)
	}
	if !s.now().Before(cutoffOn(network, today.Date)) {
		err = errors.Join(err, s.open(ctx, shift(today, 1)))
	}
	return err
}

// open has a day planned, unless it is already.
func (s *Service) open(ctx context.Context, key store.Key) error {
	opened := false
	_, err := s.change(ctx, key, func(d *ledger.Day, _ *store.Network) (*ledger.Entry, error) {
		opened = !d.Planned
		if !opened {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindPlan, By: "schedule"}, nil
	})
	if opened && err == nil {
		s.logger.Info("planning a day by its schedule", "network", key.Network, "date", key.Date)
		s.store.PaceAsking(ctx)
	}
	return err
}

// watch re-plans a day under way whose drivers have fallen behind, and raises
// the alerts that time has brought. It reports false if the day is not running.
func (s *Service) watch(ctx context.Context, key store.Key) (live bool, err error) {
	var slipped, alerting bool
	err = s.store.ReadDay(ctx, key, func(d *ledger.Day) error {
		if d.Head == 0 {
			return nil
		}
		network, err := s.store.NetworkAt(ctx, key.Network, d.NetworkRevision)
		if err != nil {
			return err
		}
		now := s.wallClock(d, network, key, s.now())
		live = !now.IsZero()
		if live {
			slipped, alerting = s.slipped(d, network, key), d.Due(network.Day, network.Clock(key.Date), now) != nil
		}
		return nil
	})
	if err == nil && slipped {
		_, err = s.change(ctx, key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
			if !s.slipped(d, network, key) {
				return nil, nil
			}
			return &ledger.Entry{Kind: ledger.KindClock}, nil
		})
	}
	if err == nil && alerting {
		err = s.raiseAlerts(ctx, key)
	}
	return live || err != nil, err
}

func (s *Service) slipped(d *ledger.Day, network *store.Network, key store.Key) bool {
	now := s.wallClock(d, network, key, s.now())
	return !now.IsZero() && now.Sub(d.Clock) >= slip && d.Slipped(network.Clock(key.Date), now.Add(-slip))
}

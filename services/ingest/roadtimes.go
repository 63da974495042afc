package ingest

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/roads"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	// roadTurn is how long one network may fetch before the others have a turn.
	roadTurn = 2 * time.Minute
	// roadRecheck is how often a network that lacks nothing is checked for times
	// past their age.
	roadRecheck = time.Hour
)

// roadTimes decides which road times each revision of a network is stored with.
type roadTimes struct {
	// atlas is nil if no OSRM is configured.
	atlas    *roads.Atlas
	networks Networks
	logger   *slog.Logger
	now      func() time.Time
	started  time.Time
	// failures holds, by network id, the error of the last fetch if it failed.
	failures sync.Map
	wake     chan struct{}
}

// forEdit returns the times to store with network in place of old, waiting for
// OSRM only briefly. The rest is left to [roadTimes.run].
func (r *roadTimes) forEdit(
	ctx context.Context,
	id string,
	old *ledger.Network,
	network *day.Day,
	began time.Time,
) *ledger.Roads {
	if r.atlas == nil || !roads.Applies(network) {
		return nil
	}
	ctx, cancel := context.WithDeadline(ctx, began.Add(r.atlas.Wait))
	defer cancel()
	times, _ := r.choose(ctx, id, old.Roads, network, false) // run tries again
	return times
}

// choose returns the times that network should have: the stored ones themselves, unless others are
// better. Nil stands for the plain estimate. Unless recheck is set, complete times are taken to be fresh.
//
// Copies that disagree on the settings must not take turns to write for ever, so the one that started
// last wins.
func (r *roadTimes) choose(
	ctx context.Context,
	id string,
	stored *ledger.Roads,
	network *day.Day,
	recheck bool,
) (*ledger.Roads, error) {
	if stored != nil && stored.Basis != roads.Basis(network) {
		stored = nil // they were fetched for other sites
	}
	var overrules bool
	if stored != nil {
		sameSettings := stored.Settings == r.atlas.Settings()
		overrules = !sameSettings && r.started.After(stored.Since)
		needsFetch := stored.Missing > 0 || overrules || (sameSettings && recheck)
		if !needsFetch {
			return stored, nil
		}
	}
	fresh, err := r.fetch(ctx, id, network)
	if isBetter(fresh, stored, overrules) {
		return fresh, err
	}
	return stored, err
}

// fetch returns whatever times could be had, even with an error.
func (r *roadTimes) fetch(ctx context.Context, id string, network *day.Day) (*ledger.Roads, error) {
	times := r.atlas.Times(ctx, network)
	r.noteOutcome(id, times.Err)
	fresh := &ledger.Roads{
		Minutes:  times.Minutes,
		Source:   times.Source,
		Missing:  times.Missing,
		Basis:    roads.Basis(network),
		Settings: r.atlas.Settings(),
		Since:    r.started,
	}
	for _, site := range times.OffRoad {
		fresh.OffRoad = append(fresh.OffRoad, ledger.OffRoad(site))
	}
	return fresh, times.Err
}

// isBetter reports whether fresh times should replace the stored ones, which may be nil. Overrules says
// that this copy's settings win over those that the stored times were fetched with.
func isBetter(fresh, stored *ledger.Roads, overrules bool) bool {
	switch {
	case fresh.Minutes == nil && fresh.OffRoad == nil:
		return false // nothing was learnt
	case stored == nil:
		return true
	case fresh.Missing != stored.Missing:
		return fresh.Missing < stored.Missing
	default:
		return (fresh.Missing == 0 || overrules) && !sameTimes(fresh, stored)
	}
}

func sameTimes(a, b *ledger.Roads) bool {
	return a.Source == b.Source && slices.Equal(a.OffRoad, b.OffRoad) &&
		slices.EqualFunc(a.Minutes, b.Minutes, slices.Equal)
}

// noteOutcome records how a fetch ended, and logs the first failure of a run of them.
func (r *roadTimes) noteOutcome(id string, err error) {
	if err == nil {
		r.failures.Delete(id)
		return
	}
	if _, wasFailing := r.failures.Swap(id, err); !wasFailing {
		r.logger.Warn("road times could not be fetched; cached times and the estimate serve",
			"network", id, "error", err)
	}
}

// wakeUp makes [roadTimes.run] look at the networks now.
func (r *roadTimes) wakeUp() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// run stores a new revision of each network whose times can be improved, until
// ctx ends.
func (r *roadTimes) run(ctx context.Context) error {
	if r.atlas == nil {
		return nil
	}
	type check struct {
		revisions uint64
		at        time.Time
	}
	settled := map[string]check{}
	for {
		networks, err := r.networks.ListNetworks(ctx)
		for id, revisions := range networks {
			last := settled[id]
			upToDate := last.revisions == revisions && r.now().Sub(last.at) < min(roadRecheck, r.atlas.MaxAge)
			if upToDate || ctx.Err() != nil {
				continue
			}
			done, failure := r.improve(ctx, id)
			err = cmp.Or(err, failure)
			if done {
				settled[id] = check{revisions, r.now()}
			}
		}
		if err != nil && ctx.Err() == nil {
			r.logger.Warn("road times could not be stored; trying again later", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-r.wake:
		case <-time.After(r.atlas.RetryEvery):
		}
	}
}

// improve stores a network again if it can have better times. It reports
// whether nothing is left to do, and the store's errors.
func (r *roadTimes) improve(ctx context.Context, id string) (done bool, err error) {
	old, err := r.networks.Network(ctx, id)
	if err != nil {
		return errors.Is(err, broker.ErrUnreadable), err
	}
	if !roads.Applies(old.Given) {
		return true, nil
	}
	turn, cancel := context.WithTimeout(ctx, roadTurn)
	defer cancel()
	times, failure := r.choose(turn, id, old.Roads, old.Given, true)
	if times == old.Roads {
		return failure == nil || errors.Is(failure, roads.ErrTooManySites), nil
	}
	_, err = r.networks.PutNetworkWithRoads(ctx, id, old.Given, times, func() error {
		if newest, err := r.networks.Network(ctx, id); err != nil || newest.Revision != old.Revision {
			return cmp.Or(err, errRaced)
		}
		return nil
	})
	if errors.Is(err, errRaced) {
		return false, nil
	}
	if err == nil && times != nil {
		r.logger.Info("stored road times",
			"network", id, "travel_source", times.Source,
			"pending_pairs", times.Missing, "off_road", len(times.OffRoad))
	}
	return false, err
}

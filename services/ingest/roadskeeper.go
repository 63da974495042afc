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
	"github.com/labroute/labroute/services/internal/store"
)

const (
	// roadTurn is how long one network may fetch before the others have a turn.
	roadTurn = 2 * time.Minute
	// roadRecheck is how often a network that lacks nothing is checked for times
	// past their age.
	roadRecheck = time.Hour
)

// roadKeeper decides which road times each revision of a network is stored with.
type roadKeeper struct {
	// atlas is nil if no OSRM is configured.
	atlas   *roads.Atlas
	store   *store.Store
	logger  *slog.Logger
	now     func() time.Time
	started time.Time
	// failures holds, by network id, the error of the last fetch if it failed.
	failures sync.Map
	wake     chan struct{}
}

// forEdit returns the times to store with network in place of old, waiting for
// OSRM only briefly. The rest is left to [roadKeeper.run].
func (k *roadKeeper) forEdit(
	ctx context.Context,
	id string,
	old *store.Network,
	network *day.Day,
	began time.Time,
) *store.Roads {
	if k.atlas == nil || !roads.Applies(network) {
		return nil
	}
	ctx, cancel := context.WithDeadline(ctx, began.Add(k.atlas.Wait))
	defer cancel()
	times, _ := k.choose(ctx, id, old.Roads, network, false) // run tries again
	return times
}

// choose returns the times that network should have: kept itself, unless others
// are better. Nil stands for the plain estimate. Without recheck, complete
// times are taken to be fresh.
//
// Copies that disagree on the settings must not take turns to write for ever,
// so the one that started last wins.
func (k *roadKeeper) choose(
	ctx context.Context,
	id string,
	kept *store.Roads,
	network *day.Day,
	recheck bool,
) (*store.Roads, error) {
	basis := roads.Basis(network)
	settings := k.atlas.Settings()
	if kept != nil && kept.Basis != basis {
		kept = nil
	}
	overrules := kept != nil && kept.Settings != settings && k.started.After(kept.Since)
	if kept != nil && kept.Missing == 0 && !overrules && (kept.Settings != settings || !recheck) {
		return kept, nil
	}
	times := k.atlas.Times(ctx, network)
	k.note(id, times.Err)
	fresh := &store.Roads{
		Minutes: times.Minutes, Source: times.Source, Missing: times.Missing,
		Basis: basis, Settings: settings, Since: k.started,
	}
	for _, site := range times.OffRoad {
		fresh.OffRoad = append(fresh.OffRoad, store.OffRoad(site))
	}
	switch {
	case fresh.Minutes == nil && fresh.OffRoad == nil:
	case kept == nil, fresh.Missing < kept.Missing:
		return fresh, times.Err
	case fresh.Missing == kept.Missing && (fresh.Missing == 0 || overrules) && !sameTimes(fresh, kept):
		return fresh, times.Err
	}
	return kept, times.Err
}

func sameTimes(a, b *store.Roads) bool {
	return a.Source == b.Source && slices.Equal(a.OffRoad, b.OffRoad) &&
		slices.EqualFunc(a.Minutes, b.Minutes, slices.Equal)
}

// note records how a fetch ended, and logs the first failure of a run of them.
func (k *roadKeeper) note(id string, err error) {
	if err == nil {
		k.failures.Delete(id)
	} else if _, failing := k.failures.Swap(id, err); !failing {
		k.logger.Warn(
			"road times could not be fetched; cached times and the estimate serve",
			"network",
			id,
			"error",
			err,
		)
	}
}

// nudge has run look at the networks now.
func (k *roadKeeper) nudge() {
	select {
	case k.wake <- struct{}{}:
	default:
	}
}

// run stores a new revision of each network whose times can be bettered, until
// ctx ends.
func (k *roadKeeper) run(ctx context.Context) error {
	if k.atlas == nil {
		return nil
	}
	type check struct {
		revisions uint64
		at        time.Time
	}
	settled := map[string]check{}
	for {
		networks, err := k.store.Networks(ctx)
		for id, revisions := range networks {
			last := settled[id]
			if ctx.Err() != nil ||
				last.revisions == revisions && k.now().Sub(last.at) < min(roadRecheck, k.atlas.MaxAge) {
				continue
			}
			done, failure := k.improve(ctx, id)
			err = cmp.Or(err, failure)
			if done {
				settled[id] = check{revisions, k.now()}
			}
		}
		if err != nil && ctx.Err() == nil {
			k.logger.Warn("road times could not be stored; trying again later", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-k.wake:
		case <-time.After(k.atlas.RetryEvery):
		}
	}
}

// improve stores a network again if it can have better times. It reports
// whether nothing is left to do, and the store's errors.
func (k *roadKeeper) improve(ctx context.Context, id string) (done bool, err error) {
	old, err := k.store.Network(ctx, id)
	if err != nil {
		return errors.Is(err, store.ErrUnreadable), err
	}
	if !roads.Applies(old.Given) {
		return true, nil
	}
	turn, cancel := context.WithTimeout(ctx, roadTurn)
	defer cancel()
	times, failure := k.choose(turn, id, old.Roads, old.Given, true)
	if times == old.Roads {
		return failure == nil || errors.Is(failure, roads.ErrTooManySites), nil
	}
	_, err = k.store.PutNetworkWithRoads(ctx, id, old.Given, times, func() error {
		if now, err := k.store.Network(ctx, id); err != nil || now.Revision != old.Revision {
			return cmp.Or(err, errRaced)
		}
		return nil
	})
	if errors.Is(err, errRaced) {
		return false, nil
	}
	if err == nil && times != nil {
		k.logger.Info(
			"stored road times", "network", id, "travel_source", times.Source, "pending_pairs", times.Missing,
			"off_road", len(times.OffRoad),
		)
	}
	return false, err
}

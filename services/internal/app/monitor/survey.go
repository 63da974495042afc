package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/store"
)

// defaultCutoff is that of a schedule which states none. It serves for a network
// without a schedule too.
const defaultCutoff = "18:00"

// dayNames are the values of the label "day", by days from today.
var dayNames = [...]string{"today", "tomorrow"}

// standing is how one network's next days stand, or several networks' together.
type standing [len(dayNames)]struct {
	unassigned int
	// overdue is how long the day has lacked a plan that it should have.
	overdue time.Duration
}

func (s *standing) add(other standing) {
	for i := range s {
		s[i].unassigned += other[i].unassigned
		s[i].overdue = max(s[i].overdue, other[i].overdue)
	}
}

// standings reads each network in at most five round trips, however many days are
// stored. Those that fail are left out.
func (c *Collector) standings(ctx context.Context, now time.Time) (map[string]standing, error) {
	networks, err := c.Store.Networks(ctx)
	ids := slices.Collect(maps.Keys(networks))
	found := make([]standing, len(ids))
	failures := make([]error, len(ids))
	var group errgroup.Group
	group.SetLimit(8)
	for i, id := range ids {
		group.Go(func() error {
			found[i], failures[i] = c.standing(ctx, id, now)
			return failures[i]
		})
	}
	err = errors.Join(err, group.Wait())
	byID := map[string]standing{}
	for i, id := range ids {
		if failures[i] == nil {
			byID[id] = found[i]
		}
	}
	return byID, err
}

func (c *Collector) standing(ctx context.Context, id string, now time.Time) (s standing, err error) {
	network, err := c.Store.OutlineNetwork(ctx, id)
	if err != nil {
		return s, err
	}
	zone, err := time.LoadLocation(network.Timezone)
	if err != nil {
		return s, fmt.Errorf("network %q: %w", id, err)
	}
	year, month, today := now.In(zone).Date()
	date := func(ahead int) string {
		return time.Date(year, month, today+ahead, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	for ahead := range s {
		key := store.Key{Network: id, Date: date(ahead)}
		var planned bool
		if s[ahead].unassigned, planned, err = c.Store.PlanOutline(ctx, key); err != nil {
			return s, err
		}
		due := cutoffOn(date(ahead-1), network)
		if planned || now.Before(due) {
			continue
		}
		// A schedule plans every tomorrow. Otherwise a day needs a plan once it has been written to.
		expected := network.Schedule != nil && ahead > 0
		if !expected {
			written, err := c.Store.LastWritten(ctx, key)
			if err != nil {
				return s, err
			}
			expected = !written.IsZero()
		}
		if expected {
			s[ahead].overdue = now.Sub(due)
		}
	}
	return s, nil
}

func cutoffOn(date string, network store.NetworkOutline) time.Time {
	clock, _ := day.NewClock(date, network.Timezone) // both are known to be good
	cutoff, _ := day.ParseTime(defaultCutoff)
	if network.Schedule != nil {
		cutoff = cmp.Or(network.Schedule.Cutoff, cutoff)
	}
	return clock.At(clock.Minutes(cutoff, 0))
}

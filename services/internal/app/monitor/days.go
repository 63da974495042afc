package monitor

import (
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/networks"
)

// networksAtOnce is how many networks are read at the same time.
const networksAtOnce = 8

// dayLabels holds the values of the label "day", by days from today.
var dayLabels = [...]string{"today", "tomorrow"}

// dayStatus is how one day stands.
type dayStatus struct {
	unassigned int
	// overdue is how long the day has lacked a plan that it should have.
	overdue time.Duration
}

// networkStatus is how the next days of one network stand, or those of several together.
type networkStatus [len(dayLabels)]dayStatus

func (s *networkStatus) add(other networkStatus) {
	for i := range s {
		s[i].unassigned += other[i].unassigned
		s[i].overdue = max(s[i].overdue, other[i].overdue)
	}
}

// readNetworks reads each network in at most five round trips, however many days are
// stored. Networks that cannot be read are left out.
func (c *Collector) readNetworks(ctx context.Context, now time.Time) (map[string]networkStatus, error) {
	ids, err := c.Networks.ListNetworks(ctx)
	if err != nil {
		return nil, err
	}
	var mu sync.Mutex
	statuses := map[string]networkStatus{}
	var group errgroup.Group
	group.SetLimit(networksAtOnce)
	for id := range ids {
		group.Go(func() error {
			status, err := c.readNetwork(ctx, id, now)
			if err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			statuses[id] = status
			return nil
		})
	}
	err = group.Wait()
	return statuses, err
}

func (c *Collector) readNetwork(ctx context.Context, id string, now time.Time) (status networkStatus, err error) {
	network, err := c.Networks.NetworkOutline(ctx, id)
	if err != nil {
		return status, err
	}
	zone, err := time.LoadLocation(network.Timezone)
	if err != nil {
		return status, fmt.Errorf("network %q: %w", id, err)
	}
	today := ledger.Key{Network: id, Date: now.In(zone).Format(time.DateOnly)}
	for ahead := range status {
		key := calendar.AddDays(today, ahead)
		// A schedule plans every tomorrow.
		scheduled := network.Schedule != nil && ahead > 0
		status[ahead], err = c.readDay(ctx, key, now.Sub(planDueAt(key, network)), scheduled)
		if err != nil {
			return status, err
		}
	}
	return status, nil
}

// readDay finds how a day stands. A day that is not scheduled needs a plan only once it
// has been written to.
func (c *Collector) readDay(
	ctx context.Context,
	key ledger.Key,
	sinceDue time.Duration,
	scheduled bool,
) (dayStatus, error) {
	unassigned, hasPlan, err := c.Plans.CountUnassigned(ctx, key)
	if err != nil || hasPlan || sinceDue < 0 {
		return dayStatus{unassigned: unassigned}, err
	}
	if !scheduled {
		written, err := c.Days.LastWritten(ctx, key)
		if err != nil || written.IsZero() {
			return dayStatus{}, err
		}
	}
	return dayStatus{overdue: sinceDue}, nil
}

// planDueAt returns the cut-off on the evening before a day. The default cut-off
// serves for a network without a schedule too.
func planDueAt(key ledger.Key, network networks.Outline) time.Time {
	clock, _ := day.NewClock(calendar.AddDays(key, -1).Date, network.Timezone) // both are known to be valid
	var stated day.Time
	if network.Schedule != nil {
		stated = network.Schedule.Cutoff
	}
	return calendar.Cutoff(clock, stated)
}

package console

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/daywatch"
)

const (
	// gatherTime is how long changes are gathered into one notice.
	gatherTime = 250 * time.Millisecond
	// recheckDelay is how long after a change the store is read once more, in case the write was slow
	// to be stored.
	recheckDelay = time.Second
)

// dayNotice tells the console which parts of a day to read again.
type dayNotice struct {
	Changed []string  `json:"changed" enum:"log,plan,seen,network" doc:"The first notice names all four."`
	At      time.Time `json:"at" doc:"The server's time."`
}

// changedParts names the parts of a day that differ. If before is nil, it names them all.
func changedParts(before *daywatch.Versions, now daywatch.Versions) (parts []string) {
	note := func(name string, differs bool) {
		if differs {
			parts = append(parts, name)
		}
	}
	note("log", before == nil || before.Log != now.Log)
	note("plan", before == nil || before.Plan != now.Plan)
	note("seen", before == nil || before.Seen != now.Seen)
	note("network", before == nil || before.Network != now.Network)
	return parts
}

// streamDay sends a notice whenever a day changes. It queues nothing, so a slow reader gets fewer
// notices and costs no memory.
func (h *handlers) streamDay(c *api.Call) (any, error) {
	ctx := c.Context()
	if _, err := h.lookup.FindNetwork(ctx, c.Key.Network); err != nil {
		return nil, err
	}
	watch, err := h.watcher.WatchDay(c.Key)
	if err != nil {
		return nil, err
	}
	defer watch.Stop()
	stream, err := c.Stream()
	if err != nil {
		return nil, err
	}
	return nil, h.sendNotices(ctx, watch, stream)
}

// sendNotices also returns if the store fails, so that a stream never looks fresh when it is not.
func (h *handlers) sendNotices(ctx context.Context, watch *daywatch.Watch, stream *api.Stream) error {
	heartbeat := time.NewTicker(h.heartbeat)
	defer heartbeat.Stop()
	var lastSent *daywatch.Versions
	var noticeID uint64
	var recheck <-chan time.Time
	for {
		versions, err := watch.Versions(ctx)
		if err != nil {
			return err
		}
		if parts := changedParts(lastSent, versions); parts != nil {
			noticeID++
			lastSent = &versions
			if err := stream.Send(noticeID, dayNotice{Changed: parts, At: time.Now().UTC()}); err != nil {
				return err
			}
		}
		select {
		case <-watch.Activity:
			time.Sleep(gatherTime)
			recheck = time.After(recheckDelay)
		case <-recheck:
		case <-heartbeat.C:
			if err := stream.Heartbeat(); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

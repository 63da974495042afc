package publisher

import (
	"time"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	// burst is how long changes gather into one notice.
	burst = 250 * time.Millisecond
	// secondLook follows a stir, for a write that was slow to be stored.
	secondLook = time.Second
)

// dayNotice says what to read again.
type dayNotice struct {
	Changed []string  `json:"changed" enum:"log,plan,seen,network" doc:"The first notice names all four."`
	At      time.Time `json:"at" doc:"The server's time."`
}

// changedParts names all the parts if there is no before.
func changedParts(before *store.DayMarks, now store.DayMarks) (parts []string) {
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

// streamDay queues nothing, so a slow reader gets fewer notices and costs no memory.
func (s *Service) streamDay(c *api.Call) (any, error) {
	ctx := c.Context()
	if _, err := api.FindNetwork(ctx, s.store, c.Key.Network); err != nil {
		return nil, err
	}
	watch, err := s.store.WatchDay(c.Key)
	if err != nil {
		return nil, err
	}
	defer watch.Stop()
	stream, err := c.Stream()
	if err != nil {
		return nil, err
	}
	s.streams.Inc()
	defer s.streams.Dec()

	heartbeat := time.NewTicker(s.heartbeat)
	defer heartbeat.Stop()
	var told *store.DayMarks
	var again <-chan time.Time
	for sent := uint64(0); ; {
		// If the store fails the stream ends, so that it never looks fresh when it is not.
		marks, err := watch.Marks(ctx)
		if parts := changedParts(told, marks); err == nil && parts != nil {
			sent++
			told, err = &marks, stream.Send(sent, dayNotice{Changed: parts, At: time.Now().UTC()})
		}
		if err != nil {
			return nil, err
		}
		select {
		case <-watch.Stirred:
			time.Sleep(burst)
			again = time.After(secondLook)
		case <-again:
		case <-heartbeat.C:
			if err := stream.Heartbeat(); err != nil {
				return nil, err
			}
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

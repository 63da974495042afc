// Package whatif shows what some requests would do to a day's plan. Nothing of the question may reach
// the day's log, so the engines run in this process and not in a solver.
package whatif

import (
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/http/api"
)

// plannedAtOnce is how many questions a process works on at a time. The rest wait.
const plannedAtOnce = 2

type handlers struct {
	lookup *api.Lookup
	now    func() time.Time
	// slots holds a value for each question that is being planned.
	slots chan struct{}
}

// Routes returns the one route.
func Routes(lookup *api.Lookup, now func() time.Time) []api.Route {
	h := &handlers{lookup: lookup, now: now, slots: make(chan struct{}, plannedAtOnce)}
	return []api.Route{
		{
			Method:   http.MethodPost,
			Path:     api.DayPath + "/what-if",
			Name:     "what-if",
			Summary:  "See what requests would do to the plan, and store nothing",
			Request:  api.Batch{},
			Response: replan.Outlook{},
			Handle:   h.postWhatIf,
		},
	}
}

func (h *handlers) postWhatIf(c *api.Call) (any, error) {
	ctx := c.Context()
	batch, err := day.ParseRequests(c.Body)
	if err != nil {
		return nil, err
	}
	newest, err := h.lookup.FindNetwork(ctx, c.Key.Network)
	if err != nil {
		return nil, err
	}
	var snapshot *replan.Snapshot
	err = h.lookup.Days.ReadDay(ctx, c.Key, func(log *ledger.Day) error {
		now := h.now()
		network, err := h.lookup.NetworkForChange(ctx, c.Key, log, newest, now)
		if err != nil {
			return err
		}
		if _, err := intake.Admit(log, network.Day, c.Key.Date, batch); err != nil {
			return err
		}
		moment := calendar.Moment{Log: log, Network: network.Day, Date: c.Key.Date, Now: now}
		snapshot = replan.TakeSnapshot(network, c.Key, log, moment.WallClock())
		return nil
	})
	if err != nil {
		return nil, err
	}
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	return planBothWays(ctx, snapshot, batch)
}

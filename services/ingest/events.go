package ingest

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
)

type eventReceipt struct {
	ledger.Event
	api.Receipt
}

type clockBody struct {
	At day.Time `json:"at"`
}

// postClock does to the day's clock what an event at that time would.
func (s *Service) postClock(c *api.Call) (any, error) {
	var body clockBody
	err := api.ReadObject(c.Body, `{"at": "09:30"}`, api.Field{Name: "at", Into: &body.At, Expected: aTime})
	if err != nil {
		return nil, err
	}
	if body.At.IsZero() {
		return nil, api.Fault("at", "is required")
	}
	ctx := c.Context()
	revision, err := s.change(ctx, c.Key, func(log *ledger.Day, network *ledger.Network) (*ledger.Entry, error) {
		at, err := instantOf(network.Clock(c.Key.Date), "at", body.At)
		if err != nil || !at.After(log.Clock) {
			return nil, err
		}
		return &ledger.Entry{Kind: ledger.KindClock, Clock: at.UTC()}, nil
	})
	return api.Receipt{Revision: revision}, err
}

func (s *Service) postEvent(c *api.Call) (any, error) {
	sent, err := parseReport(c.Body)
	if err != nil {
		return nil, err
	}
	if c.Holder.Role == token.Driver && len(sent.Requests) > 0 {
		if err := s.checkOwnRequests(c, sent); err != nil {
			return nil, err
		}
	}
	if err := s.lookup.FindDriver(c.Context(), c.Key, c.ID); err != nil {
		return nil, err
	}
	var event ledger.Event
	var plan ledger.LastPlan
	ctx := c.Context()
	revision, err := s.change(ctx, c.Key, func(log *ledger.Day, network *ledger.Network) (*ledger.Entry, error) {
		if stored, again := log.Event(c.ID, sent.ID); again {
			// The time is not compared: a phone may stamp each try anew.
			if stored.Type != sent.Type || !sameSet(stored.Requests, sent.Requests) {
				return nil, api.Refuse(http.StatusConflict, "this driver already sent a different event with the id %q",
					sent.ID)
			}
			event = stored
			return nil, nil
		}
		if err := sent.checkRequests(log); err != nil {
			return nil, err
		}
		event, err = sent.event(c, network, s.now())
		if err != nil {
			return nil, err
		}
		plan = log.Plan
		return &ledger.Entry{Kind: ledger.KindEvent, Event: &event, Replan: true}, nil
	})
	if err == nil {
		s.awaitPlan(ctx, c.Key, plan.Version, plan.At)
	}
	return eventReceipt{event, api.Receipt{Revision: revision}}, err
}

// checkOwnRequests keeps a driver's token from reporting on a colleague's request. A request that was
// ever theirs passes, since a phone with no signal drives an old tour.
func (s *Service) checkOwnRequests(c *api.Call, sent report) error {
	driver := c.ID
	return s.lookup.ReadDay(c.Context(), c.Key, func(log *ledger.Day, network *ledger.Network) error {
		if _, again := log.Event(driver, sent.ID); again {
			return nil
		}
		clock := network.Clock(c.Key.Date)
		for _, id := range sent.Requests {
			custody, _ := log.Custody(network.Day, clock, id)
			own := slices.ContainsFunc(custody.Trail, func(step ledger.Step) bool { return step.Driver == driver })
			if !own && custody.Driver != "" && custody.Driver != driver {
				return api.Refuse(http.StatusForbidden, "request %q is in another driver's tour; "+
					"a dispatcher can pin it to this driver, or report it for them", id)
			}
		}
		return nil
	})
}

// awaitPlan delays the answer to an event until the plan that came before it in the log has been
// published, so that nobody sees that plan appear after the event.
func (s *Service) awaitPlan(ctx context.Context, key ledger.Key, version uint64, logged time.Time) {
	const patience = 200 * time.Millisecond
	for time.Since(logged).Abs() < patience {
		if stored, err := s.plans.PlanVersion(ctx, key); err != nil || stored >= version {
			return
		}
		time.Sleep(time.Millisecond)
	}
}

func sameSet(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

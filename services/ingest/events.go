package ingest

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

type eventList struct {
	Events []ledger.Event `json:"events"`
}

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
	list := readObject(c.Body, `{"at": "09:30"}`, key{"at", &body.At, aTime})
	if body.At.IsZero() && list.faults == nil {
		list.add("at", "is required")
	}
	if err := list.err(); err != nil {
		return nil, err
	}
	revision, err := s.change(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
		at, err := resolve(network.Clock(c.Key.Date), "at", body.At, time.Time{})
		if err != nil || !at.After(d.Clock) {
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
	if err := api.FindDriver(c.Context(), s.store, c.Key, c.ID); err != nil {
		return nil, err
	}
	var event ledger.Event
	var plan ledger.Plan
	revision, err := s.change(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
		if stored, again := d.Event(c.ID, sent.ID); again {
			// The time is not compared: a phone may stamp each try anew.
			if stored.Type != sent.Type || !sameSet(stored.Requests, sent.Requests) {
				return nil, api.Refuse(http.StatusConflict, "this driver already sent a different event with the id %q",
					sent.ID)
			}
			event = stored
			return nil, nil
		}
		if err := sent.checkRequests(d); err != nil {
			return nil, err
		}
		if event, err = sent.event(c.ID, network, c.Key.Date, s.now(), c.Holder.Admin); err != nil {
			return nil, err
		}
		plan = d.Plan
		return &ledger.Entry{Kind: ledger.KindEvent, Event: &event, Replan: true}, nil
	})
	if err == nil {
		s.awaitPlan(c.Context(), c.Key, plan.Version, plan.At)
	}
	return eventReceipt{event, api.Receipt{Revision: revision}}, err
}

// awaitPlan holds an event's answer while a plan that the log has before it is
// on its way out, so that nobody sees that plan appear after the event.
func (s *Service) awaitPlan(ctx context.Context, key store.Key, version uint64, logged time.Time) {
	const patience = 200 * time.Millisecond
	for time.Since(logged).Abs() < patience {
		if out, err := s.store.PlanVersion(ctx, key); err != nil || out >= version {
			return
		}
		time.Sleep(time.Millisecond)
	}
}

func (s *Service) getEvents(c *api.Call) (any, error) {
	var list eventList
	err := s.store.ReadDay(c.Context(), c.Key, func(d *ledger.Day) error {
		list.Events = d.Events(c.ID)
		return nil
	})
	if err == nil && len(list.Events) == 0 {
		err = api.FindDriver(c.Context(), s.store, c.Key, c.ID)
	}
	return list, err
}

func sameSet(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

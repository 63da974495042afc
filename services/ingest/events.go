package ingest

import (
	"net/http"
	"slices"

	"github.com/labroute/labroute/services/internal/api"
	"github.com/labroute/labroute/services/internal/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

type eventList struct {
	Events []ledger.Event `json:"events"`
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
	_, err = s.change(c.Context(), c.Key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
		if stored, again := d.Event(c.ID, sent.ID); again {
			// The time is not compared: a phone may stamp each try anew.
			if stored.Type != sent.Type || !sameSet(stored.Requests, sent.Requests) {
				return nil, api.Refuse(http.StatusConflict, "this driver already sent a different event with the id %q", sent.ID)
			}
			event = stored
			return nil, nil
		}
		if err := sent.checkRequests(d); err != nil {
			return nil, err
		}
		clock, err := network.On(c.Key.Date, nil).Clock()
		if err != nil {
			return nil, err
		}
		now := s.now()
		at, err := sent.when(clock, now)
		if err != nil {
			return nil, err
		}
		if !c.Holder.Admin && at.After(now) {
			at = now
		}
		event = ledger.Event{ID: sent.ID, Driver: c.ID, Type: sent.Type, Requests: append([]string{}, sent.Requests...), At: at.UTC()}
		return &ledger.Entry{Kind: ledger.KindEvent, Event: &event}, nil
	})
	return event, err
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

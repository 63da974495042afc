package ingest

import (
	"context"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// raiseAlerts logs the alerts that a day calls for. They are sent when that
// entry is dispatched.
func (s *Service) raiseAlerts(ctx context.Context, key store.Key) error {
	_, err := s.store.UpdateDay(ctx, key, func(d *ledger.Day) (*ledger.Entry, error) {
		if d.Len() == 0 && d.LastEvent == 0 {
			return nil, nil
		}
		network, err := s.store.NetworkAt(ctx, key.Network, d.NetworkRevision)
		if err != nil {
			return nil, err
		}
		now := s.now()
		alerts := d.Due(network.Day, network.Clock(key.Date), s.wallClock(d, network, key, now))
		if alerts == nil {
			return nil, nil
		}
		return &ledger.Entry{
			Kind:            ledger.KindAlerts,
			At:              now.UTC(),
			NetworkRevision: d.NetworkRevision,
			Alerts:          alerts,
		}, nil
	})
	return err
}

func (s *Service) sendAlerts(ctx context.Context, key store.Key, alerts []ledger.Alert) error {
	for _, alert := range alerts {
		if err := s.store.PutAlert(ctx, key, alert); err != nil {
			return err
		}
		s.alerts.WithLabelValues(string(alert.Type)).Inc()
	}
	return nil
}

type alertList struct {
	Alerts []ledger.Alert `json:"alerts"`
}

func (s *Service) getAlerts(c *api.Call) (any, error) {
	var list alertList
	err := s.read(c.Context(), c.Key, func(d *ledger.Day, _ *store.Network) error {
		list.Alerts = d.Alerts(0)
		return nil
	})
	return list, err
}

package ingest

import (
	"context"

	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// raiseAlerts logs the alerts that a day calls for. They are sent when that
// entry is dispatched.
func (s *Service) raiseAlerts(ctx context.Context, key ledger.Key) error {
	_, err := s.days.UpdateDay(ctx, key, func(log *ledger.Day) (*ledger.Entry, error) {
		if log.Len() == 0 && log.LastEvent == 0 {
			return nil, nil
		}
		network, err := s.networks.NetworkAt(ctx, key.Network, log.NetworkRevision)
		if err != nil {
			return nil, err
		}
		now := s.now()
		alerts := momentOf(log, network, key, now).AlertsDue()
		if alerts == nil {
			return nil, nil
		}
		return &ledger.Entry{
			Kind:            ledger.KindAlerts,
			At:              now.UTC(),
			NetworkRevision: log.NetworkRevision,
			Alerts:          alerts,
		}, nil
	})
	return err
}

func (s *Service) sendAlerts(ctx context.Context, key ledger.Key, alerts []ledger.Alert) error {
	for _, alert := range alerts {
		if err := s.alerts.PutAlert(ctx, key, alert); err != nil {
			return err
		}
		s.alertsSent.WithLabelValues(string(alert.Type)).Inc()
	}
	return nil
}

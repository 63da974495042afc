package store

import (
	"context"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// Alert is an alert as it is sent.
type Alert struct {
	Format  int    `json:"format"`
	Network string `json:"network"`
	Date    string `json:"date"`
	ledger.Alert
}

// PutAlert sends an alert that a day's log holds. Within two minutes, sending
// it again does nothing.
func (s *Store) PutAlert(ctx context.Context, key Key, alert ledger.Alert) error {
	msg, err := s.encode(
		ctx,
		key.subject(alertsPrefix),
		Alert{Format: format, Network: key.Network, Date: key.Date, Alert: alert},
	)
	if err != nil {
		return err
	}
	_, err = s.publish(ctx, msg, jetstream.WithMsgID(alert.ID))
	return err
}

// ConsumeAlerts calls handle with each alert that is sent, and its JSON. It is a
// work queue, as the package describes.
func (s *Store) ConsumeAlerts(
	ctx context.Context,
	handle func(ctx context.Context, alert *Alert, body []byte) error,
) error {
	q := queue{stream: alertsStream, name: "webhook", workers: 4}
	return s.consume(ctx, q, func(ctx context.Context, msg jetstream.Msg, _ *jetstream.MsgMetadata) error {
		alert := &Alert{}
		if err := s.decode(ctx, msg.Headers(), msg.Data(), alert); err != nil {
			return err
		}
		return handle(ctx, alert, msg.Data())
	})
}

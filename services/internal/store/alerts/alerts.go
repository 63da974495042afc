// Package alerts carries the alerts that days' logs hold to subscribers and to the webhook.
package alerts

import (
	"context"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// workers is how many alerts a process handles at once.
const workers = 4

// Message is an alert as it is sent, with the day that it belongs to.
type Message struct {
	Format  int    `json:"format"`
	Network string `json:"network"`
	Date    string `json:"date"`
	ledger.Alert
}

// Store sends and consumes alerts. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the alerts on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

// PutAlert sends an alert. Sending it again within two minutes does nothing.
func (s *Store) PutAlert(ctx context.Context, key ledger.Key, alert ledger.Alert) error {
	message := Message{Format: broker.Format, Network: key.Network, Date: key.Date, Alert: alert}
	_, err := s.conn.Put(ctx, broker.DaySubject(broker.AlertsPrefix, key), message, jetstream.WithMsgID(alert.ID))
	return err
}

// ConsumeAlerts calls handle with each alert that is sent, and with its JSON. It runs
// a work queue, as [broker.Conn.Consume] describes.
func (s *Store) ConsumeAlerts(
	ctx context.Context,
	handle func(ctx context.Context, alert *Message, body []byte) error,
) error {
	q := broker.WorkQueue{
		Stream:   broker.AlertsStream,
		Consumer: broker.WebhookConsumer,
		Workers:  workers,
		CallsOut: true,
	}
	return s.conn.Consume(ctx, q, func(ctx context.Context, d *broker.Delivery) error {
		alert := &Message{}
		if err := s.conn.Decode(ctx, d.Headers(), d.Data(), alert); err != nil {
			return err
		}
		return handle(ctx, alert, d.Data())
	})
}

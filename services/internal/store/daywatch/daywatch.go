// Package daywatch follows everything about one day, across the streams that hold its
// parts. It uses plain subscriptions, and makes no JetStream consumer.
package daywatch

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// Versions holds a number for each part of a day, which differs once that part
// has changed.
type Versions struct {
	Log     uint64
	Plan    uint64
	Network uint64
	Seen    uint64
}

// Watcher starts watches. It is safe for concurrent use.
type Watcher struct{ conn *broker.Conn }

// New returns a watcher on a connection.
func New(conn *broker.Conn) *Watcher { return &Watcher{conn: conn} }

// Watch follows one day.
type Watch struct {
	// Activity signals that the day may be changing. A write is heard before it is
	// stored, and not at all while NATS is away, so only [Watch.Versions] says what
	// has changed. Signals that are not taken merge into one.
	Activity <-chan struct{}

	conn          *broker.Conn
	key           ledger.Key
	subscriptions []*nats.Subscription
	// seenMarks counts the drivers' seen marks that have been heard.
	seenMarks atomic.Uint64
}

// WatchDay starts a watch, which the caller must stop.
func (w *Watcher) WatchDay(key ledger.Key) (*Watch, error) {
	signal := make(chan struct{}, 1)
	watch := &Watch{Activity: signal, conn: w.conn, key: key}
	seenSubject := broker.DaySubject(broker.SeenPrefix, key) + ".*"
	subjects := []string{
		broker.DaySubject(broker.LogPrefix, key),
		broker.DaySubject(broker.PlansPrefix, key),
		broker.NetworkSubject(key.Network),
		seenSubject,
	}
	for _, subject := range subjects {
		subscription, err := w.conn.NATS.Subscribe(subject, func(*nats.Msg) {
			if subject == seenSubject {
				watch.seenMarks.Add(1)
			}
			select {
			case signal <- struct{}{}:
			default:
			}
		})
		if err != nil {
			watch.Stop()
			return nil, fmt.Errorf("watch a day: %w", err)
		}
		watch.subscriptions = append(watch.subscriptions, subscription)
	}
	return watch, nil
}

// Versions reads where the day stands in the store.
func (w *Watch) Versions(ctx context.Context) (Versions, error) {
	// Seen marks are only counted as they are heard, so each reconnection may have hidden one.
	seenVersion := w.seenMarks.Load() + w.conn.NATS.Stats().Reconnects
	log, err := w.lastSequence(ctx, broker.LogStream, broker.DaySubject(broker.LogPrefix, w.key))
	if err != nil {
		return Versions{}, err
	}
	plan, err := w.lastSequence(ctx, broker.PlansStream, broker.DaySubject(broker.PlansPrefix, w.key))
	if err != nil {
		return Versions{}, err
	}
	network, err := w.lastSequence(ctx, broker.LogStream, broker.NetworkSubject(w.key.Network))
	if err != nil {
		return Versions{}, err
	}
	return Versions{Log: log, Plan: plan, Network: network, Seen: seenVersion}, nil
}

func (w *Watch) lastSequence(ctx context.Context, stream, subject string) (uint64, error) {
	msg, err := w.conn.Last(ctx, stream, subject)
	if err != nil || msg == nil {
		return broker.EmptySubject, err
	}
	return msg.Sequence, nil
}

// Stop ends the watch.
func (w *Watch) Stop() {
	for _, subscription := range w.subscriptions {
		_ = subscription.Unsubscribe() // fails only on a closed connection
	}
}

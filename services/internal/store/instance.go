package store

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
)

// Instance is a day as it stood at one revision, to be planned.
type Instance struct {
	Format          int           `json:"format"`
	Network         string        `json:"network"`
	Date            string        `json:"date"`
	Revision        uint64        `json:"revision"`
	NetworkRevision uint64        `json:"network_revision"`
	Requests        []day.Request `json:"requests"`
}

// Key names the instance's day.
func (i *Instance) Key() Key { return Key{Network: i.Network, Date: i.Date} }

func revisionOf(header nats.Header) uint64 {
	revision, _ := strconv.ParseUint(header.Get(revisionHeader), 10, 64) // without one it is the oldest
	return revision
}

// PutInstance queues an instance in place of an older one of its day. It does
// nothing if the queue holds one as new.
func (s *Store) PutInstance(ctx context.Context, instance *Instance) error {
	instance.Format = format
	subject := instance.Key().subject(instancesPrefix)
	return retry(ctx, func() error {
		old, err := s.last(ctx, instancesStream, subject)
		if err != nil || old != nil && revisionOf(old.Header) >= instance.Revision {
			return err
		}
		msg, err := s.encode(ctx, subject, instance)
		if err != nil {
			return err
		}
		msg.Header.Set(revisionHeader, strconv.FormatUint(instance.Revision, 10))
		return s.replace(ctx, old, msg)
	})
}

// ConsumeInstances calls handle for queued instances, up to workers at once.
// The channel superseded is closed when a newer instance of the same day is
// queued. That is a hint, which may be lost. A handler that gives way to another
// of the same day returns [ErrOutdated]. It is a work queue, as the package
// describes.
func (s *Store) ConsumeInstances(ctx context.Context, workers int, handle func(ctx context.Context, instance *Instance, superseded <-chan struct{}) error) error {
	q := queue{stream: instancesStream, name: "solver", workers: workers}
	return s.consume(ctx, q, func(ctx context.Context, msg jetstream.Msg, _ *jetstream.MsgMetadata) error {
		revision := revisionOf(msg.Headers())
		superseded := make(chan struct{})
		supersede := sync.OnceFunc(func() { close(superseded) })
		sub, err := s.conn.Subscribe(msg.Subject(), func(m *nats.Msg) {
			if revisionOf(m.Header) > revision {
				supersede()
			}
		})
		if err != nil {
			return fmt.Errorf("watch %s: %w", msg.Subject(), err)
		}
		defer func() { _ = sub.Unsubscribe() }() // fails only on a closed connection

		// One that came before the subscription is in the queue. This instance is
		// still solved: under a steady flow of changes there is always a newer one.
		if newest, err := s.last(ctx, instancesStream, msg.Subject()); err != nil {
			return err
		} else if newest != nil && revisionOf(newest.Header) > revision {
			supersede()
		}
		instance := &Instance{}
		if err := s.decode(ctx, msg.Headers(), msg.Data(), instance); errors.Is(err, errObjectGone) {
			return nil // only a newer instance frees it
		} else if err != nil {
			return err
		}
		return handle(ctx, instance, superseded)
	})
}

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

const solverConsumer = "solver"

// Instance is a day as it stood at one revision, to be planned. Solvers read the
// day from its log, so Requests may be nil.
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
func (s *Store) ConsumeInstances(
	ctx context.Context,
	workers int,
	handle func(ctx context.Context, instance *Instance, superseded <-chan struct{}) error,
) error {
	q := queue{stream: instancesStream, name: solverConsumer, workers: workers}
	return s.consume(ctx, q, func(ctx context.Context, msg jetstream.Msg, _ *jetstream.MsgMetadata) error {
		// This instance is solved even if it is superseded already: under a steady
		// flow of changes there is always a newer one.
		superseded, stop, err := s.watchInstances(ctx, msg.Subject(), revisionOf(msg.Headers()))
		if err != nil {
			return err
		}
		defer stop()
		instance := &Instance{}
		if err := s.decode(ctx, msg.Headers(), msg.Data(), instance); errors.Is(err, errObjectGone) {
			return nil // only a newer instance frees it
		} else if err != nil {
			return err
		}
		return handle(ctx, instance, superseded)
	})
}

// watchInstances closes superseded once an instance newer than revision is
// queued on subject, and before it returns if one is there now.
func (s *Store) watchInstances(
	ctx context.Context,
	subject string,
	revision uint64,
) (superseded <-chan struct{}, stop func(), err error) {
	signal := make(chan struct{})
	supersede := sync.OnceFunc(func() { close(signal) })
	sub, err := s.conn.Subscribe(subject, func(m *nats.Msg) {
		if revisionOf(m.Header) > revision {
			supersede()
		}
	})
	if err != nil {
		return nil, nil, fmt.Errorf("watch %s: %w", subject, err)
	}
	stop = func() { _ = sub.Unsubscribe() } // fails only on a closed connection
	newest, err := s.last(ctx, instancesStream, subject)
	if err != nil {
		stop()
		return nil, nil, err
	}
	if newest != nil && revisionOf(newest.Header) > revision {
		supersede()
	}
	return signal, stop, nil
}

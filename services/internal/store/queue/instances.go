// Package queue holds the solvers' work: the instances that ingest queues, and the two
// backlogs on which solvers put the days that they leave for later.
package queue

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// revisionHeader repeats the revision of an instance or a ticket, so that two can be
// compared without decoding them.
const revisionHeader = "Labroute-Revision"

// Store queues and hands out the solvers' work. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the queues on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

// Instance asks for a plan of a day as it stood at one revision. It holds nothing of
// the day itself, which solvers read from the log. Older releases also listed the
// requests here, and that field is ignored.
type Instance struct {
	Format          int    `json:"format"`
	Network         string `json:"network"`
	Date            string `json:"date"`
	Revision        uint64 `json:"revision"`
	NetworkRevision uint64 `json:"network_revision"`
}

// Key names the instance's day.
func (i *Instance) Key() ledger.Key { return ledger.Key{Network: i.Network, Date: i.Date} }

// PutInstance queues an instance in place of an older one of its day. It does
// nothing if the queue holds one that is as new.
func (s *Store) PutInstance(ctx context.Context, instance *Instance) error {
	instance.Format = broker.Format
	subject := broker.DaySubject(broker.InstancesPrefix, instance.Key())
	return broker.RetryOnConflict(ctx, func() error {
		old, err := s.conn.Last(ctx, broker.InstancesStream, subject)
		if err != nil || coversRevision(old, instance.Revision) {
			return err
		}
		return s.replace(ctx, old, subject, instance, instance.Revision)
	})
}

// InstanceHandler works on an instance. The channel superseded is closed when a newer
// instance of the same day is queued. That is a hint, which may be lost. A handler that
// gives way to another of the same day returns [broker.ErrOutdated].
type InstanceHandler func(ctx context.Context, instance *Instance, superseded <-chan struct{}) error

// ConsumeInstances calls handle for queued instances, up to workers at once. It runs
// a work queue, as [broker.Conn.Consume] describes.
func (s *Store) ConsumeInstances(ctx context.Context, workers int, handle InstanceHandler) error {
	q := broker.WorkQueue{Stream: broker.InstancesStream, Consumer: broker.SolverConsumer, Workers: workers}
	return s.conn.Consume(ctx, q, func(ctx context.Context, d *broker.Delivery) error {
		// The instance is solved even if it is superseded already, because under a
		// steady flow of changes there is always a newer one.
		superseded, stop, err := s.watchForNewer(ctx, d.Subject(), revisionOf(d.Headers()))
		if err != nil {
			return err
		}
		defer stop()
		instance := &Instance{}
		err = s.conn.Decode(ctx, d.Headers(), d.Data(), instance)
		if errors.Is(err, broker.ErrObjectGone) {
			return nil // only a newer instance frees the object, so this one is not needed
		}
		if err != nil {
			return err
		}
		return handle(ctx, instance, superseded)
	})
}

// watchForNewer closes superseded once an instance newer than revision is queued on
// subject. If one is there now, it does so before it returns.
func (s *Store) watchForNewer(
	ctx context.Context,
	subject string,
	revision uint64,
) (superseded <-chan struct{}, stop func(), err error) {
	signal := make(chan struct{})
	supersede := sync.OnceFunc(func() { close(signal) })
	subscription, err := s.conn.NATS.Subscribe(subject, func(msg *nats.Msg) {
		if revisionOf(msg.Header) > revision {
			supersede()
		}
	})
	if err != nil {
		return nil, nil, fmt.Errorf("watch %s: %w", subject, err)
	}
	stop = func() { _ = subscription.Unsubscribe() } // fails only on a closed connection
	newest, err := s.conn.Last(ctx, broker.InstancesStream, subject)
	if err != nil {
		stop()
		return nil, nil, err
	}
	if newest != nil && revisionOf(newest.Header) > revision {
		supersede()
	}
	return signal, stop, nil
}

// replace stores work for a revision in place of old, which may be nil.
func (s *Store) replace(
	ctx context.Context,
	old *jetstream.RawStreamMsg,
	subject string,
	work any,
	revision uint64,
) error {
	msg, err := s.conn.Encode(ctx, subject, work)
	if err != nil {
		return err
	}
	msg.Header.Set(revisionHeader, strconv.FormatUint(revision, 10))
	return s.conn.Replace(ctx, old, msg)
}

// coversRevision reports whether msg, which may be nil, is work for this revision or a later one.
func coversRevision(msg *jetstream.RawStreamMsg, revision uint64) bool {
	return msg != nil && revisionOf(msg.Header) >= revision
}

// revisionOf takes a message without the header for older than any other.
func revisionOf(header nats.Header) uint64 {
	revision, _ := strconv.ParseUint(header.Get(revisionHeader), 10, 64)
	return revision
}

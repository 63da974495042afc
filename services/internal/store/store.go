// Package store keeps all that the services share in NATS JetStream: networks,
// days' logs, instances, plans, tours and token hashes. It owns every subject
// and stored format, which docs/integrator/integration.md describes.
//
// Every write is a compare-and-set, so any number of processes may share one
// NATS account. A write that returns nil was acknowledged by JetStream. One
// that fails may have been stored all the same, and is safe to repeat.
//
// Each Consume method is a work queue, which gives a message to one process at
// least once. A message whose handler fails comes back after a growing delay,
// or at once if the context had ended. One that always fails is parked. The
// method returns nil when its context has ended and every handler has returned,
// and an error if its stream has been deleted.
package store

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// ErrNotFound means that nothing is stored under the name asked for.
var ErrNotFound = errors.New("not found")

const (
	// callTimeout bounds one round trip to JetStream.
	callTimeout = 10 * time.Second
	// startPatience is how long Open waits for a server that is still starting.
	startPatience = 5 * time.Second

	// These are the caches' sizes in bytes.
	cachedDays     = 512 << 20
	cachedNetworks = 512 << 20
)

// Options says how to reach NATS.
type Options struct {
	// URL lists servers, with commas between them. It may hold credentials.
	URL string
	// Dial is added to the store's own connection options.
	Dial []nats.Option
	// Replicas is used for streams that do not exist yet. 0 means 1.
	Replicas int
	Logger   *slog.Logger
}

// Store is a connection to the shared state. It is safe for concurrent use.
type Store struct {
	conn    *nats.Conn
	js      jetstream.JetStream
	logger  *slog.Logger
	streams map[string]jetstream.Stream
	objects jetstream.ObjectStore
	// objectGrace is how long a replaced message keeps its object.
	objectGrace time.Duration
	probe       probe

	days     *lru[Key, *cachedDay]
	networks *lru[uint64, *Network]

	tourWatches tourWatches
}

// Open connects and creates the streams that are missing. It leaves the
// settings of existing streams alone. Once open, the store reconnects for as
// long as it takes, and calls fail at once meanwhile.
func Open(ctx context.Context, o Options) (*Store, error) {
	s := &Store{
		logger:      o.Logger,
		objectGrace: objectTimeout,
		days:        newLRU[Key, *cachedDay](cacheBytes(cachedDays)),
		networks:    newLRU[uint64, *Network](cacheBytes(cachedNetworks)),
	}
	for began, tries := time.Now(), 1; ; tries++ {
		err := s.connect(ctx, o)
		if err == nil {
			return s, nil
		}
		s.Close()
		if errors.Is(err, nats.ErrAuthorization) || triedEnough(began, tries) || !pause(ctx, 200*time.Millisecond) {
			return nil, err
		}
	}
}

// Connect opens a plain connection, which creates nothing. It tries once.
func Connect(o Options) (*nats.Conn, error) {
	conn, err := nats.Connect(o.URL, append([]nats.Option{
		nats.Name("labroute"),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(250 * time.Millisecond),
		// A buffered write would be sent long after its caller was told that it failed.
		nats.ReconnectBufSize(-1),
		nats.PingInterval(10 * time.Second),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(
			func(_ *nats.Conn, err error) { o.Logger.Warn("lost NATS; reconnecting", "error", err) },
		),
		nats.ReconnectHandler(func(*nats.Conn) { o.Logger.Info("reconnected to NATS") }),
		nats.ErrorHandler(
			func(_ *nats.Conn, _ *nats.Subscription, err error) { o.Logger.Warn("NATS error", "error", err) },
		),
	}, o.Dial...)...)
	if err != nil {
		return nil, fmt.Errorf("connect to NATS: %w", err)
	}
	return conn, nil
}

func (s *Store) connect(ctx context.Context, o Options) (err error) {
	if s.conn, err = Connect(o); err != nil {
		return err
	}
	s.probe.replicas = max(1, o.Replicas)
	if s.js, err = jetstream.New(s.conn, jetstream.WithDefaultTimeout(callTimeout)); err != nil {
		return err
	}
	err = s.provision(ctx, max(1, o.Replicas))
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		return errors.New("the NATS server has no JetStream: start it with --jetstream")
	}
	return err
}

// Close sends what is pending, such as acknowledgements, and disconnects.
func (s *Store) Close() {
	if s.conn == nil {
		return
	}
	if s.conn.IsConnected() {
		_ = s.conn.FlushTimeout(time.Second) // what is not acknowledged is delivered again
	}
	s.conn.Close()
}

// triedEnough ends the tries at starting. It counts them too, since a single
// call that is lost in a cluster's election outlasts the patience.
func triedEnough(began time.Time, tries int) bool {
	return time.Since(began) > startPatience && tries >= 3
}

// pause sleeps, and reports false if ctx ended first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// Package broker is the plumbing under the store's packages: the connection to
// NATS, the names of streams and subjects, the encoding of messages, and the
// running of work queues. It does not know what any message means.
//
// Writes are compare-and-set, so any number of processes may share one NATS
// account. A write that returns nil was acknowledged by JetStream. A write that
// fails may have been stored all the same, and is safe to repeat.
package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// CallTimeout bounds one round trip to JetStream.
	CallTimeout = 10 * time.Second

	// startTimeout is how long a process waits for a server that is still starting.
	startTimeout = 5 * time.Second
	// minStartTries is the fewest tries at starting. One call that is lost in a
	// cluster's election takes longer than startTimeout, so time alone is no guide.
	minStartTries   = 3
	startRetryDelay = 200 * time.Millisecond
)

// Options says how to reach NATS.
type Options struct {
	// URL lists servers, with commas between them. It may hold credentials.
	URL string
	// Dial is added to the package's own connection options.
	Dial []nats.Option
	// Replicas is used for streams that do not exist yet. The default is 1.
	Replicas int
	// ObjectGrace is how long an object stays after the last message that names it
	// has gone, so that a reader who has begun can finish. The default is 30 s.
	ObjectGrace time.Duration
	Logger      *slog.Logger
}

// Conn is a connection to NATS on which all of labroute's streams exist. It is
// safe for concurrent use. Its fields must not be changed.
type Conn struct {
	NATS      *nats.Conn
	JetStream jetstream.JetStream
	Objects   jetstream.ObjectStore
	Logger    *slog.Logger
	// Replicas and ObjectGrace are those of the [Options], with defaults filled in.
	Replicas    int
	ObjectGrace time.Duration

	streams map[string]jetstream.Stream
}

// Open connects and creates the streams that are missing. It leaves the settings
// of existing streams alone. Once open, the connection reconnects for as long as
// it takes, and calls fail at once in the meantime.
func Open(ctx context.Context, o Options) (*Conn, error) {
	began := time.Now()
	for tries := 1; ; tries++ {
		conn, err := openOnce(ctx, o)
		if err == nil {
			return conn, nil
		}
		if errors.Is(err, nats.ErrAuthorization) || triedEnough(began, tries) {
			return nil, err
		}
		if !Sleep(ctx, startRetryDelay) {
			return nil, err
		}
	}
}

func openOnce(ctx context.Context, o Options) (*Conn, error) {
	plain, err := Connect(o)
	if err != nil {
		return nil, err
	}
	c := &Conn{
		NATS:        plain,
		Logger:      o.Logger,
		Replicas:    max(1, o.Replicas),
		ObjectGrace: cmp.Or(o.ObjectGrace, objectTimeout),
	}
	c.JetStream, err = jetstream.New(plain, jetstream.WithDefaultTimeout(CallTimeout))
	if err == nil {
		err = c.openStreams(ctx)
	}
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		err = errors.New("the NATS server has no JetStream: start it with --jetstream")
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	c.warnIfNotDurable(ctx)
	return c, nil
}

// Connect opens a plain connection, which creates nothing. It tries once.
func Connect(o Options) (*nats.Conn, error) {
	options := []nats.Option{
		nats.Name("labroute"),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(250 * time.Millisecond),
		// A buffered write would be sent long after its caller was told that it failed.
		nats.ReconnectBufSize(-1),
		nats.PingInterval(10 * time.Second),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			o.Logger.Warn("lost NATS; reconnecting", "error", err)
		}),
		nats.ReconnectHandler(func(*nats.Conn) {
			o.Logger.Info("reconnected to NATS")
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			o.Logger.Warn("NATS error", "error", err)
		}),
	}
	conn, err := nats.Connect(o.URL, append(options, o.Dial...)...)
	if err != nil {
		return nil, fmt.Errorf("connect to NATS: %w", err)
	}
	return conn, nil
}

// Close sends what is pending, such as acknowledgements, and disconnects.
func (c *Conn) Close() {
	if c.NATS.IsConnected() {
		_ = c.NATS.FlushTimeout(time.Second) // what is not acknowledged is delivered again
	}
	c.NATS.Close()
}

// triedEnough reports whether to give up on a server that may still be starting.
func triedEnough(began time.Time, tries int) bool {
	return time.Since(began) > startTimeout && tries >= minStartTries
}

// Sleep waits for a duration, and reports false if ctx ended first.
func Sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}

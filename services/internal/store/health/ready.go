// Package health says whether the streams take writes, and how much work waits in them.
package health

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	probeSubject = "labroute.probe"
	// probeBytes is the size of a small real write. A store with less room than that
	// counts as full.
	probeBytes = 4 << 10
	// probeValidFor is how long one write vouches for the store. Anyone may ask for
	// readiness, and each write is a sync to disk.
	probeValidFor = time.Second
)

// Checker measures the streams. It is safe for concurrent use.
type Checker struct {
	conn *broker.Conn
	// lastProbe is when the last probe that succeeded began, or nil.
	lastProbe atomic.Pointer[time.Time]
}

// New returns a checker on a connection.
func New(conn *broker.Conn) *Checker { return &Checker{conn: conn} }

// Ready returns nil if every stream answers and has room, and a write was stored
// within the last second.
func (c *Checker) Ready(ctx context.Context) error {
	for _, name := range c.conn.StreamNames() {
		info, err := c.conn.StreamInfo(ctx, name)
		if err == nil {
			err = Writable(info)
		}
		if err != nil {
			return fmt.Errorf("stream %s: %w", name, err)
		}
	}
	if last := c.lastProbe.Load(); last != nil && time.Since(*last) < probeValidFor {
		return nil
	}
	began := time.Now()
	if err := c.writeProbe(ctx); err != nil {
		return fmt.Errorf("the store takes no writes: %w", err)
	}
	c.lastProbe.Store(&began)
	return nil
}

func (c *Checker) writeProbe(ctx context.Context) error {
	msg := &nats.Msg{
		Subject: probeSubject,
		Header:  nats.Header{broker.FormatHeader: {strconv.Itoa(broker.Format)}},
		Data:    fmt.Appendf(nil, "%-*s", probeBytes, `{"format":1}`), // padded with spaces
	}
	_, err := c.conn.Publish(ctx, msg, jetstream.WithRetryAttempts(0))
	if !errors.Is(err, jetstream.ErrNoStreamResponse) {
		return err
	}
	// The stream is made here and not at the start, since a full store must not prevent a start.
	config := jetstream.StreamConfig{
		Name:     broker.ProbeStream,
		Subjects: []string{probeSubject},
		MaxMsgs:  1,
		Replicas: c.conn.Replicas,
	}
	if _, err := c.conn.JetStream.CreateStream(ctx, config); err != nil {
		return err
	}
	_, err = c.conn.Publish(ctx, msg)
	return err
}

// Writable returns why a stream's own state and limits make it refuse writes, or nil.
func Writable(info *jetstream.StreamInfo) error {
	config := info.Config
	atByteLimit := config.MaxBytes > 0 && int64(info.State.Bytes)+probeBytes > config.MaxBytes
	atMessageLimit := config.MaxMsgs > 0 && int64(info.State.Msgs) >= config.MaxMsgs
	switch {
	case config.Sealed:
		return errors.New("it is sealed")
	case (atByteLimit || atMessageLimit) && config.Discard == jetstream.DiscardNew:
		return errors.New("it has reached its limit")
	case config.Replicas > 1 && info.Cluster != nil && info.Cluster.Leader == "":
		return errors.New("it has no leader")
	}
	return nil
}

package store

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	probeStream  = "LABROUTE_PROBE"
	probeSubject = "labroute.probe"
	// probeSize is that of a small write, so that a store with room only for
	// crumbs counts as full.
	probeSize = 4 << 10
	// probeLasts is how long one write vouches for the store. Anyone may ask for
	// readiness, and each write is a sync to disk.
	probeLasts = time.Second
)

// probe is the write that shows whether the store takes writes.
type probe struct {
	replicas int
	passed   atomic.Pointer[time.Time]
}

// Ready returns nil if every stream answers and has room, and a write was stored
// within the last second.
func (s *Store) Ready(ctx context.Context) error {
	for name := range s.streams {
		stream, err := s.js.Stream(ctx, name)
		if err == nil {
			err = Writable(stream.CachedInfo())
		}
		if err != nil {
			return fmt.Errorf("stream %s: %w", name, err)
		}
	}
	if last := s.probe.passed.Load(); last != nil && time.Since(*last) < probeLasts {
		return nil
	}
	began := time.Now()
	msg := &nats.Msg{Subject: probeSubject, Data: fmt.Appendf(nil, "%-*s", probeSize, `{"format":1}`)}
	msg.Header = nats.Header{formatHeader: {fmt.Sprint(format)}}
	_, err := s.publish(ctx, msg, jetstream.WithRetryAttempts(0))
	if errors.Is(err, jetstream.ErrNoStreamResponse) {
		// Made here and not at the start, which a full store must not prevent.
		config := jetstream.StreamConfig{
			Name:     probeStream,
			Subjects: []string{probeSubject},
			MaxMsgs:  1,
			Replicas: s.probe.replicas,
		}
		if _, err = s.js.CreateStream(ctx, config); err == nil {
			_, err = s.publish(ctx, msg)
		}
	}
	if err != nil {
		return fmt.Errorf("the store takes no writes: %w", err)
	}
	s.probe.passed.Store(&began)
	return nil
}

// Writable returns why a stream's own state and limits make it refuse writes, or nil.
func Writable(info *jetstream.StreamInfo) error {
	c, state := info.Config, info.State
	full := c.MaxBytes > 0 && int64(state.Bytes)+probeSize > c.MaxBytes ||
		c.MaxMsgs > 0 && int64(state.Msgs) >= c.MaxMsgs
	switch {
	case c.Sealed:
		return errors.New("it is sealed")
	case full && c.Discard == jetstream.DiscardNew:
		return errors.New("it has reached its limit")
	case c.Replicas > 1 && info.Cluster != nil && info.Cluster.Leader == "":
		return errors.New("it has no leader")
	}
	return nil
}

package store

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const objectsStream = "OBJ_" + objectsBucket

var ownStream = regexp.MustCompile(`^(OBJ_|KV_)?LABROUTE_[A-Z0-9_]+$`)

// Owns reports whether a stream of this name is labroute's.
func Owns(stream string) bool { return ownStream.MatchString(stream) }

// Streams lists labroute's streams that hold data, whichever release made them.
// What a message was made from, or names, lies in a later stream of the list. So
// a copy that takes them in order, while services write, has no loose end.
func Streams(ctx context.Context, js jetstream.JetStream) ([]*jetstream.StreamInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	// By name: a cluster leaves a stream that does not answer out of a list of details.
	names := js.StreamNames(ctx)
	var own []string
	for name := range names.Name() {
		if Owns(name) && name != probeStream {
			own = append(own, name)
		}
	}
	if err := names.Err(); err != nil {
		return nil, err
	}
	var streams []*jetstream.StreamInfo
	for _, name := range own {
		stream, err := js.Stream(ctx, name)
		if err != nil {
			return nil, err
		}
		streams = append(streams, stream.CachedInfo())
	}
	rank := func(info *jetstream.StreamInfo) int {
		if info.Config.Retention == jetstream.WorkQueuePolicy {
			// In the order that work is handed on, and before all the rest.
			return slices.Index([]string{instancesStream, Drafts.stream, Refinements.stream}, info.Config.Name) - 10
		}
		return slices.Index([]string{seenStream, toursStream, plansStream, logStream, objectsStream}, info.Config.Name)
	}
	slices.SortStableFunc(streams, func(a, b *jetstream.StreamInfo) int { return rank(a) - rank(b) })
	return streams, nil
}

// Walk calls visit, in order, with each message of a stream beyond sequence
// after. It covers at least those stored before the call. One that is replaced
// on the way is seen as it was or as it is.
func Walk(
	ctx context.Context,
	js jetstream.JetStream,
	name string,
	after uint64,
	visit func(*jetstream.RawStreamMsg) error,
) error {
	stream, err := js.Stream(ctx, name)
	if err != nil {
		return err
	}
	info := stream.CachedInfo()
	// For this handle alone. A direct get adds headers, and a replica that lags may answer it.
	info.Config.AllowDirect = false
	queue := info.Config.Retention == jetstream.WorkQueuePolicy
	last := info.State.LastSeq
	replaces := info.Config.MaxMsgsPerSubject > 0 || info.Config.AllowRollup
	// A work queue allows no second consumer.
	if few := min(info.State.Msgs, last-after) < 32; !queue && !few {
		done, err := walkQuickly(
			ctx,
			stream,
			&after,
			visit,
			func(pending uint64) bool { return after >= last && (pending == 0 || !replaces) },
		)
		if done || err != nil {
			return err
		}
	}
	for replaces || after < last {
		msg, err := next(ctx, stream, after, ">")
		if msg == nil {
			return err
		}
		if err := visit(msg); err != nil {
			return err
		}
		after = msg.Sequence
	}
	return nil
}

// walkQuickly reads through a consumer, moving *after on, until enough says so or
// nothing more comes. It reports which.
func walkQuickly(
	ctx context.Context,
	stream jetstream.Stream,
	after *uint64,
	visit func(*jetstream.RawStreamMsg) error,
	enough func(pending uint64) bool,
) (bool, error) {
	consumer, err := stream.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       *after + 1,
		InactiveThreshold: 30 * time.Second,
		MaxResetAttempts:  3,
	})
	if err != nil {
		return false, err
	}
	messages, err := consumer.Messages(jetstream.PullMaxBytes(8 << 20))
	if err != nil {
		return false, err
	}
	defer messages.Stop()
	for ctx.Err() == nil {
		msg, err := messages.Next(jetstream.NextMaxWait(callTimeout))
		if errors.Is(err, nats.ErrTimeout) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		meta, err := msg.Metadata()
		if err != nil {
			return false, err
		}
		*after = meta.Sequence.Stream
		if err := visit(
			&jetstream.RawStreamMsg{
				Subject:  msg.Subject(),
				Sequence: *after,
				Header:   msg.Headers(),
				Data:     msg.Data(),
				Time:     meta.Timestamp,
			},
		); err != nil {
			return false, err
		}
		if done := enough(meta.NumPending); done || meta.NumPending == 0 {
			return done, nil
		}
	}
	return false, ctx.Err()
}

// next returns the first message beyond sequence after that matches filter, or nil.
func next(ctx context.Context, stream jetstream.Stream, after uint64, filter string) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	msg, err := stream.GetMsg(ctx, after+1, jetstream.WithGetMsgSubject(filter))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	}
	return msg, err
}

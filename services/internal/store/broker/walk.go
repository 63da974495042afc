package broker

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

var ownStreamName = regexp.MustCompile(`^(OBJ_|KV_)?LABROUTE_[A-Z0-9_]+$`)

// Owns reports whether a stream of this name is labroute's.
func Owns(stream string) bool { return ownStreamName.MatchString(stream) }

// Streams lists labroute's streams that hold data, whichever release made them.
//
// Whatever a message names, or was made from, lies in a later stream of the list. A
// copy that takes the streams in this order, while services write, therefore holds
// nothing that names something missing.
func Streams(ctx context.Context, js jetstream.JetStream) ([]*jetstream.StreamInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	// Ask for names, as a cluster leaves a stream that does not answer out of a list of details.
	names := js.StreamNames(ctx)
	var own []string
	for name := range names.Name() {
		if Owns(name) && name != ProbeStream {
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
	slices.SortStableFunc(streams, func(a, b *jetstream.StreamInfo) int { return copyRank(a) - copyRank(b) })
	return streams, nil
}

// copyRank orders [Streams]. Work queues come first, in the order that work is handed
// on. In each of the two groups, the streams that are not listed come first.
func copyRank(info *jetstream.StreamInfo) int {
	workQueues := []string{InstancesStream, DraftsStream, RefinementsStream}
	others := []string{SeenStream, ToursStream, PlansStream, LogStream, ObjectsStream}
	if info.Config.Retention == jetstream.WorkQueuePolicy {
		return slices.Index(workQueues, info.Config.Name)
	}
	return len(workQueues) + 1 + slices.Index(others, info.Config.Name)
}

// minMessagesForConsumer is the fewest messages for which a walk sets up a consumer.
const minMessagesForConsumer = 32

// Walk calls visit, in order, with each message of a stream beyond the sequence
// after. It covers at least those stored before the call. A message that is replaced
// during the walk is seen in its old form or in its new one.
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
	// This changes only our handle. A direct get adds headers, and a replica that lags may answer it.
	info.Config.AllowDirect = false
	w := &walk{
		stream:   stream,
		visit:    visit,
		position: after,
		last:     info.State.LastSeq,
		replaces: info.Config.MaxMsgsPerSubject > 0 || info.Config.AllowRollup,
	}

	// A work queue allows no second consumer.
	isWorkQueue := info.Config.Retention == jetstream.WorkQueuePolicy
	if !isWorkQueue && min(info.State.Msgs, w.last-after) >= minMessagesForConsumer {
		done, err := w.throughConsumer(ctx)
		if done || err != nil {
			return err
		}
	}
	return w.oneByOne(ctx)
}

// walk is the state of one call of [Walk].
type walk struct {
	stream jetstream.Stream
	visit  func(*jetstream.RawStreamMsg) error
	// position is the sequence up to which messages have been visited.
	position uint64
	// last is the stream's last sequence when the walk began.
	last uint64
	// replaces says that a new message can remove an old one. The walk must then go
	// on to the stream's present end, or it could miss both.
	replaces bool
}

// throughConsumer reads in bulk until the walk is done or nothing more comes.
func (w *walk) throughConsumer(ctx context.Context) (done bool, err error) {
	consumer, err := w.stream.OrderedConsumer(ctx, jetstream.OrderedConsumerConfig{
		DeliverPolicy:     jetstream.DeliverByStartSequencePolicy,
		OptStartSeq:       w.position + 1,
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
		msg, err := messages.Next(jetstream.NextMaxWait(CallTimeout))
		if errors.Is(err, nats.ErrTimeout) {
			return false, nil
		}
		if err != nil {
			return false, err
		}
		meta, err := msg.Metadata()
		if err != nil {
			return false, err
		}
		w.position = meta.Sequence.Stream
		raw := &jetstream.RawStreamMsg{
			Subject:  msg.Subject(),
			Sequence: w.position,
			Header:   msg.Headers(),
			Data:     msg.Data(),
			Time:     meta.Timestamp,
		}
		if err := w.visit(raw); err != nil {
			return false, err
		}
		reachedLast := w.position >= w.last
		if meta.NumPending == 0 || reachedLast && !w.replaces {
			return reachedLast, nil
		}
	}
	return false, ctx.Err()
}

// oneByOne finishes the walk with a round trip for each message.
func (w *walk) oneByOne(ctx context.Context) error {
	for w.replaces || w.position < w.last {
		msg, err := Next(ctx, w.stream, w.position, ">")
		if err != nil || msg == nil {
			return err
		}
		if err := w.visit(msg); err != nil {
			return err
		}
		w.position = msg.Sequence
	}
	return nil
}

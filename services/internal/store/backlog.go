package store

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Backlog is a work queue on which solvers put what they leave for later, so
// that the instances' own queue holds nothing slow. It has one ticket to a day.
type Backlog struct{ stream, prefix string }

var (
	// Drafts holds the days that wait for their first plan.
	Drafts = Backlog{"LABROUTE_DRAFTS", "labroute.drafts."}
	// Refinements holds the days that have a plan, and wait for a final one.
	Refinements = Backlog{"LABROUTE_REFINEMENTS", "labroute.refinements."}

	// backlogs is in the order that a day passes through them.
	backlogs = []Backlog{Drafts, Refinements}
)

func init() {
	for _, b := range backlogs {
		streamConfigs = append(streamConfigs, jetstream.StreamConfig{
			Name:              b.stream,
			Subjects:          []string{b.prefix + ">"},
			Retention:         jetstream.WorkQueuePolicy,
			MaxMsgsPerSubject: 1,
		})
	}
}

// Ticket is a day's place in a backlog. Its holder plans the day as it then
// stands in the log.
type Ticket struct {
	Format  int    `json:"format"`
	Network string `json:"network"`
	Date    string `json:"date"`
	// Revision is that of the instance that was put off.
	Revision uint64 `json:"revision"`
	// Begun is set once a quick plan is out.
	Begun *Begun `json:"begun,omitempty"`
	// QueuedAt is set on a ticket that is delivered.
	QueuedAt time.Time `json:"-"`
}

// Begun is how a day stood before a quick plan, which its log no longer shows.
type Begun struct {
	// Version is the quick plan's.
	Version uint64 `json:"version"`
	// First says that the day had no tours. The others are the [Snapshot]'s.
	First     bool `json:"first,omitempty"`
	Steady    bool `json:"steady,omitempty"`
	Unchanged bool `json:"unchanged,omitempty"`
}

// Key names the ticket's day.
func (t *Ticket) Key() Key { return Key{Network: t.Network, Date: t.Date} }

// PutTicket makes sure that a solver takes up the day after this call. A ticket
// that no solver has been given yet stays, or a day that changes often would
// for ever go to the back of the queue.
func (s *Store) PutTicket(ctx context.Context, b Backlog, ticket *Ticket) error {
	ticket.Format = format
	subject := ticket.Key().subject(b.prefix)
	return retry(ctx, func() error {
		old, err := s.last(ctx, b.stream, subject)
		if err != nil || old != nil && revisionOf(old.Header) >= ticket.Revision {
			return err
		}
		if old != nil {
			if info, err := s.consumerInfo(
				ctx,
				b.stream,
				solverConsumer,
			); err != nil ||
				old.Sequence > info.Delivered.Stream {
				return err
			}
		}
		msg, err := s.encode(ctx, subject, ticket)
		if err != nil {
			return err
		}
		msg.Header.Set(revisionHeader, strconv.FormatUint(ticket.Revision, 10))
		return s.replace(ctx, old, msg)
	})
}

// Ticketed reports whether a backlog holds the day for this revision or a later one.
func (s *Store) Ticketed(ctx context.Context, key Key, revision uint64) (bool, error) {
	for _, b := range backlogs {
		msg, err := s.last(ctx, b.stream, key.subject(b.prefix))
		if err != nil || msg != nil && revisionOf(msg.Header) >= revision {
			return err == nil, err
		}
	}
	return false, nil
}

// Depth counts a backlog's tickets that wait, and those that solvers hold.
func (s *Store) Depth(ctx context.Context, b Backlog) (waiting, held int, err error) {
	info, err := s.consumerInfo(ctx, b.stream, solverConsumer)
	if err != nil {
		return 0, 0, err
	}
	return int(info.NumPending), info.NumAckPending, nil
}

// consumerInfo takes a consumer that does not exist yet for one that has been given nothing.
func (s *Store) consumerInfo(ctx context.Context, stream, name string) (*jetstream.ConsumerInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	consumer, err := s.js.Consumer(ctx, stream, name)
	if errors.Is(err, jetstream.ErrConsumerNotFound) {
		return &jetstream.ConsumerInfo{}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read the queue %s: %w", stream, err)
	}
	return consumer.CachedInfo(), nil
}

// ConsumeTickets is [Store.ConsumeInstances] for a backlog.
func (s *Store) ConsumeTickets(
	ctx context.Context,
	b Backlog,
	workers int,
	handle func(ctx context.Context, ticket *Ticket, superseded <-chan struct{}) error,
) error {
	q := queue{stream: b.stream, name: solverConsumer, workers: workers}
	return s.consume(ctx, q, func(ctx context.Context, msg jetstream.Msg, meta *jetstream.MsgMetadata) error {
		ticket := &Ticket{QueuedAt: meta.Timestamp}
		if err := s.decode(ctx, msg.Headers(), msg.Data(), ticket); err != nil {
			return err
		}
		superseded, stop, err := s.watchInstances(ctx, ticket.Key().subject(instancesPrefix), ticket.Revision)
		if err != nil {
			return err
		}
		defer stop()
		return handle(ctx, ticket, superseded)
	})
}

package broker

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
)

// Why a message was parked.
const (
	CauseFailed   = "failed"
	CausePanicked = "panicked"
	CauseCrashed  = "crashed"
	// CauseUnreadable is that of a parked message whose own record cannot be read.
	CauseUnreadable = "unreadable"
)

// maxErrorBytes bounds the text that is kept of a failure.
const maxErrorBytes = 2000

// Parked describes a message that was taken off its work queue because it
// always failed.
type Parked struct {
	ID       uint64    `json:"id,omitempty"`
	Stream   string    `json:"stream" doc:"The stream that it was taken from."`
	Consumer string    `json:"consumer"`
	Subject  string    `json:"subject"`
	Sequence uint64    `json:"sequence" doc:"Its place in that stream."`
	StoredAt time.Time `json:"stored_at"`
	ParkedAt time.Time `json:"parked_at"`
	Cause    string    `json:"cause" enum:"failed,panicked,crashed,unreadable"`
	Error    string    `json:"error" doc:"Its last failure."`
}

// Queue names the work queue for people: "log" for LABROUTE_LOG.
func (p Parked) Queue() string { return ShortName(p.Stream) }

// ParkedRecord is what is stored of a parked message. It holds the whole message,
// because a work queue deletes its own copy.
type ParkedRecord struct {
	Format int `json:"format"`
	Parked
	Header nats.Header `json:"header,omitempty"`
	Data   []byte      `json:"data"`
}

// park stores a copy of a message. Calling it again for the same message stores no second copy.
func (c *Conn) park(ctx context.Context, q WorkQueue, d *Delivery, cause, failure string) error {
	record := ParkedRecord{
		Format: Format,
		Header: d.Headers(),
		Data:   d.Data(),
		Parked: Parked{
			Stream:   q.Stream,
			Consumer: q.Consumer,
			Subject:  d.Subject(),
			Sequence: d.Meta.Sequence.Stream,
			StoredAt: d.Meta.Timestamp.UTC(),
			ParkedAt: time.Now().UTC(),
			Cause:    cause,
			Error:    failure[:min(len(failure), maxErrorBytes)],
		},
	}
	id, err := c.putParkedOnce(ctx, ParkedPrefix+d.id, record)
	if err == nil && q.OnParked != nil {
		// The message is safe now, so only an outage is worth holding the queue up for.
		if hookErr := q.OnParked(ctx, d, id); isOutage(hookErr) {
			err = hookErr
		}
	}
	if err != nil {
		return fmt.Errorf("park a message that %s (%s): %w", cause, failure, err)
	}
	c.Logger.Error(`parked a message that always fails; see "labroute parked list"`,
		"id", id, "subject", d.Subject(), "cause", cause, "error", failure)
	c.forgetTries(ctx, d.id)
	return nil
}

// putParkedOnce stores a record unless the subject has one, and returns the id of
// the one that it then has.
func (c *Conn) putParkedOnce(ctx context.Context, subject string, record ParkedRecord) (uint64, error) {
	id, err := c.Append(ctx, subject, EmptySubject, record)
	if !errors.Is(err, ErrConflict) {
		return id, err
	}
	earlier, err := c.Last(ctx, ParkedStream, subject)
	if err != nil {
		return 0, err
	}
	if earlier == nil {
		return 0, ErrConflict // the other write is not readable yet
	}
	return earlier.Sequence, nil
}

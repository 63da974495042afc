// Package submissions hands out the batches of requests that lab systems publish
// over NATS, and stores a receipt for each.
package submissions

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// Submission is a message that a lab system published on a request subject.
// Nothing in it has been checked.
type Submission struct {
	// Key is the zero Key if the subject does not name a network and a date.
	Key  ledger.Key
	Body []byte
	// Origin is the same on every delivery of this message, and on no other message.
	Origin string
}

// Verdict is the answer to a submission, which is what HTTP would have answered.
type Verdict struct {
	Status int `json:"status"`
	Body   any `json:"body"`
}

// receipt is a verdict as it is stored.
type receipt struct {
	Format int `json:"format"`
	// Sequence is the one that JetStream's acknowledgement gave the sender.
	Sequence  uint64 `json:"sequence"`
	MessageID string `json:"message_id,omitempty"`
	Verdict
}

// Store consumes submissions. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the submissions on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

// ConsumeSubmissions calls handle for each submission. It takes one at a time across
// all processes, in the order published, so that an amendment never overtakes what it
// amends. The verdict is stored on the matching receipt subject before the submission
// is deleted. It runs a work queue, as [broker.Conn.Consume] describes.
func (s *Store) ConsumeSubmissions(
	ctx context.Context,
	handle func(context.Context, Submission) (Verdict, error),
) error {
	q := broker.WorkQueue{
		Stream:   broker.RequestsStream,
		Consumer: broker.IngestConsumer,
		Workers:  1,
		InOrder:  true,
		OnParked: s.answerParked,
	}
	return s.conn.Consume(ctx, q, func(ctx context.Context, d *broker.Delivery) error {
		submission := Submission{Body: d.Data(), Origin: originOf(d)}
		if key, ok := broker.ParseDaySubject(broker.RequestsPrefix, d.Subject()); ok {
			submission.Key = key
		}
		verdict, err := handle(ctx, submission)
		if err != nil {
			return err
		}
		return s.putReceipt(ctx, d, submission.Origin, verdict)
	})
}

func originOf(d *broker.Delivery) string {
	return fmt.Sprintf("nats-%d-%d", d.Meta.Sequence.Stream, d.Meta.Timestamp.UnixNano())
}

// answerParked tells the sender that a submission is parked. A replay that
// succeeds gives the submission a second receipt.
func (s *Store) answerParked(ctx context.Context, d *broker.Delivery, parkedID uint64) error {
	const (
		status = http.StatusInternalServerError
		detail = "the server keeps failing on this message, and has parked it as %d for its operator to replay"
	)
	problem := map[string]any{
		"type":   "about:blank",
		"title":  http.StatusText(status),
		"status": status,
		"detail": fmt.Sprintf(detail, parkedID),
	}
	receiptID := fmt.Sprint(originOf(d), "-parked-", parkedID)
	return s.putReceipt(ctx, d, receiptID, Verdict{Status: status, Body: problem})
}

// putReceipt stores a verdict. JetStream drops a second one with the same receiptID.
func (s *Store) putReceipt(ctx context.Context, d *broker.Delivery, receiptID string, verdict Verdict) error {
	stored := receipt{
		Format:    broker.Format,
		Sequence:  d.Meta.Sequence.Stream,
		MessageID: d.Headers().Get(jetstream.MsgIDHeader),
		Verdict:   verdict,
	}
	_, err := s.conn.Put(ctx, receiptSubject(d.Subject()), stored, jetstream.WithMsgID(receiptID))
	return err
}

// receiptSubject mirrors a request subject. A sender's subject can hold wildcards, or
// be too long to publish on with a reply. Such a subject is not mirrored, because a
// receipt that could never be stored would block the queue.
func receiptSubject(requestSubject string) string {
	const maxTailBytes = 1000
	tail := strings.TrimPrefix(requestSubject, broker.RequestsPrefix)
	if len(tail) > maxTailBytes || strings.ContainsAny(tail, "*>") {
		tail = "malformed"
	}
	return broker.ReceiptsPrefix + tail
}

package store

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// Submission is a message that a lab system published on a request subject.
// Nothing in it has been checked.
type Submission struct {
	// Key is the zero Key if the subject does not name a network and a date.
	Key  Key
	Body []byte
	// Origin is the same on every delivery of this message, and on no other.
	Origin string
}

// Verdict is the answer to a submission: what HTTP would have answered.
type Verdict struct {
	Status int `json:"status"`
	Body   any `json:"body"`
}

type receiptRecord struct {
	Format int `json:"format"`
	// Sequence is the one that JetStream's acknowledgement gave the sender.
	Sequence  uint64 `json:"sequence"`
	MessageID string `json:"message_id,omitempty"`
	Verdict
}

// ConsumeSubmissions calls handle for each submission, one at a time across
// all processes and in the order published, so that an amendment never
// overtakes what it amends. The verdict is stored on the matching receipt
// subject before the submission is deleted. Otherwise it is a work queue, as
// the package describes.
func (s *Store) ConsumeSubmissions(
	ctx context.Context,
	handle func(context.Context, Submission) (Verdict, error),
) error {
	q := queue{stream: requestsStream, name: "ingest", workers: 1, inOrder: true, onParked: s.answerParked}
	return s.consume(ctx, q, func(ctx context.Context, msg jetstream.Msg, meta *jetstream.MsgMetadata) error {
		submission := Submission{Body: msg.Data(), Origin: originOf(meta)}
		if key, ok := parseKey(msg.Subject(), requestsPrefix); ok {
			submission.Key = key
		}
		verdict, err := handle(ctx, submission)
		if err != nil {
			return err
		}
		return s.putReceipt(ctx, msg, meta, submission.Origin, verdict)
	})
}

func originOf(meta *jetstream.MsgMetadata) string {
	return fmt.Sprintf("nats-%d-%d", meta.Sequence.Stream, meta.Timestamp.UnixNano())
}

// answerParked tells the sender that a submission is parked. A replay that
// succeeds gives it a second receipt.
func (s *Store) answerParked(ctx context.Context, d *delivery, id uint64) error {
	const status = http.StatusInternalServerError
	return s.putReceipt(
		ctx,
		d,
		d.meta,
		fmt.Sprint(originOf(d.meta), "-parked-", id),
		Verdict{Status: status, Body: map[string]any{
			"type":   "about:blank",
			"title":  http.StatusText(status),
			"status": status,
			"detail": fmt.Sprintf(
				"the server keeps failing on this message, and has parked it as %d for its operator to replay", id),
		}},
	)
}

// putReceipt stores a verdict. JetStream drops a repeat of receiptID.
func (s *Store) putReceipt(
	ctx context.Context,
	msg jetstream.Msg,
	meta *jetstream.MsgMetadata,
	receiptID string,
	verdict Verdict,
) error {
	receipt, err := s.encode(ctx, receiptSubject(msg.Subject()), receiptRecord{
		Format:    format,
		Sequence:  meta.Sequence.Stream,
		MessageID: msg.Headers().Get(jetstream.MsgIDHeader),
		Verdict:   verdict,
	})
	if err != nil {
		return err
	}
	_, err = s.publish(ctx, receipt, jetstream.WithMsgID(receiptID))
	return err
}

// receiptSubject mirrors a request subject. A sender's subject can be too long
// to publish on with a reply, or hold wildcards; a receipt that could never be
// stored would block the queue.
func receiptSubject(requestSubject string) string {
	const longest = 1000
	tail := strings.TrimPrefix(requestSubject, requestsPrefix)
	if len(tail) > longest || strings.ContainsAny(tail, "*>") {
		tail = "malformed"
	}
	return receiptsPrefix + tail
}

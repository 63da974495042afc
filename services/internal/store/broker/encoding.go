package broker

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go"
)

// Format is the version of every stored message that this release writes, and
// the only one that it reads.
const Format = 1

const (
	// FormatHeader holds a message's [Format].
	FormatHeader = "Labroute-Format"
	// ObjectHeader names the object that holds the body of a message too big for NATS.
	ObjectHeader = "Labroute-Object"

	// headerRoom is kept free in a message for its headers and subject.
	headerRoom = 8 << 10
	// maxInlineBytes is the largest body that travels in its own message.
	maxInlineBytes = 1<<20 - headerRoom
)

// Encode makes a message of value's JSON. If that is too big for NATS it goes to
// the object store, and the message names it.
func (c *Conn) Encode(ctx context.Context, subject string, value any) (*nats.Msg, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	msg := &nats.Msg{Subject: subject, Data: data, Header: nats.Header{FormatHeader: {strconv.Itoa(Format)}}}
	if int64(len(data)) <= min(maxInlineBytes, c.NATS.MaxPayload()-headerRoom) {
		return msg, nil
	}
	name, err := c.PutObject(ctx, data)
	if err != nil {
		return nil, err
	}
	msg.Header.Set(ObjectHeader, name)
	msg.Data = fmt.Appendf(nil, `{"format":%d,"object":%q}`, Format, name)
	return msg, nil
}

// Decode reads a message that [Conn.Encode] made. It ignores the fields that into
// lacks. A message of another format, or a damaged one, is [ErrUnreadable].
func (c *Conn) Decode(ctx context.Context, header nats.Header, data []byte, into any) error {
	if got := header.Get(FormatHeader); got != strconv.Itoa(Format) {
		return fmt.Errorf("%w: its format is %q and this release reads %d", ErrUnreadable, got, Format)
	}
	if name := header.Get(ObjectHeader); name != "" {
		object, err := c.Object(ctx, name)
		if err != nil {
			return err
		}
		data = object
	}
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return nil
}

package backup

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/s2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats-server/v2/server/archive"
	"github.com/nats-io/nats.go"
)

func (s *stream) state() server.StreamState {
	state := server.StreamState{Msgs: s.Messages, FirstSeq: s.First, LastSeq: s.Last, Consumers: len(s.Consumers)}
	if s.Messages == 0 && s.Last > 0 {
		state.FirstSeq = s.Last + 1
	}
	return state
}

// writeSnapshot writes a stream as NATS would have: its state, its consumers,
// its messages, and an empty entry.
func (a *Archive) writeSnapshot(w io.Writer, s *stream) error {
	packed := s2.NewWriter(w, s2.WriterConcurrency(1))
	out := archive.NewWriter(packed)
	put := func(h archive.Header, header, body []byte) error {
		h.HeaderSize = int64(len(header))
		h.PayloadSize = int64(len(body))
		if err := out.WriteHeader(&h); err != nil {
			return err
		}
		_, err := out.Write(append(header, body...))
		return err
	}
	putJSON := func(name string, value any) error {
		data, err := json.Marshal(value)
		if err != nil {
			return err
		}
		return put(archive.Header{Name: name, Timestamp: a.At.UnixNano()}, nil, data)
	}
	if err := putJSON("state.json", s.state()); err != nil {
		return err
	}
	for _, c := range s.Consumers {
		done := server.SequencePair{Consumer: c.Done.Consumer, Stream: min(c.Done.Stream, s.Last)}
		c.Config.Replicas = 0 // as many as the stream
		state := server.ConsumerState{Delivered: done, AckFloor: done}
		saved := map[string]any{"config": c.Config, "state": state}
		if err := putJSON("consumers/"+c.Config.Durable, saved); err != nil {
			return err
		}
	}
	err := a.eachMessage(s, func(m *message) error {
		entry := archive.Header{Name: m.Subject, Timestamp: m.Time.UnixNano(), Sequence: m.Sequence}
		return put(entry, wireHeader(m.Header), m.Data)
	})
	if err != nil {
		return err
	}
	return errors.Join(put(archive.Header{}, nil, nil), out.Close(), packed.Close())
}

func wireHeader(header nats.Header) []byte {
	if len(header) == 0 {
		return nil
	}
	wire := []byte("NATS/1.0\r\n")
	for name, values := range header {
		for _, value := range values {
			wire = fmt.Appendf(wire, "%s: %s\r\n", name, value)
		}
	}
	return append(wire, "\r\n"...)
}

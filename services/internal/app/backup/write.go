package backup

import (
	"archive/zip"
	"cmp"
	"compress/flate"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	// quickRound is well within the 30 s for which a replaced message keeps its object.
	quickRound = 15 * time.Second
	maxRounds  = 10
)

// ErrNothing means that NATS holds none of labroute's streams.
var ErrNothing = errors.New("NATS holds no labroute data")

// Write copies labroute's streams to w, while services may go on writing to them.
// If it fails, what it wrote is not a backup, and [Open] refuses it.
//
// It copies in rounds, each taking what is new, until one is quick. A round notes
// how far each consumer has come and then takes the streams in the order of
// [broker.Streams]. The result is a state that a crash could have left: nothing
// names what is missing, and work that was under way is done again.
func Write(ctx context.Context, conn *nats.Conn, w io.Writer, release string) error {
	return write(ctx, conn, w, release, func(took time.Duration) bool { return took < quickRound })
}

func write(ctx context.Context, conn *nats.Conn, w io.Writer, release string, quick func(time.Duration) bool) error {
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(callTimeout))
	if err != nil {
		return err
	}
	c := &copier{js: js, files: zip.NewWriter(w), streams: map[string]*stream{}}
	c.files.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestSpeed)
	})
	for round := 1; round <= maxRounds; round++ {
		began := time.Now()
		streams, err := c.round(ctx, round)
		if err != nil {
			return err
		}
		if !quick(time.Since(began)) {
			continue
		}
		out, err := c.create(manifestName)
		if err == nil {
			err = out.Encode(Manifest{Format: format, Release: release, At: began.UTC(), Streams: streams})
		}
		if err != nil {
			return err
		}
		return c.files.Close()
	}
	return errors.New("the data changes faster than it can be copied: try at a quieter time, or nearer to NATS")
}

// copier writes the streams to a zip file, and remembers how far it has come in each.
type copier struct {
	js      jetstream.JetStream
	files   *zip.Writer
	streams map[string]*stream
}

func (c *copier) create(name string) (*json.Encoder, error) {
	w, err := c.files.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
	return json.NewEncoder(w), err
}

// round copies what is new in every stream.
func (c *copier) round(ctx context.Context, round int) (streams []*stream, err error) {
	infos, err := broker.Streams(ctx, c.js)
	if err != nil {
		return nil, fmt.Errorf("list the streams: %w", err)
	}
	if len(infos) == 0 {
		return nil, ErrNothing
	}
	for _, info := range infos {
		name := info.Config.Name
		isWorkQueue := info.Config.Retention == jetstream.WorkQueuePolicy
		// A work queue holds just what is undone, so it is copied afresh and needs no consumer.
		if c.streams[name] == nil || isWorkQueue {
			c.streams[name] = &stream{}
		}
		s := c.streams[name]
		s.Config = info.Config
		streams = append(streams, s)
		if !isWorkQueue {
			if s.Consumers, err = c.consumers(ctx, name); err != nil {
				return nil, fmt.Errorf("list the consumers of %s: %w", name, err)
			}
		}
	}
	for i, s := range streams {
		if err := c.copy(ctx, s, fmt.Sprintf("%s/%d.jsonl", s.Config.Name, round)); err != nil {
			return nil, fmt.Errorf("copy %s: %w", s.Config.Name, err)
		}
		s.Last = max(s.Last, infos[i].State.LastSeq)
	}
	return streams, nil
}

func (c *copier) consumers(ctx context.Context, name string) (durable []consumer, err error) {
	handle, err := c.js.Stream(ctx, name)
	if err != nil {
		return nil, err
	}
	list := handle.ListConsumers(ctx)
	for info := range list.Info() {
		if info.Config.Durable != "" {
			durable = append(durable, consumer{Config: info.Config, Done: info.AckFloor})
		}
	}
	return durable, list.Err()
}

func (c *copier) copy(ctx context.Context, s *stream, part string) error {
	out, err := c.create(part)
	if err != nil {
		return err
	}
	s.Parts = append(s.Parts, part)
	return broker.Walk(ctx, c.js, s.Config.Name, s.Last, func(m *jetstream.RawStreamMsg) error {
		s.First = cmp.Or(s.First, m.Sequence)
		s.Last = m.Sequence
		s.Messages++
		line := message{Sequence: m.Sequence, Time: m.Time.UTC(), Subject: m.Subject, Header: m.Header, Data: m.Data}
		return out.Encode(line)
	})
}

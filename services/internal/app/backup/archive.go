// Package backup copies all that labroute keeps in JetStream to a file, and back.
// Sequence numbers and times survive, since revisions are made of them.
//
// The file is a zip archive, whose format docs/operator/operate.md describes. It does
// not depend on the way that any release of NATS lays out its files.
package backup

import (
	"archive/zip"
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
	// format is the version that this release writes and reads.
	format           = 1
	manifestName     = "manifest.json"
	maxManifestBytes = 16 << 20
)

// Manifest says what a backup holds.
type Manifest struct {
	Format int `json:"format"`
	// Release is the version of labroute that wrote it.
	Release string `json:"release"`
	// At is an instant by which every acknowledged write is in the backup.
	At      time.Time `json:"at"`
	Streams []*stream `json:"streams"`
}

// Messages counts the messages of all streams.
func (m *Manifest) Messages() (n uint64) {
	for _, s := range m.Streams {
		n += s.Messages
	}
	return n
}

type stream struct {
	Config jetstream.StreamConfig `json:"config"`
	// First is the sequence of the first message, or 0 if there is none.
	First uint64 `json:"first"`
	// Last is the highest sequence that was ever given.
	Last     uint64 `json:"last"`
	Messages uint64 `json:"messages"`
	// Parts names the files that hold the messages, in order.
	Parts     []string   `json:"parts"`
	Consumers []consumer `json:"consumers,omitempty"`
}

type consumer struct {
	Config jetstream.ConsumerConfig `json:"config"`
	// Done is the place up to which every message has been worked on.
	Done jetstream.SequenceInfo `json:"done"`
}

// message is one line of a part.
type message struct {
	Sequence uint64      `json:"sequence"`
	Time     time.Time   `json:"time"`
	Subject  string      `json:"subject"`
	Header   nats.Header `json:"header,omitempty"`
	Data     []byte      `json:"data"`
}

// Archive is a backup that has been read through once and found whole.
type Archive struct {
	Manifest
	files *zip.Reader
}

// Open checks a backup from end to end. It keeps r.
func Open(r io.ReaderAt, size int64) (*Archive, error) {
	files, err := zip.NewReader(r, size)
	if err != nil {
		return nil, errors.New("it is not a labroute backup, or its end is missing")
	}
	a := &Archive{files: files}
	manifest, err := files.Open(manifestName)
	if err != nil {
		return nil, errors.New("it is not a labroute backup: it has no " + manifestName)
	}
	data, err := io.ReadAll(io.LimitReader(manifest, maxManifestBytes))
	if err == nil {
		err = json.Unmarshal(data, &a.Manifest)
	}
	switch {
	case a.Format > format:
		return nil, fmt.Errorf("its format is %d and this release reads %d", a.Format, format)
	case err != nil:
		return nil, fmt.Errorf("it is damaged: %s: %w", manifestName, err)
	case a.Format != format || len(a.Streams) == 0:
		return nil, errors.New("it is not a labroute backup: " + manifestName + " lists no streams")
	}
	for _, s := range a.Streams {
		if s == nil || !broker.Owns(s.Config.Name) {
			return nil, errors.New("it is damaged: it lists a stream that is not labroute's")
		}
		if err := a.eachMessage(s, func(*message) error { return nil }); err != nil {
			return nil, fmt.Errorf("it is damaged: %w", err)
		}
	}
	return a, nil
}

// eachMessage visits a stream's messages in order, and fails unless they are as the manifest says.
func (a *Archive) eachMessage(s *stream, visit func(*message) error) error {
	var count, last uint64
	for _, name := range s.Parts {
		part, err := a.files.Open(name)
		if err != nil {
			return err
		}
		lines := json.NewDecoder(part)
		for {
			m := &message{}
			err := lines.Decode(m)
			if errors.Is(err, io.EOF) { // zip gives this only once the checksum has matched
				break
			}
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			if m.Sequence <= last || m.Sequence < s.First || m.Sequence > s.Last {
				return fmt.Errorf("%s: message %d is out of order", name, m.Sequence)
			}
			if err := visit(m); err != nil {
				return err
			}
			last = m.Sequence
			count++
		}
	}
	if count != s.Messages {
		return fmt.Errorf("%s has %d of its %d messages", s.Config.Name, count, s.Messages)
	}
	return nil
}

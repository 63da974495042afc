package store

import (
	"context"
	"encoding/json"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// settingsSubject has every server state its settings. It belongs to the
	// system account, and is answered only where the operator has exported it.
	settingsSubject = "$SYS.REQ.SERVER.PING.VARZ"
	// settingsWait is how long the next server's answer is waited for.
	settingsWait = 500 * time.Millisecond

	syncAdvice = `set "jetstream { sync_interval: always }" on every server`
)

// warnIfVolatile logs each reason to think that an outside NATS acknowledges a
// write before its disk has it.
func (s *Store) warnIfVolatile(ctx context.Context) {
	if s.conn.Opts.InProcessServer != nil {
		return
	}
	for name, stream := range s.streams {
		switch config := stream.CachedInfo().Config; {
		case name == roadsStream: // a cache
		case config.Storage == jetstream.MemoryStorage:
			s.logger.Warn(
				"a stream is kept in memory, so a restart of NATS can lose acknowledged writes",
				"stream",
				name,
			)
		case config.PersistMode == jetstream.AsyncPersistMode:
			s.logger.Warn(
				"a stream has persist_mode async, so a crash of NATS can lose acknowledged writes",
				"stream",
				name,
			)
		}
	}
	lazy, known := s.lazyServers(ctx)
	switch {
	case len(lazy) > 0:
		s.logger.Warn(
			"NATS acknowledges writes before its disk has them, so a power cut can lose some; "+syncAdvice,
			"servers",
			lazy,
		)
	case known:
	case s.streams[logStream].CachedInfo().Config.Replicas < 3:
		s.logger.Warn(
			"NATS may acknowledge writes before its disk has them, and does not say; " + syncAdvice + ", and see docs/operator/operate.md",
		)
	default:
		s.logger.Info(
			"NATS does not say whether it syncs each write; to outlive a power cut of most of the cluster, " + syncAdvice,
		)
	}
}

// lazyServers names the servers that do not sync every write, and reports
// whether any with JetStream answered.
func (s *Store) lazyServers(ctx context.Context) (lazy []string, known bool) {
	answers, err := s.conn.SubscribeSync(s.conn.NewInbox())
	if err != nil {
		return nil, false
	}
	defer func() { _ = answers.Unsubscribe() }() // fails only on a closed connection
	if s.conn.PublishRequest(settingsSubject, answers.Subject, nil) != nil {
		return nil, false
	}
	for ctx.Err() == nil {
		msg, err := answers.NextMsg(settingsWait)
		if err != nil {
			break
		}
		var answer struct {
			Server struct{ Name string }
			Data   struct {
				JetStream struct {
					Config *struct {
						SyncAlways bool `json:"sync_always"`
					}
				}
			}
		}
		if json.Unmarshal(msg.Data, &answer) != nil || answer.Data.JetStream.Config == nil {
			continue
		}
		known = true
		if !answer.Data.JetStream.Config.SyncAlways {
			lazy = append(lazy, answer.Server.Name)
		}
	}
	return lazy, known
}

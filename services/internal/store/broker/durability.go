package broker

import (
	"context"
	"encoding/json"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// settingsSubject asks every server for its settings. It belongs to the system
	// account, and is answered only where the operator has exported it.
	settingsSubject = "$SYS.REQ.SERVER.PING.VARZ"
	// settingsWait is how long to wait for the next server's answer.
	settingsWait = 500 * time.Millisecond

	syncAdvice = `set "jetstream { sync_interval: always }" on every server`
)

// warnIfNotDurable logs each reason to think that an outside NATS acknowledges a
// write before its disk has it.
func (c *Conn) warnIfNotDurable(ctx context.Context) {
	if c.NATS.Opts.InProcessServer != nil {
		return
	}
	c.warnOfStreamSettings()
	c.warnOfServerSettings(ctx)
}

func (c *Conn) warnOfStreamSettings() {
	for name, stream := range c.streams {
		if name == RoadsStream {
			continue // it is only a cache
		}
		config := stream.CachedInfo().Config
		switch {
		case config.Storage == jetstream.MemoryStorage:
			c.Logger.Warn("a stream is kept in memory, so a restart of NATS can lose acknowledged writes",
				"stream", name)
		case config.PersistMode == jetstream.AsyncPersistMode:
			c.Logger.Warn("a stream has persist_mode async, so a crash of NATS can lose acknowledged writes",
				"stream", name)
		}
	}
}

func (c *Conn) warnOfServerSettings(ctx context.Context) {
	notSyncing, answered := c.serversThatDoNotSync(ctx)
	switch {
	case len(notSyncing) > 0:
		c.Logger.Warn("NATS acknowledges writes before its disk has them, so a power cut can lose some; "+syncAdvice,
			"servers", notSyncing)
	case answered:
		// Every server syncs every write.
	case c.streams[LogStream].CachedInfo().Config.Replicas < 3:
		c.Logger.Warn("NATS may acknowledge writes before its disk has them, and does not say; " +
			syncAdvice + ", and see docs/operator/operate.md")
	default:
		c.Logger.Info("NATS does not say whether it syncs each write; " +
			"to outlive a power cut of most of the cluster, " + syncAdvice)
	}
}

// serverSettings is the part of an answer on settingsSubject that matters here.
type serverSettings struct {
	Server struct{ Name string }
	Data   struct {
		JetStream struct {
			// Config is nil for a server without JetStream.
			Config *struct {
				SyncAlways bool `json:"sync_always"`
			}
		}
	}
}

// serversThatDoNotSync names the servers that do not sync every write, and reports
// whether any server with JetStream answered.
func (c *Conn) serversThatDoNotSync(ctx context.Context) (names []string, answered bool) {
	answers, err := c.NATS.SubscribeSync(c.NATS.NewInbox())
	if err != nil {
		return nil, false
	}
	defer func() { _ = answers.Unsubscribe() }() // fails only on a closed connection
	if c.NATS.PublishRequest(settingsSubject, answers.Subject, nil) != nil {
		return nil, false
	}
	for ctx.Err() == nil {
		msg, err := answers.NextMsg(settingsWait)
		if err != nil {
			break
		}
		var settings serverSettings
		if json.Unmarshal(msg.Data, &settings) != nil || settings.Data.JetStream.Config == nil {
			continue
		}
		answered = true
		if !settings.Data.JetStream.Config.SyncAlways {
			names = append(names, settings.Server.Name)
		}
	}
	return names, answered
}

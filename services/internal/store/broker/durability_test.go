package broker_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/broker"
)

func TestANATSThatMayLoseWritesIsWarnedOf(t *testing.T) {
	t.Parallel()
	const imported = `imports: [{service: {account: SYS, subject: "$SYS.REQ.SERVER.PING.VARZ"}}]`
	type setup struct {
		sync, imports string
		log           jetstream.StreamConfig
		want          string
	}
	rig.Together(t, map[string]setup{
		"it syncs":    {sync: "always", imports: imported},
		"it does not": {sync: "2m", imports: imported, want: "NATS acknowledges writes before"},
		"unknown":     {sync: "always", want: "may acknowledge"},
		"in memory":   {"always", imported, jetstream.StreamConfig{Storage: jetstream.MemoryStorage}, "kept in memory"},
		"async": {
			"always",
			imported,
			jetstream.StreamConfig{PersistMode: jetstream.AsyncPersistMode},
			"persist_mode async",
		},
	}, func(t *testing.T, _ string, c setup) {
		file := filepath.Join(t.TempDir(), "nats.conf")
		rig.Must(t, os.WriteFile(file, fmt.Appendf(nil, `
			listen: "127.0.0.1:-1"
			jetstream { store_dir: %q, sync_interval: %q }
			system_account: SYS
			accounts {
				SYS { exports: [{service: "$SYS.REQ.SERVER.PING.VARZ", response_type: stream, accounts: [LABROUTE]}] }
				LABROUTE { jetstream: enabled, users: [{user: u, password: p}]
					%s }
			}`, t.TempDir(), c.sync, c.imports), 0o600))
		options, err := server.ProcessConfigFile(file)
		rig.Must(t, err)
		options.NoSigs = true
		outside, err := server.NewServer(options)
		rig.Must(t, err)
		outside.Start()
		defer outside.WaitForShutdown()
		defer outside.Shutdown()
		rig.Eventually(t, "NATS to start", func() bool { return outside.ReadyForConnections(rig.Patience) })
		conn, err := nats.Connect(outside.ClientURL(), nats.UserInfo("u", "p"))
		rig.Must(t, err)
		defer conn.Close()
		js, err := jetstream.New(conn)
		rig.Must(t, err)
		c.log.Name = "LABROUTE_LOG"
		c.log.Subjects = []string{"labroute.log.>"}
		_, err = js.CreateStream(t.Context(), c.log)
		rig.Must(t, err)

		// A busy machine can make the server's answer late, which reads as unknown.
		rig.Eventually(t, fmt.Sprintf("the one warning %q", c.want), func() bool {
			var log bytes.Buffer
			s, err := store.Open(t.Context(), broker.Options{
				URL:    outside.ClientURL(),
				Dial:   []nats.Option{nats.UserInfo("u", "p")},
				Logger: slog.New(slog.NewTextHandler(&log, nil)),
			})
			rig.Must(t, err)
			s.Close()
			return strings.Contains(log.String(), c.want) &&
				strings.Count(log.String(), "level=WARN") == min(1, len(c.want))
		})
	})
}

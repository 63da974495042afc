package cli

import (
	"fmt"
	"io"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/app/daemon"
)

func newServeCommand() *cobra.Command {
	cmd := serviceCommand(daemon.All, "Run ingest, solver and publisher in one process")
	cmd.Use = "serve"
	cmd.Long = `Run ingest, solver and publisher in one process.

With no settings it listens on 127.0.0.1:8080 and keeps its data in
./labroute-data, on an embedded NATS server. On its first start it makes an admin
token and prints it once; LABROUTE_ADMIN_TOKEN sets one instead.

With LABROUTE_NATS_URL it uses that NATS server, and each service can then run
alone. With LABROUTE_REDIS_URL the solver caches plans in Redis. Every setting
is a key in the config file and a LABROUTE_ variable.`
	cmd.Example = `  labroute serve
  labroute serve --listen 0.0.0.0:8080 --data /var/lib/labroute
  LABROUTE_NATS_URL=nats://127.0.0.1:4222 labroute serve solver`

	flags := cmd.PersistentFlags()
	flags.String("listen", "",
		"HTTP `address` (default 127.0.0.1:8080; alone, publisher 8081, solver 8082) [$LABROUTE_LISTEN]")
	flags.String("data", "./labroute-data", "`folder` of the embedded NATS server [$LABROUTE_DATA]")
	flags.String("config", "", "settings `file`: YAML, JSON or TOML [$LABROUTE_CONFIG]")
	offer(cmd, "listen", "127.0.0.1:8080\tthis machine only", "0.0.0.0:8080\tevery interface")
	cobra.CheckErr(cmd.MarkPersistentFlagDirname("data"))
	cmd.AddCommand(
		serviceCommand(daemon.Ingest, "Run only ingest, which takes networks, requests and events"),
		serviceCommand(daemon.Solver, "Run only a solver, which plans days from the work queue"),
		serviceCommand(daemon.Publisher, "Run only the publisher, which sends tours to drivers"),
	)
	return cmd
}

func serviceCommand(role daemon.Role, short string) *cobra.Command {
	const needs = "It needs LABROUTE_NATS_URL, the NATS server that it shares with the other services."
	return &cobra.Command{
		Use:               string(role),
		Short:             short,
		Long:              short + ".\n\n" + needs,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := config.Load(cmd.Flags())
			if err == nil {
				err = daemon.Check(role, c)
			}
			if err != nil {
				return badInput(err)
			}
			return daemon.Run(cmd.Context(), daemon.Options{
				Role:    role,
				Config:  c,
				Version: version(),
				Logger:  serviceLogger(cmd.ErrOrStderr(), c.Log),
				OnStart: func(started daemon.Started) { announce(cmd.OutOrStdout(), started) },
			})
		},
	}
}

func serviceLogger(w io.Writer, c config.Log) *slog.Logger {
	options := &slog.HandlerOptions{Level: c.Level}
	if c.JSON {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}

// announce says where the services listen. It does not use the log, which a token must
// never reach. Scripts wait for its last line.
func announce(w io.Writer, started daemon.Started) {
	if started.NewAdminToken != "" {
		fmt.Fprintf(w, "Admin token: %s\nIt is shown only this once. Clients read it from LABROUTE_TOKEN.\n",
			started.NewAdminToken)
	}
	if started.NATSURL != "" {
		fmt.Fprintln(w, "NATS is on", started.NATSURL)
	}
	if started.WebSocketURL != "" {
		fmt.Fprintln(w, "NATS over WebSocket is on", started.WebSocketURL)
	}
	fmt.Fprintln(w, "Listening on", started.URL)
}

package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/app/backup"
	"github.com/labroute/labroute/services/internal/store/broker"
)

func newRestoreCommand() *cobra.Command {
	var dryRun bool
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Fill an empty data folder or NATS server from a backup",
		Long: `Fill an empty data folder from a backup, or with "-" from standard input. With
LABROUTE_NATS_URL it fills that running NATS server instead, which must have none
of labroute's streams. Nothing is ever overwritten. Start the services afterwards.`,
		Example: `  labroute restore --data /var/lib/labroute backup.zip
  LABROUTE_NATS_URL=nats://127.0.0.1:4222 LABROUTE_NATS_REPLICAS=3 labroute restore backup.zip`,
		Args: oneBackupFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := loadForData(cmd)
			if err != nil {
				return err
			}
			file, done, err := openSeekable(cmd, args[0])
			if err != nil {
				return badInput(err)
			}
			defer done()
			archive, err := openBackup(file)
			if err != nil {
				return badInputf("%s: %w", args[0], err)
			}
			outcome := "The backup is whole:"
			if !dryRun {
				if err := restore(cmd, c, archive); err != nil {
					return err
				}
				outcome = "Restored"
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s %s.\n", outcome, describeBackup(archive))
			return err
		},
	}
	addDataFlag(cmd)
	cmd.Flags().String("config", "", "settings `file` [$LABROUTE_CONFIG]")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "only check that the backup is whole")
	return cmd
}

// openSeekable opens a file, by way of a temporary one if it is a pipe.
func openSeekable(cmd *cobra.Command, path string) (file *os.File, done func(), err error) {
	source := cmd.InOrStdin()
	if path != "-" {
		named, err := os.Open(path)
		if err != nil {
			return nil, nil, err
		}
		closeNamed := func() { _ = named.Close() } // it is only read
		if info, err := named.Stat(); err == nil && info.Mode().IsRegular() {
			return named, closeNamed, nil
		}
		defer closeNamed()
		source = named
	}
	if file, err = os.CreateTemp("", "labroute-restore-*"); err != nil {
		return nil, nil, err
	}
	done = func() { discard(file) }
	if _, err := io.Copy(file, source); err != nil {
		done()
		return nil, nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return file, done, nil
}

func restore(cmd *cobra.Command, c *config.Config, archive *backup.Archive) (err error) {
	restoreWith := func(replicas int) func(*nats.Conn) error {
		return func(conn *nats.Conn) error { return archive.Restore(cmd.Context(), conn, replicas) }
	}
	if c.NATS.URL != "" {
		err = withOutsideNATS(cmd, c, restoreWith(c.NATS.Replicas))
	} else {
		logger := warningLogger(cmd, c)
		err = natsserver.Fill(c.Data, logger, func(server *natsserver.Server) error {
			return withNATS(broker.Options{Dial: server.Dial(), Logger: logger}, restoreWith(1))
		})
	}
	switch {
	case errors.Is(err, natsserver.ErrNotEmpty):
		return badInputf("%w\nName a new folder with --data, or stop the server and move this one away", err)
	case errors.Is(err, backup.ErrNotEmpty):
		return badInputf("%w\nUse a new server or account, "+
			"or stop the services and delete the streams with LABROUTE_ in their names", err)
	}
	return err
}

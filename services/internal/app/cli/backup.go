package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/natsclient"
	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/app/backup"
	"github.com/labroute/labroute/services/internal/render/timetable"
	"github.com/labroute/labroute/services/internal/store/broker"
)

func newBackupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy all that is stored to a file",
		Long: `Copy all that is stored to a new file, or with "-" to standard output. The
services may be running or stopped. It reads the first of:

  1. the server that --server names, with the admin token;
  2. the outside NATS that LABROUTE_NATS_URL names;
  3. the data folder. If a server has that, it is asked as in 1.`,
		Example: `  labroute backup labroute-$(date +%F).zip
  labroute backup --data /var/lib/labroute backup.zip
  labroute backup --server https://labroute.example.org backup.zip`,
		Args: oneBackupFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := loadForData(cmd)
			if err != nil {
				return err
			}
			if args[0] != "-" {
				return backUpToFile(cmd, c, args[0])
			}
			if isTerminal(cmd.OutOrStdout()) {
				return badInputf("a backup is not text: send it to a file or a pipe")
			}
			return backUp(cmd, c, cmd.OutOrStdout())
		},
	}
	addDataFlag(cmd)
	addServerFlags(cmd, "the admin")
	cmd.MarkFlagsMutuallyExclusive("data", "server")
	return cmd
}

func oneBackupFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 || args[0] == "" {
		return fmt.Errorf("%s takes the name of one backup file, but was given %d arguments", cmd.Name(), len(args))
	}
	return nil
}

func addDataFlag(cmd *cobra.Command) {
	cmd.Flags().String("data", "./labroute-data", "`folder` of the embedded NATS server [$LABROUTE_DATA]")
	cobra.CheckErr(cmd.MarkFlagDirname("data"))
}

// loadForData refuses a --data that the settings would leave unused.
func loadForData(cmd *cobra.Command) (*config.Config, error) {
	c, err := config.Load(cmd.Flags())
	if err != nil {
		return nil, badInput(err)
	}
	if cmd.Flags().Changed("data") && c.NATS.URL != "" {
		return nil, badInputf("--data names a folder, and nats.url an outside server: unset one")
	}
	return c, nil
}

// backUpToFile writes to a temporary file, and gives that its name only once it has
// been read back whole.
func backUpToFile(cmd *cobra.Command, c *config.Config, path string) error {
	errExists := badInputf("%s exists, and nothing is ever overwritten: choose another name", path)
	if _, err := os.Lstat(path); err == nil {
		return errExists
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".labroute-backup-*")
	if err != nil {
		return badInputf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer discard(file) // by then it has its own name too, or is of no use
	if err := backUp(cmd, c, file); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	archive, err := openBackup(file)
	if err != nil {
		return fmt.Errorf("the backup cannot be read back: %w", err)
	}
	// A link, unlike a rename, fails if the name has been taken since.
	err = os.Link(file.Name(), path)
	if errors.Is(err, fs.ErrExist) {
		return errExists
	}
	if err != nil { // not every file system has links
		if err := os.Rename(file.Name(), path); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s: %s.\n", timetable.Escape(path), describeBackup(archive))
	return err
}

// discard closes and removes a temporary file. Nothing is lost if either fails.
func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}

// backUp writes a backup from the first source that the command's help lists.
func backUp(cmd *cobra.Command, c *config.Config, w io.Writer) error {
	askServer := func(folderID string) error {
		server, err := clientFor(c)
		if err != nil {
			return err
		}
		return refused(server.Backup(cmd.Context(), w, folderID))
	}
	write := func(conn *nats.Conn) error { return backup.Write(cmd.Context(), conn, w, version()) }
	if cmd.Flags().Changed("server") {
		return askServer("")
	}
	if c.NATS.URL != "" {
		return withOutsideNATS(cmd, c, write)
	}
	switch err := natsserver.Inspect(c.Data); {
	case errors.Is(err, natsserver.ErrInUse):
		if err := askServer(natsserver.FolderID(c.Data)); err != nil {
			return fmt.Errorf("a server has %s, so the backup must come from it: %w", c.Data, err)
		}
		return nil
	case errors.Is(err, natsserver.ErrNoData):
		return badInputf("%w\nName the folder with --data, a running server with --server, "+
			"or an outside NATS with LABROUTE_NATS_URL", err)
	case err != nil:
		return err
	}
	server, err := natsserver.Start(natsserver.Options{Folder: c.Data, Logger: warningLogger(cmd, c)})
	if err != nil {
		return err
	}
	defer server.Stop()
	return withNATS(broker.Options{Dial: server.Dial(), Logger: warningLogger(cmd, c)}, write)
}

func withOutsideNATS(cmd *cobra.Command, c *config.Config, use func(*nats.Conn) error) error {
	access, err := natsclient.Options(c.NATS, warningLogger(cmd, c))
	if err != nil {
		return badInput(err)
	}
	return withNATS(access, use)
}

func withNATS(access broker.Options, use func(*nats.Conn) error) error {
	conn, err := broker.Connect(access)
	if err != nil {
		return err
	}
	defer conn.Close()
	return use(conn)
}

func warningLogger(cmd *cobra.Command, c *config.Config) *slog.Logger {
	return serviceLogger(cmd.ErrOrStderr(), config.Log{Level: max(c.Log.Level, slog.LevelWarn), JSON: c.Log.JSON})
}

func openBackup(file *os.File) (*backup.Archive, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return backup.Open(file, info.Size())
}

func describeBackup(a *backup.Archive) string {
	return fmt.Sprintf("%d messages in %d streams, with all that was stored by %s",
		a.Messages(), len(a.Streams), a.At.Local().Format(time.RFC3339))
}

package cli

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/render/timetable"
)

//go:embed starter
var starter embed.FS

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FOLDER]",
		Short: "Write starter tables to fill in",
		Long: `Write starter tables of sites, labs, drivers, requests and standing orders, and
print the command that plans them. It never overwrites a file.`,
		Example: "  labroute init my-lab",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return writeStarter(cmd, ".")
			}
			return writeStarter(cmd, args[0])
		},
	}
}

func writeStarter(cmd *cobra.Command, folder string) error {
	line := "labroute solve"
	for _, name := range []string{"sites", "labs", "drivers", "requests", "standing-orders"} {
		path := filepath.Join(folder, name+".csv")
		if _, err := os.Lstat(path); err == nil {
			return badInputf("%s exists, so nothing was written; name another folder", path)
		}
		line += " " + spellFlags(name, []string{path})
	}
	files, err := fs.Sub(starter, "starter")
	if err := errors.Join(err, os.CopyFS(folder, files)); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(),
		"Wrote five tables. Put your own rows in them, and plan a day with:\n\n  %s --timezone Europe/London\n",
		timetable.Escape(line))
	return err
}

package cli

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/api"
	"github.com/labroute/labroute/services/internal/timetable"
)

type submitFlags struct {
	remoteFlags
	wait bool
}

func newSubmitCommand() *cobra.Command {
	f := &submitFlags{}
	cmd := &cobra.Command{
		Use:   "submit DAY",
		Short: "Send a day to a server and have it planned",
		Long: `Send a day file to a server and have it planned. "-" reads standard input.

The file's sites, lab and drivers replace the network's. Its requests are added
to the day, or amend those with the same ids; none is cancelled. It is safe to
submit a file twice.`,
		Example: `  labroute submit day.json --wait
  labroute submit day.json --network north --date 2026-12-22`,
		RunE: func(cmd *cobra.Command, args []string) error { return refused(f.run(cmd, args[0])) },
	}
	wantFiles(cmd, "one day file")
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the final plan and print it")
	f.addTo(cmd, "the file's, or else today")
	return cmd
}

func (f *submitFlags) run(cmd *cobra.Command, path string) error {
	ctx := cmd.Context()
	server, err := f.client(cmd)
	if err != nil {
		return err
	}
	in, err := readInput(cmd, path)
	if err != nil {
		return err
	}
	d, err := new(dayFlags).parse(in, time.Now())
	if err != nil {
		return err
	}
	if f.date != "" {
		d.Date = f.date
		if err := d.Validate(); err != nil {
			return in.blame(err)
		}
	}

	if err := server.PutNetwork(ctx, d); err != nil {
		return err
	}
	receipt, err := server.Submit(ctx, d.Date, d.Requests)
	if err != nil {
		return err
	}
	if receipt.Revision, err = server.AskForPlan(ctx, d.Date); err != nil {
		return err
	}
	sent := len(d.Requests)
	if d.Requests, err = server.Requests(ctx, d.Date); err != nil {
		return err
	}
	if others := len(d.Requests) - sent; others > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "labroute: note: the day holds %d requests, and this file %d of them\n", len(d.Requests), sent)
	}

	out := cmd.OutOrStdout()
	if f.output == textOutput {
		fmt.Fprintf(out, "Submitted %s to network %s. Requests: %d added, %d amended, %d unchanged.\n",
			d.Date, timetable.Escape(server.Network), receipt.Added, receipt.Amended, receipt.Unchanged)
	}
	if !f.wait {
		if f.output == textOutput {
			return nil
		}
		return writeJSON(out, struct {
			Network string `json:"network"`
			Date    string `json:"date"`
			api.RequestsReceipt
		}{server.Network, d.Date, receipt})
	}
	plan, err := awaitPlan(cmd, server, d.Date, receipt.Revision)
	if err != nil {
		return err
	}
	if f.output == jsonOutput {
		return writeJSON(out, plan)
	}
	return writePublishedPlan(out, d, plan)
}

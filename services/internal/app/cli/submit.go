package cli

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/client"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

type submitFlags struct {
	remoteFlags
	tables       tableFlags
	wait, dryRun bool
}

func newSubmitCommand() *cobra.Command {
	f := &submitFlags{}
	cmd := &cobra.Command{
		Use:   "submit [DAY]",
		Short: "Send a day to a server and have it planned",
		Long: `Send a day file to a server and have it planned. "-" reads standard input.

The file's sites, labs and drivers replace the network's. Its requests are added
to the day, or amend those with the same ids; none is cancelled. It is safe to
submit a file twice.

Tables can take the place of DAY. Each of --sites, --labs, --drivers and
--standing-orders replaces that part of the network, and leaves the rest. With
--requests the day is planned. If any table has a fault, nothing is sent.`,
		Example: `  labroute submit day.json --wait
  labroute submit day.json --network north --date 2026-12-22
  labroute submit --sites clinics.xlsx --drivers drivers.csv --lab LAB --timezone Europe/London
  labroute submit --requests pickups.csv --wait`,
		RunE: func(cmd *cobra.Command, args []string) error { return refused(f.run(cmd, args)) },
	}
	f.tables.wantDay(cmd, "one day file")
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the final plan and print it")
	f.addTo(cmd, "the file's, or else today")
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "show what is made of the input, and store nothing")
	cmd.Flags().Var(&f.tables.drivers, "drivers", "a number of drivers, or a table of them")
	f.tables.addTables(cmd)
	return cmd
}

func (f *submitFlags) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	server, err := f.client(cmd)
	if err != nil {
		return err
	}
	d, err := f.load(cmd, server, args)
	if f.dryRun {
		return f.tables.writeDryRun(cmd, d, err)
	}
	if err != nil {
		return err
	}

	if len(args) > 0 || f.tables.editsNetwork() {
		if err := server.PutNetwork(ctx, d); err != nil {
			return err
		}
	}
	if len(args) == 0 && f.tables.requests == "" {
		return f.writeStored(cmd, server.Network, d)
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
		fmt.Fprintf(cmd.ErrOrStderr(), "labroute: note: the day holds %d requests, and this file %d of them\n",
			len(d.Requests), sent)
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

// load returns the day to send. Tables with no day file build on the server's network.
func (f *submitFlags) load(cmd *cobra.Command, server *client.Client, args []string) (*day.Day, error) {
	t := &f.tables
	if f.date != "" {
		t.date = f.dateIn(nil)
		t.dateIn = f.dateIn
	}
	if err := t.check(args...); err != nil {
		return nil, err
	}
	in, err := readDayFile(cmd, args)
	switch {
	case err != nil:
		return nil, err
	case in != nil:
		return t.load(cmd, in, time.Now(), sayTo(cmd))
	case f.wait && t.requests == "":
		return nil, badInputf("--wait needs a day to plan: give a day file or --requests")
	}
	network, err := server.GetNetwork(cmd.Context())
	isNew := client.Status(err) == http.StatusNotFound
	switch {
	case isNew && t.sites == "":
		return nil, badInputf("there is no network %q yet; create it with --sites and --lab", server.Network)
	case isNew && t.timezone == "":
		sayTo(cmd)("warning: no --timezone was given, so the new network's times are UTC")
	case !isNew && err != nil:
		return nil, err
	}
	d, err := t.build(cmd, network, time.Now(), sayTo(cmd))
	if err != nil || isNew || t.requests == "" {
		return d, err
	}
	stored, err := server.Requests(cmd.Context(), d.Date)
	if err != nil {
		return nil, err
	}
	requestsTable := t.read[len(t.read)-1] // it is read last
	requestsTable.Keep(d.Requests, stored)
	return d, d.Validate()
}

func (f *submitFlags) writeStored(cmd *cobra.Command, network string, d *day.Day) error {
	orders := len(cmp.Or(d.Schedule, &day.Schedule{}).StandingOrders)
	if f.output == jsonOutput {
		return writeJSON(cmd.OutOrStdout(), map[string]any{
			"network":         network,
			"sites":           len(d.Sites),
			"drivers":         len(d.Drivers),
			"standing_orders": orders,
		})
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "Stored network %s. Sites: %d. Drivers: %d. Standing orders: %d.\n",
		timetable.Escape(network), len(d.Sites), len(d.Drivers), orders)
	return err
}

package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/render/export"
)

type planFlags struct {
	remoteFlags
	wait   bool
	format planFormat
}

func newPlanCommand() *cobra.Command {
	f := &planFlags{}
	cmd := &cobra.Command{
		Use:   "plan",
		Short: "Print a day's newest plan from a server",
		Long: `Print a day's newest plan from a server, or write it as a spreadsheet, a map or
a report.

The exit code is 1 if the day has no plan yet. With --wait it waits for a final
plan that covers every change made so far.`,
		Example: `  labroute plan
  labroute plan --network north --date 2026-12-22 --wait --output json
  labroute plan --date tomorrow --out report.html`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return refused(f.run(cmd)) },
	}
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the final plan")
	f.addWithOutput(cmd, "today", f.format.addTo)
	f.format.addDriverTo(cmd)
	return cmd
}

func (f *planFlags) run(cmd *cobra.Command) error {
	ctx := cmd.Context()
	server, err := f.client(cmd)
	if err != nil {
		return err
	}
	d, err := server.GetNetwork(ctx)
	if err != nil {
		return err
	}
	d.Date = f.dateIn(d)
	revision, err := server.Revision(ctx, d.Date)
	if err != nil {
		return err
	}
	var plan *published.Plan
	if f.wait {
		plan, err = awaitPlan(cmd, server, d.Date, revision)
	} else {
		plan, err = server.Plan(ctx, d.Date)
	}
	if err != nil {
		return err
	}
	if plan.Revision < revision {
		fmt.Fprintln(cmd.ErrOrStderr(),
			"labroute: note: the day has changed since this plan; --wait waits for the next")
	}
	if f.format.outputFormat != jsonOutput {
		if d.Requests, err = server.Requests(ctx, d.Date); err != nil {
			return err
		}
	}
	return f.format.writeAs(cmd, d, &plan.Plan, planForms{
		json:    plan,
		text:    func(w io.Writer) error { return writePublishedPlan(w, d, plan) },
		heading: export.Published(plan.Network, plan.Version, plan.Final, plan.Revision < revision),
	})
}

package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/store"
)

type planFlags struct {
	remoteFlags
	wait bool
}

func newPlanCommand() *cobra.Command {
	f := &planFlags{}
	cmd := &cobra.Command{
		Use:   "plan",
		Short: "Print a day's newest plan from a server",
		Long: `Print a day's newest plan from a server.

The exit code is 1 if the day has no plan yet. With --wait it waits for a final
plan that covers every change made so far.`,
		Example: `  labroute plan
  labroute plan --network north --date 2026-12-22 --wait --output json`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return refused(f.run(cmd)) },
	}
	cmd.Flags().BoolVar(&f.wait, "wait", false, "wait for the final plan")
	f.addTo(cmd, "today")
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
	var plan *store.Plan
	if f.wait {
		plan, err = awaitPlan(cmd, server, d.Date, revision)
	} else {
		plan, err = server.Plan(ctx, d.Date)
	}
	if err != nil {
		return err
	}
	if plan.Revision < revision {
		fmt.Fprintln(cmd.ErrOrStderr(), "labroute: note: the day has changed since this plan; --wait waits for the next")
	}
	if f.output == jsonOutput {
		return writeJSON(cmd.OutOrStdout(), plan)
	}
	if d.Requests, err = server.Requests(ctx, d.Date); err != nil {
		return err
	}
	return writePublishedPlan(cmd.OutOrStdout(), d, plan)
}

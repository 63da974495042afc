package cli

import (
	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/render/timetable"
)

func newReportCommand() *cobra.Command {
	f := &remoteFlags{}
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Print a day's planned and actual turnaround from a server",
		Long: `Print how long a day's specimens took from being ready to reaching the lab, as
planned and as it happened: the mean, median and 90th percentile, by priority
and by site.`,
		Example:           `  labroute report --date yesterday`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return refused(printReport(cmd, f)) },
	}
	f.addTo(cmd, "today")
	return cmd
}

func printReport(cmd *cobra.Command, f *remoteFlags) error {
	server, err := f.client(cmd)
	if err != nil {
		return err
	}
	network, err := server.GetNetwork(cmd.Context())
	if err != nil {
		return err
	}
	report, err := server.Turnaround(cmd.Context(), f.dateIn(network))
	if err != nil {
		return err
	}
	if f.output == jsonOutput {
		return writeJSON(cmd.OutOrStdout(), report)
	}
	return timetable.WriteTurnaround(cmd.OutOrStdout(), network, report, true)
}

package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/app/doctor"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

func newDoctorCommand() *cobra.Command {
	var output outputFormat
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Check NATS, Redis, HiGHS and OSRM, and say how to mend each",
		Long: `Check what "labroute serve" would use with the same settings, and say how to
mend what is wrong. It contacts only what is configured, and changes no data.
The exit code is 1 if a check fails; a warning does not count.`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := config.Load(cmd.Flags())
			if err != nil {
				return badInput(err)
			}
			findings := doctor.Examine(cmd.Context(), c)
			if output == jsonOutput {
				err = writeJSON(cmd.OutOrStdout(), map[string]any{"checks": findings})
			} else {
				_, err = fmt.Fprint(cmd.OutOrStdout(), findingsText(findings))
			}
			failed := func(f doctor.Finding) bool { return f.Status == doctor.Failed }
			if err == nil && slices.ContainsFunc(findings, failed) {
				return errReported
			}
			return err
		},
	}
	addDataFlag(cmd)
	cmd.Flags().String("config", "", "settings `file` [$LABROUTE_CONFIG]")
	output.addTo(cmd)
	return cmd
}

func findingsText(findings []doctor.Finding) string {
	var text strings.Builder
	for _, f := range findings {
		fmt.Fprintf(&text, "%-8s  %-7s  %s\n",
			f.Part, f.Status, timetable.Escape(strings.ReplaceAll(f.Detail, "\n", "; ")))
		if f.Remedy != "" {
			fmt.Fprintf(&text, "%19s%s\n", "", timetable.Escape(f.Remedy))
		}
	}
	return text.String()
}

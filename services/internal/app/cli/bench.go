package cli

import (
	"errors"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/services/internal/study/bench"
)

func newBenchCommand() *cobra.Command {
	var o bench.Options
	var match string
	var limit durationFlag
	cmd := &cobra.Command{
		Use:   "bench [DIR]",
		Short: "Measure the engines and the services",
		Long: `Run "labroute solve" on benchmark days, one whole process at a time, and compare
the results with labroute's targets and with the published ones.

DIR holds best-known.csv and the folders solomon, homberger, roads, multitrip and
clinics; a suite needs only those that it reads, and the clinic days make up their
places if need be. The default suites take about 3 minutes, and "all" about 3
hours. Run nothing else meanwhile.

The suites that "services" stands for need no DIR. They start servers on loopback
and put them under load, for about 8 minutes, or 15 with --size 10.

The exit code is 0 even if a target is missed, and 1 for an invalid plan or a
bound above a best-known objective.`,
		Example: `  labroute bench data
  labroute bench data --suite days --match -100 --out results
  labroute bench data --suite days,homberger,limits --against old/labroute
  labroute bench --suite services --size 10`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if o.Match, err = regexp.Compile(match); err != nil {
				return badInputf("--match: %w", err)
			}
			if o.Program, err = os.Executable(); err != nil {
				return err
			}
			if !(o.Size >= 0.001 && o.Size <= 100) {
				return badInputf("--size: %g is not from 0.001 to 100", o.Size)
			}
			if len(args) > 0 {
				o.Data = args[0]
			}
			o.TimeLimit = time.Duration(limit)
			o.Report = cmd.OutOrStdout()
			o.Progress = cmd.ErrOrStderr()
			err = bench.Run(cmd.Context(), o)
			if _, ok := errors.AsType[bench.InputError](err); ok {
				return badInput(err)
			}
			return err
		},
	}
	wantFiles(cmd, "one folder")
	oneFolder := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return oneFolder(cmd, args)
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&o.Suites, "suite", []string{"days", "search"},
		"any of "+strings.Join(bench.Suites(), ", ")+", services, or all")
	flags.Float64Var(&o.Size, "size", 1, "multiply the load of the services' suites by this `factor`")
	flags.StringVar(&match, "match", "", "run only the days whose names match this `pattern`")
	flags.Var(&limit, "time-limit", "limit on each run (default: the suite's own)")
	flags.Lookup("time-limit").DefValue = ""
	flags.StringVar(&o.Against, "against", "", "also run this other labroute `program`, in turn, and print the ratios")
	flags.StringVar(&o.Out, "out", "", "write each suite's CSV and plot to this `folder`")
	offer(cmd, "suite", append(bench.Suites(), "services", "all")...)
	offer(cmd, "size", "1", "10")
	offerNothing(cmd, "match", "time-limit")
	cobra.CheckErr(cmd.MarkFlagDirname("out"))
	return cmd
}

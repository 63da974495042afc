package cli

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/study/compare"
)

type compareFlags struct {
	studyFlags
	allDrivers, dryRun bool
	output             outputFormat
}

func newCompareCommand() *cobra.Command {
	f := &compareFlags{}
	cmd := &cobra.Command{
		Use:   "compare [DAY] ROUTES",
		Short: "Score fixed routes against a plan of the same day",
		Long: `Drive a lab's fixed routes through a day, plan the same day with the same
drivers, and compare the two in turnaround and driving.

ROUTES is a CSV, TSV or XLSX table with a row for each stop, in order. A row at a
lab ends a trip. Only site is required; route, order and weekdays are also read.

  driver,site,time
  van-1,LAB,09:00
  van-1,A,09:20
  van-1,B,
  van-1,LAB,

Turnaround is compared over the requests that both sides deliver. Those that
either misses or delivers late are listed. DAY and the tables are as in solve.`,
		Example: `  labroute compare day.json routes.csv
  labroute compare --sites sites.csv --drivers drivers.csv --requests requests.csv --lab LAB routes.xlsx`,
		RunE: f.run,
	}
	f.wantDay(cmd, "a day file", "a table of routes")
	flags := cmd.Flags()
	flags.SortFlags = false
	f.output.addTo(cmd)
	flags.BoolVar(&f.allDrivers, "all-drivers", false, "let the plan use drivers who have no fixed route")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show what is made of the input, and do not compare")
	f.addTo(cmd)
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, args []string) error {
	d, routes, err := f.loadWithRoutes(cmd, args)
	if f.dryRun {
		return f.writeDryRun(cmd, d, err)
	}
	if err != nil {
		return err
	}
	if err := f.prepareFolder(); err != nil {
		return err
	}
	options := compare.Options{AllDrivers: f.allDrivers, Solve: f.planner(cmd)}
	report, err := compare.Run(cmd.Context(), d, routes, options)
	if _, noRoad := errors.AsType[*compare.NoRoadError](err); noRoad {
		routesFile := f.read[len(f.read)-1]
		return badInputf("%s: %w", routesFile.Name, err)
	}
	if err != nil {
		return err
	}
	if cmd.Context().Err() != nil {
		sayTo(cmd)("interrupted: this compares the best plan so far")
	}
	if f.output == jsonOutput {
		err = writeJSON(cmd.OutOrStdout(), report)
	} else {
		_, err = io.WriteString(cmd.OutOrStdout(), report.Text())
	}
	return errors.Join(err, f.savePlan("", report.Day, report.Plan))
}

// loadWithRoutes reads the routes that end args, and the day that they are for.
func (f *compareFlags) loadWithRoutes(cmd *cobra.Command, args []string) (*day.Day, []table.Route, error) {
	if err := f.checkWithRoutes(args); err != nil {
		return nil, nil, err
	}
	d, err := f.loadDay(cmd, args[:len(args)-1])
	if err != nil {
		return nil, nil, err
	}
	d = d.Scheduled()
	in, err := readUpTo(cmd, args[len(args)-1], table.MaxBytes+1)
	if err != nil {
		return nil, nil, err
	}
	file := tableFile{Name: in.name, kind: table.Routes}
	_, file.Reading = table.Read(table.Routes, in.data, d, f.options)
	f.read = append(f.read, file)
	if err := file.report(sayTo(cmd)); err != nil {
		return nil, nil, badInput(err)
	}
	return d, file.Routes, nil
}

// checkWithRoutes refuses flags that do not go together, as check does. Here the flags
// that say how to read tables may also be meant for the routes.
func (f *compareFlags) checkWithRoutes(args []string) error {
	kinds := []table.Kind{table.Routes}
	for _, file := range f.files() {
		kinds = append(kinds, file.kind)
	}
	if err := blameFlags(f.options.Check(kinds...)); err != nil {
		return err
	}
	rest := f.tableFlags
	rest.options = table.Options{}
	return rest.check(args...)
}

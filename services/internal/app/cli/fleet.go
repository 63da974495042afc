package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/study/fleet"
)

type fleetFlags struct {
	studyFlags
	minDrivers, maxDrivers       countFlag
	target, copied, output, plot string
	priceList                    string
}

// fleetReport is the result of either sweep.
type fleetReport interface {
	Text() string
	CSV() string
	SVG() string
}

func newFleetCommand() *cobra.Command {
	f := &fleetFlags{}
	cmd := &cobra.Command{
		Use:   "fleet [DAY]",
		Short: "Find how many drivers a day needs, or what less driving costs",
		Long: `Plan a day with 1 driver, then 2, and so on, and show the turnaround, unserved
requests, driving and proven bound of each size.

A fleet of N is the day's first N drivers. Beyond them it has copies of the last,
or of --copy. Pins, fixed costs and the price of driving are ignored.

It stops when more drivers do not help, at --max-drivers, or else once --target
is met. A size is called too small only with a proof. Ctrl-C prints the sizes so
far. DAY and the tables are as in solve.

With --prices it plans the day with its own drivers at each price of driving
instead, and shows turnaround against driving, so that you can pick a price.
--target then picks the price that meets it with the least driving.`,
		Example: `  labroute fleet day.json --target 45
  labroute fleet day.json --target p90=1h --max-drivers 8 --plot fleet.svg
  labroute fleet day.json --prices auto --plot prices.svg
  labroute fleet --sites clinics.csv --requests pickups.csv --lab LAB --drivers 1 --output csv`,
		RunE: f.run,
	}
	f.wantDay(cmd, "one day file")
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.target, "target", "",
		"turnaround to meet, as `[MEASURE=]MINUTES`: weighted-mean (the default), mean, p90 or worst")
	flags.Var(&f.minDrivers, "min-drivers", "the first size (default: 1)")
	flags.Var(&f.maxDrivers, "max-drivers", "the last size")
	flags.StringVar(&f.copied, "copy", "",
		"beyond the day's drivers, add copies of the one with this `id` (default: the last)")
	flags.StringVar(&f.priceList, "prices", "",
		"try this `list` of driving prices, not sizes: auto, or such as 0,0.5,3")
	flags.StringVarP(&f.output, "output", "o", "text", "`format`: text, json or csv")
	flags.StringVar(&f.plot, "plot", "", "also draw the result in this .svg `file`")
	f.addTo(cmd)
	offer(cmd, "output", "text\tfor people", "json\tfor programs", "csv\tfor spreadsheets")
	offer(cmd, "prices", "auto")
	offerNothing(cmd, "target", "min-drivers", "max-drivers", "copy")
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "svg"))
	return cmd
}

func (f *fleetFlags) run(cmd *cobra.Command, args []string) error {
	target, badTarget := f.readTarget(cmd)
	prices, badPrices := f.readPrices(cmd)
	if err := errors.Join(badTarget, badPrices, f.check(args...), f.checkOutputs()); err != nil {
		return badInput(err)
	}
	d, err := f.loadDay(cmd, args)
	if err != nil {
		return err
	}
	if err := f.prepareFolder(); err != nil {
		return err
	}
	var report fleetReport
	if cmd.Flags().Changed("prices") {
		report, err = f.sweepPrices(cmd, d, prices, target)
	} else {
		report, err = f.sweepSizes(cmd, d, target)
	}
	if err != nil {
		return err
	}
	return errors.Join(f.write(cmd.OutOrStdout(), report), f.draw(report, sayTo(cmd)))
}

// readTarget returns nil if there is no --target.
func (f *fleetFlags) readTarget(cmd *cobra.Command) (*fleet.Target, error) {
	if !cmd.Flags().Changed("target") {
		return nil, nil
	}
	target, err := fleet.ParseTarget(f.target)
	if err != nil {
		return nil, fmt.Errorf("--target %q: %w", f.target, err)
	}
	return target, nil
}

// readPrices returns nil if --prices is auto, or is not given.
func (f *fleetFlags) readPrices(cmd *cobra.Command) ([]float64, error) {
	if !cmd.Flags().Changed("prices") {
		return nil, nil
	}
	for _, flag := range []string{"min-drivers", "max-drivers", "copy"} {
		if cmd.Flags().Changed(flag) {
			return nil, fmt.Errorf("--prices plans with the day's own drivers, so it does not go with --%s", flag)
		}
	}
	prices, err := fleet.ParsePrices(f.priceList)
	if err != nil {
		return nil, fmt.Errorf("--prices: %w", err)
	}
	return prices, nil
}

func (f *fleetFlags) sweepSizes(cmd *cobra.Command, d *day.Day, target *fleet.Target) (fleetReport, error) {
	say := sayTo(cmd)
	report, err := fleet.Sweep(cmd.Context(), d, fleet.Options{
		Min: int(f.minDrivers), Max: int(f.maxDrivers), Copy: f.copied, Target: target, Solve: f.planner(cmd),
		OnSize: func(s *fleet.Size) error {
			say(s.Summary())
			return f.savePlan(fmt.Sprint("-", s.Drivers), s.Day, s.Plan)
		},
	})
	if err != nil {
		return nil, err
	}
	if report.Ending == fleet.Interrupted {
		say("interrupted: these are the sizes so far")
	}
	return report, nil
}

func (f *fleetFlags) sweepPrices(
	cmd *cobra.Command, d *day.Day, prices []float64, target *fleet.Target,
) (fleetReport, error) {
	say := sayTo(cmd)
	report, err := fleet.SweepPrices(cmd.Context(), d, fleet.PriceOptions{
		Prices: prices, Target: target, Solve: f.planner(cmd),
		OnPrice: func(p *fleet.Price) { say(p.Summary()) },
	})
	if err != nil {
		return nil, err
	}
	if report.Interrupted {
		say("interrupted: these are the prices so far")
	}
	for _, p := range report.Prices {
		if err := f.savePlan(fmt.Sprint("-price-", p.DrivingPrice), p.Day, p.Plan); err != nil {
			return nil, err
		}
	}
	return report, nil
}

// checkOutputs is called first, so that no time goes on a sweep whose result cannot be written.
func (f *fleetFlags) checkOutputs() error {
	if !slices.Contains([]string{"text", "json", "csv"}, f.output) {
		return fmt.Errorf("--output %q: expected text, json or csv", f.output)
	}
	if f.plot == "" {
		return nil
	}
	if !strings.EqualFold(filepath.Ext(f.plot), ".svg") {
		return fmt.Errorf("--plot %s: the plot is SVG, so its name must end in .svg", f.plot)
	}
	if folder, err := os.Stat(filepath.Dir(f.plot)); err != nil || !folder.IsDir() {
		return fmt.Errorf("--plot %s: there is no folder %s", f.plot, filepath.Dir(f.plot))
	}
	return nil
}

func (f *fleetFlags) write(w io.Writer, report fleetReport) (err error) {
	switch f.output {
	case "json":
		err = writeJSON(w, report)
	case "csv":
		_, err = io.WriteString(w, report.CSV())
	default:
		_, err = io.WriteString(w, report.Text())
	}
	return err
}

func (f *fleetFlags) draw(report fleetReport, say func(string)) error {
	if f.plot == "" {
		return nil
	}
	if err := os.WriteFile(f.plot, []byte(report.SVG()), 0o666); err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	say("wrote " + f.plot)
	return nil
}

package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

type checkFlags struct {
	tableFlags
	output outputFormat
	roads  roadFlags
}

func newCheckCommand() *cobra.Command {
	f := &checkFlags{}
	cmd := &cobra.Command{
		Use:   "check [DAY] PLAN",
		Short: "Name every rule that a plan breaks",
		Long: `Check a plan against a day, and name every rule that it breaks.

DAY is a day file (JSON), a Solomon file or a VRPLIB file. PLAN is a plan in
JSON, from labroute or another program. Either may be "-", standard input. A day
file with no date is taken to be for the plan's date. Tables can take the place
of DAY, as in solve.

The exit code is 0 for a valid plan, 1 for a broken rule, and 2 for bad input.`,
		Example: `  labroute check day.json plan.json
  labroute solve day.json --output json | labroute check day.json -`,
		RunE: f.run,
	}
	f.wantDay(cmd, "a day file", "a plan file")
	cmd.Flags().SortFlags = false
	f.output.addTo(cmd)
	f.roads.addTo(cmd)
	f.addTo(cmd, "the day file's, or else the plan's")
	return cmd
}

func (f *checkFlags) run(cmd *cobra.Command, args []string) error {
	d, plan, err := f.loadWithPlan(cmd, args)
	if err != nil {
		return err
	}
	d = d.Scheduled()
	if err := f.roads.resolveForCheck(cmd, d, plan, sayTo(cmd)); err != nil {
		return err
	}

	violations := check.Plan(d, plan)
	if f.output == jsonOutput {
		err = writeJSON(cmd.OutOrStdout(), struct {
			Valid      bool              `json:"valid"`
			Violations []check.Violation `json:"violations"`
		}{len(violations) == 0, append([]check.Violation{}, violations...)})
	} else {
		err = writeVerdict(cmd.OutOrStdout(), d, plan, violations)
	}
	if err == nil && len(violations) > 0 {
		return errReported
	}
	return err
}

// loadWithPlan reads the plan that ends args, and the day that it is for.
func (f *tableFlags) loadWithPlan(cmd *cobra.Command, args []string) (*day.Day, *day.Plan, error) {
	if err := f.check(args...); err != nil {
		return nil, nil, err
	}
	in, err := readDayFile(cmd, args[:len(args)-1])
	if err != nil {
		return nil, nil, err
	}
	plan, err := readPlanFile(cmd, args[len(args)-1])
	if err != nil {
		return nil, nil, err
	}
	zone := plan.Timezone
	if in == nil {
		f.date = cmp.Or(f.date, plan.Date)
		f.timezone = cmp.Or(f.timezone, zone)
		if err := f.checkClock(); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", args[0], err)
		}
	} else if d, err := day.Parse(in.data, planNoon(plan, zone)); err == nil {
		zone = d.Timezone // the day may have no date, and a zone that the plan does not state
	}
	d, err := f.load(cmd, in, planNoon(plan, zone), sayTo(cmd))
	return d, plan, cmp.Or(err, f.checkComplete(in))
}

// planNoon returns the middle of the day that p is for: by its date in the
// given zone, or else by its first departure. Failing both it returns now.
func planNoon(p *day.Plan, timezone string) time.Time {
	const noon = 12 * 60
	if clock, err := day.NewClock(p.Date, timezone); err == nil {
		return clock.At(noon)
	}
	for _, tour := range p.Tours {
		if len(tour.Trips) > 0 && !tour.Trips[0].DepartAt.IsZero() {
			return tour.Trips[0].DepartAt.Add(time.Duration((noon - tour.Trips[0].DepartMin) * float64(time.Minute)))
		}
	}
	return time.Now()
}

func writeVerdict(w io.Writer, d *day.Day, p *day.Plan, violations []check.Violation) error {
	var out strings.Builder
	for _, v := range violations {
		fmt.Fprintln(&out, v)
	}
	switch n := len(violations); n {
	case 0:
		fmt.Fprintf(&out, "The plan is valid: %d of %d requests served, objective %.1f.\n",
			len(d.Requests)-len(p.Unassigned), len(d.Requests), p.Objective)
	case 1:
		out.WriteString("The plan is not valid: 1 violation.\n")
	default:
		fmt.Fprintf(&out, "The plan is not valid: %d violations.\n", n)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

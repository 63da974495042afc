package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

type exportFlags struct {
	tableFlags
	format planFormat
	roads  roadFlags
}

func newExportCommand() *cobra.Command {
	f := &exportFlags{}
	cmd := &cobra.Command{
		Use:   "export [DAY] PLAN",
		Short: "Write a saved plan as a spreadsheet, a map or a report",
		Long: `Write a saved plan as a spreadsheet, a map or a report.

DAY supplies names, places and the requests' times. PLAN is a plan in JSON.
Either may be "-", standard input. Tables can take the place of DAY, as in solve.

A plan that does not pass "labroute check" on DAY, as when the day has changed
since, is still written, with a warning and without its proof.`,
		Example: `  labroute export day.json plan.json --out report.html
  labroute export day.json plan.json --driver van-1 --out van-1.xlsx
  labroute export day.json plan.json --output csv > plan.csv`,
		RunE: f.run,
	}
	f.wantDay(cmd, "a day file", "a plan file")
	cmd.Flags().SortFlags = false
	f.format.addTo(cmd)
	f.format.addDriverTo(cmd)
	f.roads.addTo(cmd)
	f.addTo(cmd, "the day file's, or else the plan's")
	return cmd
}

func (f *exportFlags) run(cmd *cobra.Command, args []string) error {
	d, plan, err := f.loadWithPlan(cmd, args)
	if err != nil {
		return err
	}
	if plan.Date != "" && plan.Date != d.Date {
		return badInputf("the plan is for %.60q, but the day is %s", plan.Date, d.Date)
	}
	d = d.Scheduled()
	say := func(text string) { fmt.Fprintln(cmd.ErrOrStderr(), "labroute:", text) }
	f.format.road = f.roads.shapes()
	if err := f.roads.resolveForCheck(cmd, d, plan, say); err != nil {
		return err
	}
	violations := check.Plan(d, plan)
	if len(violations) == 0 {
		return f.format.write(cmd, d, plan)
	}

	places := timetable.Count(len(violations), "place")
	const warning = "warning: the plan breaks this day's rules in %s, which \"labroute check\" lists. The first:\n  %s"
	say(fmt.Sprintf(warning, places, violations[0]))
	unproven := *plan
	unproven.Status = ""
	unproven.Bound = nil
	unproven.Gap = nil
	forms := plainForms(d, &unproven)
	forms.json = plan
	forms.heading.Warning = "This plan breaks the day's rules in " + places + ". Check it before anyone drives it."
	return f.format.writeAs(cmd, d, &unproven, forms)
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/pkg/vrpfile"
	"github.com/labroute/labroute/services/internal/render/trace"
)

type solveFlags struct {
	tableFlags
	dryRun            bool
	engine, form      string
	timeLimit         durationFlag
	noMIPStart        bool
	seed              uint64
	iterations        countFlag
	threads           threadsFlag
	memoryLimit       sizeFlag
	highsPath         string
	warmStart, export string
	trace             string
	output            planFormat
	roads             roadFlags
}

var solveVariables = []variable{
	{"engine", "LABROUTE_SOLVER_ENGINE"},
	{"time-limit", "LABROUTE_SOLVER_TIME_LIMIT"},
	{"threads", "LABROUTE_SOLVER_THREADS"},
	{"memory-limit", "LABROUTE_SOLVER_MEMORY_LIMIT"},
	{"highs-path", "LABROUTE_HIGHS_PATH"},
}

func newSolveCommand() *cobra.Command {
	f := &solveFlags{timeLimit: durationFlag(10 * time.Second)}
	cmd := &cobra.Command{
		Use:   "solve [DAY]",
		Short: "Plan one day, with no servers",
		Long: `Plan one day and print its timetable.

DAY is a day file (JSON), a Solomon file or a VRPLIB file; "-" reads standard
input. Tables can take its place, or replace parts of a day file: "labroute init"
writes some to start from.

Solving ends at the time limit, or sooner once the plan is proven optimal.
Ctrl-C ends it too, and prints the best plan so far.

The exit code is 0 with a plan, even one that leaves requests unassigned, and 2
for bad input.`,
		Example: `  labroute solve day.json
  labroute solve day.json --time-limit 1m --output json > plan.json
  labroute solve --sites clinics.xlsx --requests pickups.csv --lab LAB --drivers 3
  labroute solve tomorrow.json --warm-start plan.json
  labroute solve R101.txt --first 25 --drivers 10 --engine mip`,
		RunE: f.run,
	}
	f.wantDay(cmd, "one day file")

	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&f.timeLimit, "time-limit", "limit on the whole run")
	f.output.addTo(cmd)
	flags.StringVar(&f.engine, "engine", string(solve.Auto), "auto, search, mip or routes")
	flags.StringVar(&f.warmStart, "warm-start", "", "begin from the earlier plan in this `file`")
	flags.Uint64Var(&f.seed, "seed", 0, "seed the search with `N`")
	flags.Var(&f.iterations, "iterations", "end the search after N iterations on each thread")
	flags.Var(&f.threads, "threads", "threads to use (default: all cores)")
	flags.StringVar(&f.form, "form", string(solve.Working), "form of the MIP: working or published")
	flags.BoolVar(&f.noMIPStart, "no-mip-start", false, "with --engine mip, give HiGHS no plan to start from")
	flags.StringVar(&f.export, "export", "", "write the MIP to this .lp or .mps `file`, and do not solve")
	flags.StringVar(&f.trace, "trace", "", "write a line of JSON to this `file` for each better plan or bound")
	flags.StringVar(&f.highsPath, "highs-path", "", "`path` of the HiGHS library or its folder")
	flags.Var(&f.memoryLimit, "memory-limit", "memory for HiGHS (default: 4GiB)")
	f.roads.addTo(cmd)
	flags.BoolVar(&f.dryRun, "dry-run", false, "show what is made of the input, and do not solve")
	f.addTo(cmd, "the input's, or else today")
	describeVariables(cmd, solveVariables)

	offer(cmd, "engine", "auto\tsearch and prove at once", "search\tsearch alone; proves nothing",
		"mip\tthe replenishment-arc model on HiGHS", "routes\tcolumn generation on HiGHS")
	offer(cmd, "form", "working\ttightened, with every rule of a day", "published\tas in the paper")
	offer(cmd, "time-limit", "2s", "10s", "1m", "10m")
	offer(cmd, "memory-limit", "1GiB", "4GiB", "16GiB")
	offerNothing(cmd, "seed", "iterations", "threads")
	cobra.CheckErr(cmd.MarkFlagFilename("warm-start", "json"))
	cobra.CheckErr(cmd.MarkFlagFilename("export", "lp", "mps"))
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command, args []string) error {
	started := time.Now()
	if err := readVariables(cmd, solveVariables); err != nil {
		return err
	}
	if err := f.check(append(args, f.warmStart)...); err != nil {
		return err
	}
	status := newProgress(cmd.ErrOrStderr(), started)
	defer status.close()
	options := f.solveOptions(status.say)

	in, err := readDayFile(cmd, args)
	if err != nil {
		return err
	}
	d, err := f.load(cmd, in, started, status.say)
	if f.dryRun {
		return f.writeDryRun(cmd, d, err)
	}
	if err := cmp.Or(err, f.checkComplete(in)); err != nil {
		return err
	}
	d = d.Scheduled()
	if err := f.roads.resolveForSolve(cmd, d, started.Add(time.Duration(f.timeLimit)/2), status.say); err != nil {
		return err
	}
	if in != nil && vrpfile.Detect(in.data) {
		status.say(conventions(d))
	}
	ctx := cmd.Context()
	if cmd.Flags().Changed("export") {
		if err := solve.Export(ctx, d, f.export, options); err != nil {
			return err
		}
		status.say(fmt.Sprintf("wrote the %s form of the MIP to %s", options.Form, f.export))
		return nil
	}
	if f.warmStart != "" {
		earlier, err := readPlanFile(cmd, f.warmStart)
		if err != nil {
			return err
		}
		options.WarmStarts = []solve.WarmStart{{Plan: earlier, Source: "file"}}
	}

	var limit time.Duration
	if f.iterations == 0 || cmd.Flags().Changed("time-limit") {
		limit = time.Duration(f.timeLimit)
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, started.Add(limit-f.reserve(d, limit)))
		defer cancel()
	}
	options.OnPlan = status.start(limit)
	plan, err := f.solveTraced(ctx, d, options, started)
	status.close()
	if err != nil {
		return err
	}
	if cmd.Context().Err() != nil {
		status.say("interrupted: this is the best plan so far")
	}
	if f.warmStart != "" && len(d.Requests) > 0 && (plan.WarmStart == nil || plan.WarmStart.Kept == 0) {
		status.say("warning: the warm start was not used, since none of its stops suits this day")
	}
	f.output.road = f.roads.shapes()
	return f.output.write(cmd, d, plan)
}

func (f *solveFlags) solveOptions(say func(string)) solve.Options {
	return solve.Options{
		Engine:      solve.Engine(strings.ToLower(f.engine)),
		Form:        solve.Form(f.form),
		NoMIPStart:  f.noMIPStart,
		Seed:        f.seed,
		Iterations:  int64(f.iterations),
		Threads:     int(f.threads.countFlag),
		HiGHSPath:   f.highsPath,
		MemoryLimit: int64(f.memoryLimit),
		Logger:      slog.New(warnings{say: say}),
	}
}

// solveTraced solves the day, and writes the trace if one is wanted.
func (f *solveFlags) solveTraced(
	ctx context.Context,
	d *day.Day,
	options solve.Options,
	started time.Time,
) (*day.Plan, error) {
	if f.trace == "" {
		return solve.Day(ctx, d, options)
	}
	points, err := trace.Create(f.trace, started)
	if err != nil {
		return nil, badInputf("--trace: %w", err)
	}
	show := options.OnPlan
	options.OnPlan = func(p *day.Plan) {
		points.Add(p)
		if show != nil {
			show(p)
		}
	}
	plan, err := solve.Day(ctx, d, options)
	if err == nil {
		points.Add(plan)
	}
	return plan, errors.Join(err, points.Close())
}

// reserve returns the part of a time limit that is kept from the engines. It covers
// starting the process, stopping them, checking and printing the plan, and
// handing back the memory.
func (f *solveFlags) reserve(d *day.Day, limit time.Duration) time.Duration {
	const perCell = 5 * time.Nanosecond
	perRequest := 40 * time.Microsecond
	if format := f.output.String(); format == "xlsx" || format == "html" {
		perRequest = 130 * time.Microsecond // a workbook or a report takes longer to write
	}
	cells := len(d.Sites) * len(d.Sites)
	fixed := 30*time.Millisecond + min(limit/100, 200*time.Millisecond)
	return min(limit/2, fixed+time.Duration(len(d.Requests))*perRequest+time.Duration(cells)*perCell)
}

// conventions says what was made of a Solomon or VRPLIB file.
func conventions(d *day.Day) string {
	shift := "no shift limit"
	service := "no service times"
	if most := d.Drivers[0].MaxShiftMinutes; most != nil {
		shift = fmt.Sprintf("%g-minute shift", *most)
	}
	if slices.ContainsFunc(d.Sites, func(s day.Site) bool { return s.ServiceMinutes > 0 }) {
		service = "with service times"
	}
	return fmt.Sprintf("loads are ignored; drivers: %d, %s, %s", len(d.Drivers), shift, service)
}

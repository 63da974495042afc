// Package bench measures labroute against its targets. It runs the solve
// command as a user would, one whole process at a time, and checks each plan
// again before it counts. The services' suites start servers of their own on
// loopback.
package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
)

// Options says what to measure, and where the results go.
type Options struct {
	// Program is the labroute executable.
	Program string
	// Against, if set, is another labroute executable, which is run on the same days.
	Against string
	// Data is the folder of benchmark files, or empty for suites that read none.
	Data string
	// Suites holds names from [Suites], "services" or "all".
	Suites []string
	// Size multiplies the load of the services' suites. 0 means 1.
	Size float64
	// Match, if set, keeps only the days whose names it matches.
	Match *regexp.Regexp
	// TimeLimit, if positive, replaces the limit of every run.
	TimeLimit time.Duration
	// Out, if set, is a folder for each suite's CSV and plot.
	Out string
	// Report receives the tables, and Progress a line for each run.
	Report, Progress io.Writer
}

// InputError is a fault in the options or in the benchmark files.
type InputError struct{ error }

type suite struct {
	name, title string
	run         func(*session) error
}

var suites = []suite{
	{"days", "The benchmark days, engine auto", (*session).days},
	{"search", "Search alone, on the 100-request days", (*session).search},
	{"mip", "The compact MIP, started from the search's plan, against auto", (*session).mip},
	{"baseline", "The published form with no start, against auto", (*session).baseline},
	{"long", "Long tours: 100 requests, 8 drivers, no shift limit", (*session).long},
	{"clinic", "Clinic days: few vans, two rounds, wide windows", (*session).clinic},
	{"clinic-warm", "The next clinic day, with 10 % of its requests changed", (*session).clinicWarm},
	{"tiny", "Tiny days that mix every rule, against exhaustive search", (*session).tiny},
	{
		"multitrip",
		"Multi-trip instances with release dates, against their best published driving",
		(*session).multitrip,
	},
	{"idle", "Options that do not bind", (*session).idle},
	{"roads", "Real road times", (*session).roads},
	{"homberger", "Gehring and Homberger: a driver for every 4 requests, no shift limit", (*session).homberger},
	{"scale", "A made-up day of 5,000 requests at 2,000 sites", (*session).scale},
	{"labs", "Made-up days of 100 requests and three labs", (*session).labs},
	{"limits", "Ending on time", (*session).limits},
	{"warm", "A next day with 10 % of 400 requests changed", (*session).warm},
	{"live", "Live days of 200 requests, a quarter of them late", (*session).live},
	{"ingest", "Acknowledged requests", (*session).ingest},
	{"night", "Every network planned at once, with late requests beside", (*session).night},
	{"solvers", "Two solvers against one", (*session).solvers},
	{"streams", "Drivers' streams", (*session).streams},
	{"stored", "Restarts, against the days stored", (*session).stored},
}

// serviceSuites are those that "services" stands for. madeUpSuites are the others
// that need no files.
var (
	serviceSuites = []string{"ingest", "night", "solvers", "streams", "stored"}
	madeUpSuites  = []string{"clinic", "clinic-warm", "tiny", "idle", "scale", "labs", "limits", "live"}
)

func (o Options) wants(name string) bool {
	return slices.Contains(o.Suites, name) || slices.Contains(o.Suites, "all") ||
		slices.Contains(o.Suites, "services") && slices.Contains(serviceSuites, name)
}

func (o Options) check() error {
	for _, name := range o.Suites {
		if name != "all" && name != "services" && !slices.Contains(Suites(), name) {
			return fmt.Errorf("there is no suite %q; choose from %s, services, all", name, strings.Join(Suites(), ", "))
		}
	}
	if o.Against != "" {
		if _, err := exec.LookPath(o.Against); err != nil {
			return fmt.Errorf("--against: %w", err)
		}
		if !slices.ContainsFunc(comparableSuites, o.wants) {
			return fmt.Errorf("--against is for the suites %s", strings.Join(comparableSuites, ", "))
		}
	}
	if o.Data != "" {
		if info, err := os.Stat(o.Data); err != nil || !info.IsDir() {
			return fmt.Errorf("%q is not a folder", o.Data)
		}
		return nil
	}
	for _, name := range Suites() {
		if o.wants(name) && !slices.Contains(serviceSuites, name) && !slices.Contains(madeUpSuites, name) {
			return fmt.Errorf("the suite %s needs DIR, the folder of benchmark files; these need none: %s, services",
				name, strings.Join(madeUpSuites, ", "))
		}
	}
	return nil
}

// Suites lists the suites' names, in the order that they run.
func Suites() []string {
	var names []string
	for _, s := range suites {
		names = append(names, s.name)
	}
	return names
}

// session is one suite in progress.
type session struct {
	Options
	ctx     context.Context
	scratch string
	// token is the admin's, on every server that the suite starts.
	token   string
	results []*result
	// ranServers says that the suite has measured servers, which leaves no results.
	ranServers bool
}

// Run runs the suites. A missed target is reported and is no error; an invalid
// plan or a false bound is one.
func Run(ctx context.Context, o Options) error {
	if err := o.check(); err != nil {
		return InputError{err}
	}
	o.Size = cmp.Or(o.Size, 1)
	scratch, err := os.MkdirTemp("", "labroute-bench")
	if err != nil {
		return err
	}
	for _, suite := range suites {
		if err == nil && o.wants(suite.name) {
			s := &session{Options: o, ctx: ctx, scratch: scratch, token: newToken()}
			err = s.runSuite(suite)
		}
	}
	return errors.Join(err, os.RemoveAll(scratch))
}

func (s *session) runSuite(suite suite) error {
	fmt.Fprintf(s.Report, "## %s\n\n", suite.title)
	defer fmt.Fprintln(s.Report)
	s.ranServers = slices.Contains(serviceSuites, suite.name)
	if !slices.Contains(comparableSuites, suite.name) {
		s.Against = ""
	}
	if err := errors.Join(suite.run(s), s.save(suite)); err != nil {
		return err
	}
	switch {
	case len(s.results) == 0 && !s.ranServers:
		fmt.Fprintln(s.Report, "No day matches.")
	case s.Against != "":
		s.compareWithOther()
	}
	return nil
}

// table prints rows of tab-separated cells in columns.
func (s *session) table(rows []string) {
	w := tabwriter.NewWriter(s.Report, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		fmt.Fprintln(w, row+"\t")
	}
	_ = w.Flush() // as with every other line of the report
	fmt.Fprintln(s.Report)
}

// note prints a figure that has no target, in line with those that have.
func (s *session) note(format string, args ...any) {
	fmt.Fprintf(s.Report, "        %s\n", fmt.Sprintf(format, args...))
}

// target prints whether a target was met, with the figure that decides it.
func (s *session) target(met bool, format string, args ...any) {
	verdict := "MISSED"
	if met {
		verdict = "met   "
	}
	fmt.Fprintf(s.Report, "%s  %s\n", verdict, fmt.Sprintf(format, args...))
}

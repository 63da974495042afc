package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/vrpfile"
)

// input is the content of a file, or of standard input.
type input struct {
	name string
	data []byte
}

// readInput reads the file at path, where "-" is standard input. It gives up
// when the command is cancelled, since a pipe or a terminal may never end.
func readInput(cmd *cobra.Command, path string) (input, error) {
	return readUpTo(cmd, path, math.MaxInt64)
}

// readDayFile reads the first of args, or returns nil if there is none.
func readDayFile(cmd *cobra.Command, args []string) (*input, error) {
	if len(args) == 0 {
		return nil, nil
	}
	in, err := readInput(cmd, args[0])
	return &in, err
}

// readUpTo is readInput, but stops after so many bytes.
func readUpTo(cmd *cobra.Command, path string, limit int64) (input, error) {
	in := input{name: path}
	read := func() ([]byte, error) {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		data, err := io.ReadAll(io.LimitReader(file, limit))
		return data, cmp.Or(err, file.Close())
	}
	if path == "-" {
		stdin := cmd.InOrStdin()
		in.name = "standard input"
		read = func() ([]byte, error) { return io.ReadAll(io.LimitReader(stdin, limit)) }
	}
	type result struct {
		data []byte
		err  error
	}
	done := make(chan result, 1)
	go func() {
		data, err := read()
		done <- result{data, err}
	}()
	select {
	case <-cmd.Context().Done():
		return in, fmt.Errorf("interrupted while reading %s", in.name)
	case r := <-done:
		if failure, ok := errors.AsType[*fs.PathError](r.err); ok {
			r.err = failure.Err
		}
		if r.err != nil {
			return in, badInputf("cannot read %s: %w", in.name, r.err)
		}
		in.data = r.data
		return in, nil
	}
}

// blame puts the input's name on an error from parsing it.
func (in input) blame(err error) error {
	if err == nil {
		return nil
	}
	if faults, ok := errors.AsType[day.Faults](err); ok && len(faults) > 1 {
		return badInputf("%s has these faults:\n  %s", in.name, strings.ReplaceAll(faults.Error(), "\n", "\n  "))
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

// warn tells the user of each part of the input's day that has no effect.
func (in input) warn(d *day.Day, say func(string)) {
	for _, w := range d.Warnings() {
		say(fmt.Sprintf("warning: %s: %s: %s", in.name, w.Place, w.Message))
	}
}

func readPlanFile(cmd *cobra.Command, path string) (*day.Plan, error) {
	in, err := readInput(cmd, path)
	if err != nil {
		return nil, err
	}
	p, err := day.ParsePlan(in.data)
	return p, in.blame(err)
}

var errStdinTwice = badInputf(`only one file can be "-", standard input`)

// dayFlags says how a Solomon or VRPLIB file becomes a day.
type dayFlags struct {
	first        countFlag
	drivers      driversFlag
	maxShift     shiftFlag
	serviceTimes bool
}

func (f *dayFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(&f.first, "first", "Solomon, VRPLIB: keep only the first N customers")
	flags.Var(&f.drivers, "drivers", "Solomon, VRPLIB: number of drivers (default: the file's vehicles)")
	flags.Var(&f.maxShift, "max-shift", "Solomon, VRPLIB: shift limit, or none (default for Solomon: 480)")
	flags.BoolVar(&f.serviceTimes, "service-times", false, "Solomon: keep the file's service times")
	offer(cmd, "first")
	offer(cmd, "max-shift", "none\tno limit")
}

// parse reads a day in any of its formats, which it tells apart by content. A
// day file with no date gets the date of now.
func (f *dayFlags) parse(in input, now time.Time) (*day.Day, error) {
	if vrpfile.Detect(in.data) {
		if f.drivers.path != "" {
			return nil, badInputf("--drivers is a number for %s, a Solomon or VRPLIB file", in.name)
		}
		d, err := vrpfile.Read(in.data, vrpfile.Options{
			Requests:        int(f.first),
			Drivers:         int(f.drivers.count),
			MaxShiftMinutes: float64(f.maxShift),
			ServiceTimes:    f.serviceTimes,
		})
		return d, in.blame(err)
	}
	if len(bytes.TrimSpace(in.data)) > 0 && !bytes.ContainsRune(in.data, '{') {
		return nil, badInputf("%s is not a day file (a JSON object), a Solomon file or a VRPLIB file; "+
			"a table goes after --sites or --requests", in.name)
	}
	if *f != (dayFlags{}) {
		return nil, badInputf("--first, --drivers, --max-shift and --service-times are for Solomon and VRPLIB files, "+
			"and %s is neither", in.name)
	}
	d, err := day.Parse(in.data, now)
	if err != nil {
		if _, notPlan := day.ParsePlan(in.data); notPlan == nil {
			return nil, badInputf("%s is a plan, where a day file belongs", in.name)
		}
	}
	return d, in.blame(err)
}

// wantFiles requires one argument for each name, and completes them as files.
func wantFiles(cmd *cobra.Command, names ...string) {
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return fmt.Errorf("%s takes %s, but was given %d", cmd.Name(), strings.Join(names, " and "), len(args))
		}
		return nil
	}
	cmd.ValidArgsFunction = func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) < len(names) {
			return nil, cobra.ShellCompDirectiveDefault
		}
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
}

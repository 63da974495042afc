package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/pkg/vrpfile"
)

// studyFlags is what fleet and compare share. Each loads a day as solve does, and
// plans it more than once.
type studyFlags struct {
	tableFlags
	roads                   roadFlags
	timeLimit               durationFlag
	engine, highsPath, save string
	seed                    uint64
	threads                 threadsFlag
	memoryLimit             sizeFlag
	// warned holds what the engines have said, so that each thing is said once.
	warned sync.Map
}

func (f *studyFlags) addTo(cmd *cobra.Command) {
	f.timeLimit = durationFlag(10 * time.Second)
	flags := cmd.Flags()
	flags.StringVar(&f.save, "save", "", "write each plan, and the day that it is for, to this `folder`")
	flags.Var(&f.timeLimit, "time-limit", "limit on each plan")
	flags.StringVar(&f.engine, "engine", string(solve.Auto), "auto, search, mip or routes; search proves nothing")
	flags.Uint64Var(&f.seed, "seed", 0, "seed the search with `N`")
	flags.Var(&f.threads, "threads", "threads to use (default: all cores)")
	flags.StringVar(&f.highsPath, "highs-path", "", "`path` of the HiGHS library or its folder")
	flags.Var(&f.memoryLimit, "memory-limit", "memory for HiGHS (default: 4GiB)")
	f.roads.addTo(cmd)
	f.tableFlags.addTo(cmd, "the input's, or else today")
	describeVariables(cmd, solveVariables)
	offer(cmd, "engine", "auto", "search", "mip", "routes")
	offer(cmd, "time-limit", "2s", "10s", "1m")
	offerNothing(cmd, "seed", "threads", "memory-limit")
	cobra.CheckErr(cmd.MarkFlagDirname("save"))
}

// loadDay loads the day in args, if there is one, and the tables. It drops the
// progress of a day under way.
func (f *studyFlags) loadDay(cmd *cobra.Command, args []string) (*day.Day, error) {
	say := sayTo(cmd)
	if err := readVariables(cmd, solveVariables); err != nil {
		return nil, err
	}
	in, err := readDayFile(cmd, args)
	if err != nil {
		return nil, err
	}
	d, err := f.load(cmd, in, time.Now(), say)
	if err := cmp.Or(err, f.checkComplete(in)); err != nil {
		return nil, err
	}
	if in != nil && vrpfile.Detect(in.data) {
		say(conventions(d))
	}
	if d.Progress != nil {
		say("warning: the day's progress is ignored, and the day is planned from its start")
		d.Progress = nil
	}
	return d, f.roads.resolveForSolve(cmd, d, time.Now().Add(time.Duration(f.timeLimit)), say)
}

// planner returns a function that plans a day within the time limit.
func (f *studyFlags) planner(cmd *cobra.Command) func(context.Context, *day.Day, *day.Plan) (*day.Plan, error) {
	return func(ctx context.Context, d *day.Day, warm *day.Plan) (*day.Plan, error) {
		limit := time.Duration(f.timeLimit)
		status := newProgress(cmd.ErrOrStderr(), time.Now())
		defer status.close()
		ctx, cancel := context.WithTimeout(ctx, limit)
		defer cancel()
		sayOnce := func(text string) {
			if _, said := f.warned.LoadOrStore(text, true); !said {
				status.say(text)
			}
		}
		return solve.Day(ctx, d, solve.Options{
			Engine:      solve.Engine(strings.ToLower(f.engine)),
			Seed:        f.seed,
			Threads:     int(f.threads.countFlag),
			HiGHSPath:   f.highsPath,
			MemoryLimit: int64(f.memoryLimit),
			WarmStarts:  []solve.WarmStart{{Plan: warm, Source: cmd.Name()}},
			OnPlan:      status.start(limit),
			Logger:      slog.New(warnings{say: sayOnce}),
		})
	}
}

// prepareFolder makes --save's folder. It must be empty, so that no input is
// written over, and no plan of an earlier run is taken for one of this.
func (f *studyFlags) prepareFolder() error {
	if f.save == "" {
		return nil
	}
	if entries, _ := os.ReadDir(f.save); len(entries) > 0 { // MkdirAll reports what is not a folder
		return badInputf("--save: %s is not empty; name a new folder", f.save)
	}
	if err := os.MkdirAll(f.save, 0o777); err != nil {
		return badInputf("--save: %w", err)
	}
	return nil
}

// savePlan writes daySUFFIX.json and planSUFFIX.json, if --save asks for them.
func (f *studyFlags) savePlan(suffix string, d *day.Day, plan *day.Plan) error {
	if f.save == "" {
		return nil
	}
	for name, content := range map[string]any{"day": d, "plan": plan} {
		file, err := os.Create(filepath.Join(f.save, name+suffix+".json"))
		if err == nil {
			err = errors.Join(writeJSON(file, content), file.Close())
		}
		if err != nil {
			return fmt.Errorf("--save: %w", err)
		}
	}
	return nil
}

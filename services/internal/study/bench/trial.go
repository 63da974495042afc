package bench

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/trace"
)

// trial is one run of the solve command.
type trial struct {
	*problem
	// variant names the way that the day is solved, and flags asks for it.
	variant string
	flags   []string
	limit   time.Duration
}

// result is what a trial gave.
type result struct {
	trial
	plan    *day.Plan
	rank    rank
	seconds float64
	// memory is the peak resident bytes of the process and its child, or 0
	// where the system does not tell.
	memory int64
	trace  []trace.Point
	// other is what the other program gave, if there is one.
	other *result
}

func (r *result) proven() bool { return r.plan.Status == day.Optimal }

// gap is in percent, and +Inf with no bound.
func (r *result) gap() float64 {
	if r.plan.Gap == nil {
		return math.Inf(1)
	}
	return 100 * *r.plan.Gap
}

// when returns the time of the first plan that satisfies good, or +Inf.
func (r *result) when(good func(trace.Point) bool) float64 {
	for _, p := range r.trace {
		if good(p) {
			return p.Seconds
		}
	}
	return math.Inf(1)
}

// solveAll runs one variant on each problem.
func (s *session) solveAll(
	problems []*problem,
	variant string,
	limit time.Duration,
	flags ...string,
) ([]*result, error) {
	var results []*result
	for _, p := range problems {
		r, err := s.solve(trial{p, variant, flags, limit})
		if err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

// solve runs a trial, and keeps its result for the suite's report.
func (s *session) solve(t trial) (r *result, err error) {
	if s.Against != "" {
		r, err = s.runBoth(t)
	} else {
		r, err = s.run(s.Program, t)
	}
	if err != nil {
		return nil, err
	}
	s.showProgress(r, t.variant)
	if r.other != nil {
		s.showProgress(r.other, "against")
	}
	s.results = append(s.results, r)
	return r, nil
}

func (s *session) showProgress(r *result, variant string) {
	fmt.Fprintf(s.Progress, "%-16s %-11s %12.2f  gap %7.3f %%  %6.2f s  %s\n",
		r.name, variant, r.plan.Objective, r.gap(), r.seconds, r.plan.Status)
}

// run has a program solve a trial, and checks its plan.
func (s *session) run(program string, t trial) (*result, error) {
	t.limit = cmp.Or(s.TimeLimit, t.limit)
	r, err := s.measure(program, t)
	if err == nil {
		err = r.verify()
	}
	if err != nil {
		return nil, fmt.Errorf("%s (%s): %w", t.name, t.variant, cmp.Or(s.ctx.Err(), err))
	}
	return r, nil
}

func (s *session) measure(program string, t trial) (*result, error) {
	tracePath := filepath.Join(s.scratch, "trace")
	args := []string{"solve", "--output", "json", "--time-limit", t.limit.String(), "--trace", tracePath}
	cmd := exec.CommandContext(s.ctx, program, slices.Concat(args, t.flags, t.args)...)
	var stdout, stderr bytes.Buffer
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr

	started := time.Now()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	peak := watchMemory(cmd.Process.Pid)
	err := cmd.Wait()
	r := &result{trial: t, seconds: time.Since(started).Seconds(), memory: peak()}
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	if r.plan, err = day.ParsePlan(stdout.Bytes()); err != nil {
		return nil, err
	}
	r.trace, err = trace.Read(tracePath)
	return r, err
}

// verify ranks the plan. It refuses one that is invalid, or whose bound or proof the
// best-known plan shows to be false.
func (r *result) verify() error {
	d, err := r.load()
	if err != nil {
		return err
	}
	if violations := check.Plan(d, r.plan); len(violations) > 0 {
		return fmt.Errorf("the plan is invalid: %v", violations[0])
	}
	r.rank = rankOf(d, r.plan)
	if bound := r.plan.Bound; bound != nil && r.bestKnown > 0 && *bound > r.bestKnown+1e-3 {
		return errors.New("the bound is above the best-known objective")
	}
	if r.proven() && r.bestKnown > 0 && len(r.plan.Unassigned) > 0 {
		return errors.New("the plan is called optimal, but leaves out requests that the best-known plan serves")
	}
	return nil
}

// write puts a day or a plan in the scratch folder, and returns its path.
func (s *session) write(name string, value any) (string, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return "", err
	}
	path := filepath.Join(s.scratch, name+".json")
	return path, os.WriteFile(path, data, 0o600)
}

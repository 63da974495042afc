package solve

import (
	"fmt"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// reportEvery is the least time between two calls of Options.OnPlan.
const reportEvery = 10 * time.Millisecond

// report sends the first result to OnPlan, then better ones until the engines have finished.
func (r *run) report(now result, finished <-chan struct{}) error {
	if r.OnPlan == nil {
		<-finished
		return nil
	}
	for ; ; now = r.incumbent.reported() {
		if err := r.send(now); err != nil {
			return err
		}
		// Reporting may have a twentieth of one core.
		pause := max(reportEvery, 20*r.writing)
		select {
		case <-finished:
			return nil
		case <-time.After(pause):
		}
		select {
		case <-finished:
			return nil
		case <-r.incumbent.changed:
		}
	}
}

// send gives OnPlan the plan of a result, if that is news.
func (r *run) send(s result) error {
	if r.OnPlan == nil {
		return nil
	}
	started := time.Now()
	plan, err := r.checkedPlan(s)
	r.writing = time.Since(started)
	if err != nil {
		return err
	}
	if r.sent == nil || isNews(plan, r.sent) {
		summary := *plan
		r.sent = &summary
		r.OnPlan(plan)
	}
	return nil
}

// isNews reports whether a plan differs from the last in its objective, in how much it
// serves, or by a better bound.
func isNews(plan, last *day.Plan) bool {
	betterBound := plan.Bound != nil && (last.Bound == nil || *plan.Bound > *last.Bound)
	return betterBound || plan.Objective != last.Objective || len(plan.Unassigned) != len(last.Unassigned)
}

// checkedPlan is the only way that a plan leaves this package.
func (r *run) checkedPlan(s result) (*day.Plan, error) {
	plan := r.task.Plan(s.best)
	plan.FoundBy = s.foundBy
	if s.provedBy != "" && r.task.AddProof(plan, s.best.Rank, s.proof) {
		plan.ProvedBy = s.provedBy
	}
	warm := r.warm
	plan.WarmStart = &warm
	if violations := r.checker.Plan(plan); len(violations) > 0 {
		v := violations[0]
		return nil, fmt.Errorf("the checker refused a plan found by %s, which is a bug in labroute: %s: %s",
			plan.FoundBy, v.Place, v.Message)
	}
	return plan, nil
}

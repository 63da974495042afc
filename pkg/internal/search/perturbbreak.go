package search

import "github.com/labroute/labroute/pkg/internal/model"

// perturbBreak moves the break of tour k to a random place in its window,
// whatever that pushes out.
func (c *chain) perturbBreak(k int) {
	if !c.tours[k].rested() && c.tours[k].rank.MissedBreaks == 0 {
		return
	}
	t := c.touch(k)
	if t.removeBreak() {
		c.retimeAndRepair(k)
	}
	rest := &t.driver.Break
	after := 0
	seen := 0
	for at := 0; at < t.last() && rest.Fits(t.nodes[at].Free, inf, model.Slack); at++ {
		if t.nodes[at+1].Free < rest.From-rest.Minutes {
			continue
		}
		seen++
		if c.below(seen) == 0 {
			after = at
		}
	}
	if t.rank.MissedBreaks > 0 {
		t.splice(after+1, after+1, model.Break)
		c.retimeAndRepair(k)
	}
}

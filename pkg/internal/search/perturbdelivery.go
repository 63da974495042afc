package search

import "github.com/labroute/labroute/pkg/internal/model"

// perturbDelivery changes where the trip of tour k at a moment calls at a lab,
// whatever that pushes out. It splits the trip, merges it with the next, does
// both, or sends it to another lab.
func (c *chain) perturbDelivery(k int, moment float64) {
	t := c.touch(k)
	if t.empty() {
		return
	}
	from, to := t.tripAround(min(t.tripAt(moment), t.last()))
	anyLab := model.Delivery(c.below(len(c.Labs)))
	split := from + c.below(to-from)
	switch kind := c.below(4); {
	case kind == 0 && len(c.Labs) > 1:
		t.splice(to-1, to, anyLab)
	case kind <= 1:
		t.splice(split, split, anyLab)
	case kind == 2:
		t.remove(to - 1)
	default:
		t.remove(to - 1)
		split = min(len(t.nodes), max(from, to-3+c.below(5)))
		t.splice(split, split, anyLab)
	}
	c.retimeAndRepair(k)
}

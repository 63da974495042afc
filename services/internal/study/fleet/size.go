package fleet

import (
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
)

// Size is the best plan found for one number of drivers.
type Size struct {
	Drivers int `json:"drivers"`
	// Added is the id of the driver whom the size before lacks.
	Added string `json:"added,omitempty"`
	Figures
	// MeanBound is Bound divided by the weight served.
	MeanBound *float64 `json:"weighted_mean_bound_minutes"`
	Verdict   Verdict  `json:"verdict,omitempty"`
}

// newSize describes a plan. It needs a day with no costs, so that the bound is about
// turnaround alone.
func newSize(d *day.Day, p *day.Plan) *Size {
	s := &Size{Drivers: len(d.Drivers), Added: d.Drivers[len(d.Drivers)-1].ID, Figures: figuresOf(d, p)}
	if p.Bound != nil && s.servedWeight > 0 {
		s.MeanBound = new(round.TenThousandths(*p.Bound / float64(s.servedWeight)))
	}
	return s
}

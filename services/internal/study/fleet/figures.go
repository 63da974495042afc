package fleet

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/score"
)

// tolerance is the relative gap within which a plan is optimal.
const tolerance = 1e-6

// Figures describes one plan of a sweep.
type Figures struct {
	// Used counts the drivers who have a trip.
	Used           int `json:"drivers_used"`
	Unserved       int `json:"unserved"`
	UnservedWeight int `json:"unserved_weight"`
	MissedBreaks   int `json:"missed_breaks"`
	// Turnaround is that of the requests served, or nil if none is.
	Turnaround *score.Turnaround `json:"turnaround"`
	Driving    float64           `json:"driving_minutes"`
	// Status, Objective, Bound and Gap are the plan's.
	Status    day.Status `json:"status"`
	Objective float64    `json:"objective"`
	Bound     *float64   `json:"bound"`
	Gap       *float64   `json:"gap"`

	// Plan has passed the checker for Day.
	Day  *day.Day  `json:"-"`
	Plan *day.Plan `json:"-"`

	servedWeight int
}

func figuresOf(d *day.Day, p *day.Plan) Figures {
	f := Figures{
		Used:         len(p.Tours),
		Unserved:     len(p.Unassigned),
		MissedBreaks: len(score.MissedBreaks(p)),
		Driving:      score.Driving(d, p),
		Status:       p.Status,
		Objective:    p.Objective,
		Bound:        p.Bound,
		Gap:          p.Gap,
		Day:          d,
		Plan:         p,
	}
	clock, _ := d.Clock() // the day has been planned
	rides := score.Rides(p)
	var waits []score.Wait
	for _, q := range d.Requests {
		weight := d.Weight(q.Priority)
		ride, served := rides[q.ID]
		if !served {
			f.UnservedWeight += weight
			continue
		}
		f.servedWeight += weight
		waits = append(waits, score.Wait{Minutes: ride.Delivered - clock.Minutes(q.Ready, 0), Weight: float64(weight)})
	}
	f.Turnaround = score.Of(waits)
	return f
}

// beats reports whether f's plan is the better, as the engines rank plans: by the
// weight left unserved, then by the breaks given up, and then by the objective.
func (f *Figures) beats(other *Figures) bool {
	if order := cmp.Or(f.UnservedWeight-other.UnservedWeight, f.MissedBreaks-other.MissedBreaks); order != 0 {
		return order < 0
	}
	return f.Objective < other.Objective*(1-tolerance)
}

// inherit returns a plan of f's day with the tours of a plan that beats f's. The
// bound of f still holds, since that plan leaves no more undone.
func (f *Figures) inherit(better *day.Plan) (*day.Plan, error) {
	p := *better
	p.Status = day.Feasible
	p.FoundBy = "warm-start"
	p.Bound = nil
	p.Gap = nil
	p.ProvedBy = ""
	missesNoMoreBreaks := len(score.MissedBreaks(better)) <= f.MissedBreaks
	if f.Bound != nil && p.Objective > 0 && missesNoMoreBreaks {
		p.Bound = new(min(*f.Bound, p.Objective))
		p.Gap = new((p.Objective - *p.Bound) / p.Objective)
		p.ProvedBy = f.Plan.ProvedBy
	}

	// The other plan's reasons for leaving a request out may be untrue of this day.
	reasons := map[string]day.Unassigned{}
	for _, u := range f.Plan.Unassigned {
		reasons[u.Request] = u
	}
	p.Unassigned = slices.Clone(p.Unassigned)
	for i, u := range p.Unassigned {
		const detail = "The best plan found had no room for it."
		noRoom := day.Unassigned{Request: u.Request, Reason: day.NoRoom, Detail: detail}
		p.Unassigned[i] = cmp.Or(reasons[u.Request], noRoom)
	}
	if violations := check.Plan(f.Day, &p); violations != nil {
		return nil, fmt.Errorf("the checker refused a plan from another row, which is a bug in labroute: %s",
			violations[0])
	}
	return &p, nil
}

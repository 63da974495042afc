package task

import (
	"cmp"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// labOf returns the number of the lab with an id, or else ifNone.
func (t *Task) labOf(id string, ifNone int) int {
	if k := slices.IndexFunc(t.Day.Labs, func(l day.Lab) bool { return l.ID == id }); k >= 0 {
		return k
	}
	return ifNone
}

func (t *Task) labSite(lab int) int { return t.siteIndex[t.Day.Labs[lab].Site] }

// lastClosingOf returns when the last of some labs closes.
func (t *Task) lastClosingOf(labs model.LabSet) (closes float64) {
	for k, lab := range t.Day.Labs {
		if labs.Has(k) {
			closes = max(closes, t.clock.Minutes(lab.Closes, math.Inf(1)))
		}
	}
	return closes
}

// labsTakingAll returns the labs that take all of some requests. If none does, any lab
// will have to.
func (t *Task) labsTakingAll(ids []string) model.LabSet {
	all := model.LabsOf(t.Day, day.Request{})
	labs := all
	for _, id := range ids {
		labs &= model.LabsOf(t.Day, *t.request(id))
	}
	return cmp.Or(labs, all)
}

// soonestLab returns, of some labs, the one at which a driver who leaves a site at
// a time can deliver first, and when. One that is closed by then comes last.
func (t *Task) soonestLab(site int, leave float64, labs model.LabSet) (best int, arrive float64) {
	const weightOfLateness = 1e3
	least := math.Inf(1)
	for k, lab := range t.Day.Labs {
		at := max(t.committedArrival(site, t.labSite(k), leave), t.clock.Minutes(lab.Opens, 0))
		rank := at + weightOfLateness*max(0, at-t.clock.Minutes(lab.Closes, math.Inf(1)))
		if labs.Has(k) && rank < least {
			best = k
			arrive = at
			least = rank
		}
	}
	return best, arrive
}

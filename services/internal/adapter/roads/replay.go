package roads

import (
	"cmp"
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// fewSites is how many sites are fetched even if the day does not visit them
// all, which spares the next day a fetch.
const fewSites = 300

// used is what the solves of some sites fell back on while pairs were missing.
// Without it, a check would judge their plans by times that came later.
type used struct {
	// Last is the source of the newest solve, and empty if that lacked nothing.
	Last day.TravelSource
	// Mixed is the matrix of the newest solve that lacked some pairs.
	Mixed day.Matrix
}

// ForSolve is [Atlas.Times] for a day that will not change, and notes in the
// cache what [Atlas.ForCheck] needs to give the same times.
func (a *Atlas) ForSolve(ctx context.Context, d *day.Day) Times {
	sites := visited(d)
	times := a.times(ctx, d, sites, false)
	key := a.usedKey(d, sites)
	if times.Missing == 0 {
		if old := load[used](ctx, a, key); old.Last == "" && old.Mixed == nil {
			return times
		}
	}
	update(ctx, a, key, func(u used) used {
		var matrix day.Matrix
		u.Last = ""
		if times.Missing > 0 {
			u.Last = times.Source
			matrix = times.Minutes
		}
		if times.Source == day.TravelMixed {
			u.Mixed = matrix
		}
		return u
	})
	return times
}

// ForCheck returns the times of the newest solve of these sites whose plan has
// the given source, or of the newest of all if that is empty. It fetches what
// the cache cannot tell.
func (a *Atlas) ForCheck(ctx context.Context, d *day.Day, source day.TravelSource) Times {
	sites := visited(d)
	u := load[used](ctx, a, a.usedKey(d, sites))
	switch source = cmp.Or(source, u.Last); {
	case source == day.TravelEstimate:
		return Times{Source: source}
	case source == day.TravelMixed && len(u.Mixed) == len(d.Sites):
		return Times{Source: source, Minutes: u.Mixed}
	}
	return a.times(ctx, d, sites, true)
}

func (a *Atlas) usedKey(d *day.Day, sites []int) string {
	return a.key("used", a.Settings(), Basis(d), sites)
}

// visited lists the sites that a plan of d can need times for.
func visited(d *day.Day) []int {
	if len(d.Sites) <= fewSites || d.Progress != nil {
		return allSites(d)
	}
	needed := map[string]bool{}
	for _, lab := range d.Labs {
		needed[lab.Site] = true
	}
	for _, request := range d.Requests {
		needed[request.Site] = true
	}
	return slices.DeleteFunc(allSites(d), func(i int) bool { return !needed[d.Sites[i].ID] })
}

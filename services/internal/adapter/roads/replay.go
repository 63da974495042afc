package roads

import (
	"cmp"
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/intake"
)

// fewSites is the size of network up to which every site is fetched, even if the
// day does not visit them all. That spares the next day a fetch.
const fewSites = 300

// fallback records the times that the solves of some sites used while road times
// were missing. Without it, a check would judge their plans by times that came
// later.
type fallback struct {
	// Last is the source of the newest solve, and empty if that lacked nothing.
	Last day.TravelSource
	// Mixed is the matrix of the newest solve that lacked some pairs.
	Mixed day.Matrix
}

// ForSolve is [Atlas.Times] for a day that will not change, and notes in the
// cache what [Atlas.ForCheck] needs to give the same times.
func (a *Atlas) ForSolve(ctx context.Context, d *day.Day) Times {
	sites := visitedSites(d)
	times := a.times(ctx, d, sites, refreshStale)
	key := a.fallbackKey(d, sites)
	if times.Missing == 0 {
		if old := load[fallback](ctx, a, key); old.Last == "" && old.Mixed == nil {
			return times
		}
	}
	update(ctx, a, key, func(record fallback) fallback {
		record.Last = ""
		var matrix day.Matrix
		if times.Missing > 0 {
			record.Last = times.Source
			matrix = times.Minutes
		}
		if times.Source == day.TravelMixed {
			record.Mixed = matrix
		}
		return record
	})
	return times
}

// ForCheck returns the times of the newest solve of these sites whose plan has
// the given source, or of the newest of all if that is empty. It fetches what
// the cache cannot tell.
func (a *Atlas) ForCheck(ctx context.Context, d *day.Day, source day.TravelSource) Times {
	sites := visitedSites(d)
	record := load[fallback](ctx, a, a.fallbackKey(d, sites))
	source = cmp.Or(source, record.Last)
	switch {
	case source == day.TravelEstimate:
		return Times{Source: source}
	case source == day.TravelMixed && len(record.Mixed) == len(d.Sites):
		return Times{Source: source, Minutes: record.Mixed}
	}
	return a.times(ctx, d, sites, acceptStale)
}

func (a *Atlas) fallbackKey(d *day.Day, sites []int) string {
	return a.key("used", a.Settings(), Basis(d), sites)
}

// visitedSites lists the sites that a plan of d can need times for.
func visitedSites(d *day.Day) []int {
	if len(d.Sites) <= fewSites || d.Progress != nil {
		return allSites(d)
	}
	needed := intake.SitesInUse(d)
	return slices.DeleteFunc(allSites(d), func(i int) bool { return !needed[d.Sites[i].ID] })
}

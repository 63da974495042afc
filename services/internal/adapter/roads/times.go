package roads

import (
	"context"
	"fmt"
	"math"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/osrm"
)

const (
	// maxSites bounds the places that get road times: 9 million pairs.
	maxSites = 3000
	// maxMinutes is the longest drive that a day may state. A longer one is no road.
	maxMinutes = 14 * 24 * 60
)

// ErrTooManySites means that a day has more sites than get road times.
var ErrTooManySites = fmt.Errorf("road times are fetched for at most %d sites", maxSites)

// Times is the travel times of a day's sites.
type Times struct {
	// Minutes is nil if Source is [day.TravelEstimate].
	Minutes day.Matrix
	Source  day.TravelSource
	// Missing counts the pairs of sites that neither OSRM nor the cache gave.
	Missing int
	OffRoad []OffRoad
	// Err says why pairs are missing, or are older than they should be.
	Err error
}

// OffRoad is a site too far from any road for OSRM's times to be its own. Its
// drives are estimated.
type OffRoad struct {
	Site string `json:"site"`
	// Metres is 0 if OSRM found no road at all.
	Metres float64 `json:"metres,omitempty" doc:"To the nearest road. Absent if OSRM found none."`
	Detail string  `json:"detail"`
}

// Applies reports whether d leaves its travel times to the road service.
func Applies(d *day.Day) bool { return d.Travel == nil || d.Travel.Minutes == nil }

// Basis is a digest of everything in a day that its travel times depend on. The
// day must be valid, and have no matrix.
func Basis(d *day.Day) string {
	parts := []any{0.0}
	if d.Travel != nil {
		parts[0] = d.Travel.SpeedKMH
	}
	for _, site := range d.Sites {
		parts = append(parts, fmt.Sprintf("%q", site.ID), *site.Lon, *site.Lat)
	}
	return digest(parts...)
}

// Times returns the times between all of a day's sites, with the estimate for
// those that it does not have when ctx ends. The day must be valid, and have no
// matrix.
func (a *Atlas) Times(ctx context.Context, d *day.Day) Times {
	return a.times(ctx, d, allSites(d), refreshStale)
}

func allSites(d *day.Day) []int {
	sites := make([]int, len(d.Sites))
	for i := range sites {
		sites[i] = i
	}
	return sites
}

// cacheUse says when a cached pair is fetched again.
type cacheUse int

const (
	refreshStale cacheUse = iota
	acceptStale
)

// times looks up the pairs of the given sites, and leaves the estimate in the others.
func (a *Atlas) times(ctx context.Context, d *day.Day, sites []int, use cacheUse) Times {
	if n := len(sites); n > maxSites {
		return Times{Source: day.TravelEstimate, Missing: n * (n - 1), Err: ErrTooManySites}
	}
	points := make([]osrm.Point, len(sites))
	for k, i := range sites {
		points[k] = osrm.At(*d.Sites[i].Lon, *d.Sites[i].Lat)
	}
	t := newTable(points)
	times := Times{Err: a.fill(ctx, t, use)}
	places := make([]int, len(sites))
	for k, i := range sites {
		places[k] = t.index[points[k]]
		if metres := t.snaps[places[k]]; metres > a.SnapMetres {
			times.OffRoad = append(times.OffRoad, offRoad(d.Sites[i].ID, metres))
		}
	}

	minutes, _ := d.TravelMinutes()
	counts := a.replaceEstimates(minutes, sites, t, places)
	times.Missing = counts.missing
	times.Source = counts.source()
	if times.Source != day.TravelEstimate {
		roundForStorage(minutes)
		times.Minutes = minutes
	}
	return times
}

// pairCounts counts pairs of distinct places by where their times came from. Both
// missing and offRoad pairs keep the estimate.
type pairCounts struct{ byRoad, missing, offRoad int }

func (c pairCounts) source() day.TravelSource {
	switch {
	case c.missing+c.offRoad == 0:
		return day.TravelOSRM
	case c.byRoad == 0:
		return day.TravelEstimate
	default:
		return day.TravelMixed
	}
}

// replaceEstimates writes the table's road times into a day's matrix. Row sites[k]
// of the matrix is row places[k] of the table.
func (a *Atlas) replaceEstimates(minutes day.Matrix, sites []int, t *table, places []int) (counts pairCounts) {
	for k, from := range places {
		row := minutes[sites[k]]
		for l, to := range places {
			millis := t.millis[from*len(t.points)+to]
			snap := max(t.snaps[from], t.snaps[to])
			switch {
			case from == to:
				row[sites[l]] = 0
			case millis == unknown:
				counts.missing++
			case math.IsInf(snap, 1) || snap > a.SnapMetres && millis != noRoad:
				counts.offRoad++
			default:
				row[sites[l]] = a.minutes(millis)
				counts.byRoad++
			}
		}
	}
	return counts
}

// roundForStorage keeps six decimals, which halves the stored matrix, and turns a
// drive that is too long for a day file into no road.
func roundForStorage(minutes day.Matrix) {
	for _, row := range minutes {
		for j := range row {
			row[j] = math.Round(row[j]*1e6) / 1e6
			if row[j] > maxMinutes {
				row[j] = math.Inf(1)
			}
		}
	}
}

func (a *Atlas) minutes(millis uint32) float64 {
	if millis == noRoad {
		return math.Inf(1)
	}
	return float64(millis) / 60_000 * a.TrafficFactor
}

func offRoad(site string, metres float64) OffRoad {
	const advice = "so its drives are estimated; check its coordinates, and that OSRM's map covers it"
	if math.IsInf(metres, 1) {
		return OffRoad{Site: site, Detail: fmt.Sprintf("site %q is near no road, %s", site, advice)}
	}
	metres = math.Ceil(metres)
	return OffRoad{
		Site:   site,
		Metres: metres,
		Detail: fmt.Sprintf("site %q is %.0f m from the nearest road, %s", site, metres, advice),
	}
}

package roads

import (
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/services/internal/adapter/osrm"
)

// Line is the way through some points.
type Line struct {
	// Points are longitudes and latitudes, and include those asked for.
	Points [][2]float64
	// Roads and Straight count the legs. A leg is straight if it has no road,
	// ends off the road, or could not be fetched.
	Roads, Straight int
	// Err says why legs could not be fetched.
	Err error
}

// cachedLeg is an entry of the cache.
type cachedLeg struct {
	Fetched time.Time
	Leg     osrm.Leg
}

type failure struct {
	at  time.Time
	err error
}

// Shape returns the road through points, each a longitude and a latitude. It is
// [Atlas.Line] for a caller who wants an error if a leg could not be fetched.
func (a *Atlas) Shape(ctx context.Context, points [][2]float64) ([][2]float64, error) {
	line := a.Line(ctx, points)
	if line.Err != nil {
		return nil, line.Err
	}
	return line.Points, nil
}

// Line returns the road through points, each a longitude and a latitude. It
// waits for OSRM no longer than the Wait setting. A nil atlas draws every leg
// straight.
func (a *Atlas) Line(ctx context.Context, points [][2]float64) (line Line) {
	var ends [][2]osrm.Point
	for i := 1; i < len(points); i++ {
		from := osrm.At(points[i-1][0], points[i-1][1])
		to := osrm.At(points[i][0], points[i][1])
		ends = append(ends, [2]osrm.Point{from, to})
	}
	var legs map[[2]osrm.Point]*osrm.Leg
	if a != nil {
		legs, line.Err = a.legs(ctx, ends)
	}
	line.Points = slices.Clone(points[:min(1, len(points))])
	for i, pair := range ends {
		if leg := legs[pair]; leg != nil && len(leg.Line) > 0 && leg.Snap <= a.SnapMetres {
			line.Roads++
			for _, p := range leg.Line {
				line.Points = append(line.Points, p.Degrees())
			}
		} else if pair[0] != pair[1] {
			line.Straight++
		}
		line.Points = append(line.Points, points[i+1])
	}
	line.Points = slices.Compact(line.Points)
	if len(line.Points) == 1 && len(points) > 1 {
		line.Points = append(line.Points, line.Points[0]) // a line has two ends
	}
	return line
}

// legs returns the leg between each pair of distinct points. A leg that could not
// be fetched is empty.
func (a *Atlas) legs(ctx context.Context, ends [][2]osrm.Point) (map[[2]osrm.Point]*osrm.Leg, error) {
	calls, cancel := context.WithTimeout(ctx, a.Wait)
	defer cancel()
	legs := map[[2]osrm.Point]*osrm.Leg{}
	var group errgroup.Group
	group.SetLimit(osrm.Parallel)
	for _, pair := range ends {
		if pair[0] == pair[1] || legs[pair] != nil {
			continue
		}
		leg := &osrm.Leg{}
		legs[pair] = leg
		group.Go(func() (err error) {
			*leg, err = a.leg(ctx, calls, pair)
			return err
		})
	}
	return legs, group.Wait()
}

// leg returns a leg from the cache, or from OSRM if that is missing or stale. A
// stale leg is still used if OSRM fails. The context calls is ctx with the time
// limit for OSRM.
func (a *Atlas) leg(ctx, calls context.Context, pair [2]osrm.Point) (osrm.Leg, error) {
	key := a.key("leg", pair)
	cached := load[cachedLeg](ctx, a, key)
	if !a.stale(cached.Fetched) {
		return cached.Leg, nil
	}
	fetched, err := a.route(calls, pair, ctx.Err)
	if err != nil {
		if cached.Fetched.IsZero() {
			return osrm.Leg{}, err
		}
		return cached.Leg, nil
	}
	update(ctx, a, key, func(cachedLeg) cachedLeg { return cachedLeg{a.Now(), fetched} })
	return fetched, nil
}

// route fetches a leg. After a failure it does not call OSRM for a while, since a
// map of many trips would otherwise wait once for each. A call that its caller
// cancelled does not count as a failure.
func (a *Atlas) route(ctx context.Context, pair [2]osrm.Point, callerLeft func() error) (osrm.Leg, error) {
	if last := a.lineFailure.Load(); last != nil && a.Now().Sub(last.at) < a.RetryEvery {
		return osrm.Leg{}, last.err
	}
	leg, err := a.client.Route(ctx, pair[0], pair[1])
	if err != nil && callerLeft() == nil {
		a.lineFailure.Store(&failure{a.Now(), err})
	}
	return leg, err
}

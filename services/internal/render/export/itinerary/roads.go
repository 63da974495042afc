package itinerary

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// RoadLine returns the line of the roads that join points in order. Both are
// longitude, then latitude. It is called from several goroutines at once, and
// must return soon after ctx ends.
type RoadLine = func(ctx context.Context, points [][2]float64) ([][2]float64, error)

const (
	// roadTimeout bounds all the calls for one plan together.
	roadTimeout      = 10 * time.Second
	maxParallelCalls = 4
	// maxFailuresInARow is how many calls may fail in a row before the rest are dropped.
	maxFailuresInARow = 8
)

// FollowRoads replaces each way's straight line by its roads. Ways that are the
// same share one call. A way whose call fails stays straight, and the first
// such failure is returned.
func (p *PlanView) FollowRoads(ctx context.Context, road RoadLine) error {
	var lines []string
	sharing := map[string][]*Way{}
	for _, way := range p.Ways() {
		if way.Line == nil {
			continue
		}
		key := fmt.Sprint(way.Line)
		if sharing[key] == nil {
			lines = append(lines, key)
		}
		sharing[key] = append(sharing[key], way)
	}

	ctx, cancel := context.WithTimeout(ctx, roadTimeout)
	defer cancel()
	var calls errgroup.Group
	calls.SetLimit(maxParallelCalls)
	var mu sync.Mutex
	failures := 0
	for _, key := range lines {
		calls.Go(func() error {
			ways := sharing[key]
			line, err := fetchRoadLine(ctx, road, ways[0].Line)
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				failures++
				if failures >= maxFailuresInARow {
					cancel()
				}
				return err
			}
			failures = 0
			for _, way := range ways {
				way.Line = line
				way.OnRoads = true
			}
			return nil
		})
	}
	return calls.Wait()
}

func fetchRoadLine(ctx context.Context, road RoadLine, points []Point) ([]Point, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	line, err := road(ctx, slices.Clone(points))
	offEarth := func(p Point) bool { return !(math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90) }
	if err == nil && (len(line) < 2 || slices.ContainsFunc(line, offEarth)) {
		err = errors.New("the road service's answer is not a line")
	}
	return line, err
}

package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// curve counts served requests as they become ready and as they reach the lab.
// Its paths are in a square of 100 by 100.
type curve struct {
	Axis           *axis
	Levels         []tick
	Ready, Arrived string
	// Summary says the same in words.
	Summary string
}

// drawCurve returns nil if nothing is served.
func drawCurve(p *itinerary.PlanView, a *axis) *curve {
	var ready, arrived []float64
	for _, v := range p.Visits() {
		arrived = append(arrived, v.Trip.Arrive.Min)
		if v.Request.Ready.IsSet() {
			ready = append(ready, v.Request.Ready.Min)
		}
	}
	n := len(arrived)
	if n == 0 {
		return nil
	}
	slices.Sort(ready)
	slices.Sort(arrived)
	step := roundStep(max(1, float64(n)/6))
	top := math.Ceil(float64(n)/step) * step
	height := func(count float64) float64 { return round(100-count/top*100, 100) }
	stairs := func(times []float64) string {
		var path strings.Builder
		path.WriteString("M0 100")
		for i, m := range times {
			if i+1 == len(times) || a.place(times[i+1]) != a.place(m) {
				fmt.Fprintf(&path, "H%gV%g", a.place(m), height(float64(i+1)))
			}
		}
		return path.String() + "H100"
	}

	c := &curve{Axis: a, Arrived: stairs(arrived), Summary: describeArrivals(p, arrived)}
	if len(ready) == n { // or the two lines would count different requests
		c.Ready = stairs(ready)
	}
	for level := 0.0; level <= top; level += step {
		c.Levels = append(c.Levels, tick{height(level), strconv.Itoa(int(level))})
	}
	return c
}

// describeArrivals sums up the arrivals at the lab, which are sorted and not empty.
func describeArrivals(p *itinerary.PlanView, arrived []float64) string {
	n := len(arrived)
	first := p.Clock.Format(arrived[0])
	median := p.Clock.Format(arrived[(n-1)/2])
	last := p.Clock.Format(arrived[n-1])
	if first == last {
		return "Everything that is collected reaches the lab at " + first + "."
	}
	start, requests := busiestHour(arrived)
	return fmt.Sprintf("The first reach the lab at %s, half are there by %s, and all by %s. "+
		"The busiest hour starts at %s and brings %s.",
		first, median, last, p.Clock.Format(start), timetable.Count(requests, "request"))
}

// busiestHour returns the first hour that holds the most of some sorted times.
func busiestHour(times []float64) (start float64, count int) {
	for i, minutes := range times {
		end, _ := slices.BinarySearch(times, minutes+60)
		if end-i > count {
			start = minutes
			count = end - i
		}
	}
	return start, count
}

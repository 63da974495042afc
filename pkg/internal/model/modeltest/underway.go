package modeltest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/model"
)

// UnderWay returns a random problem with some features, in which some requests
// are pinned and some drivers are on the road.
func UnderWay(t testing.TB, seed uint64, requests int, features daytest.Features) *model.Problem {
	t.Helper()
	p := Compile(t, daytest.Varied(seed, requests, features))
	rng := rand.New(rand.NewPCG(seed, 4))
	for k := range p.Drivers {
		r := &p.Requests[rng.IntN(requests)]
		if rng.IntN(3) == 0 {
			r.Pin = model.TagOf(k)
			p.Drivers[k].Tag = r.Pin
		}
		near := p.Requests[rng.IntN(requests)]
		if rng.IntN(2) == 0 {
			putOnRoad(p, &p.Drivers[k], near, rng)
		}
	}
	return p
}

// putOnRoad starts a driver at a request's place, if a road leads home from there.
func putOnRoad(p *model.Problem, d *model.Driver, near model.Request, rng *rand.Rand) {
	lab := rng.IntN(len(p.Labs))
	start := model.Parked(near.Place, max(0, near.Ready+40*rng.Float64()-30))
	arrive := max(p.Reach(&start, lab), p.Labs[lab].Opens)
	end, _ := p.Finish(d, lab, arrive)
	if math.IsInf(end, 1) {
		return
	}
	start.Place = p.AddPositions(model.Position{
		Site: p.Places[near.Place].Site,
		Drive: func(to int) (minutes, billed float64) {
			return p.Travel.Least(near.Place, to), p.Driving(near.Place, to)
		},
	})
	if rng.IntN(2) == 0 { // they are still at the stop
		start.Stop = near.Place
		start.Time -= p.Places[near.Place].Service
	}
	start.OnTrip = true
	start.Rate = float64(rng.IntN(3) * rng.IntN(7))
	start.Cost = -start.Rate * start.Time
	start.Load = min(float64(rng.IntN(2)), d.Capacity)
	start.Deadline = arrive + 60*float64(rng.IntN(3))*rng.Float64()
	start.Labs = near.Labs | 1<<lab

	d.Start = start
	d.IdleSince = start.Free
	d.WayBack = lab
	d.Until = max(d.Until, end)
	d.Grace = max(0, arrive-p.Labs[lab].Closes)
	d.MaxShift = math.Inf(1)
	d.Fixed = 0
}

package solve

import (
	"math"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// plan writes a standing out in the day's own terms.
func (t *task) plan(s standing) *day.Plan {
	plan := day.NewPlan(t.day)
	plan.TravelSource, plan.FoundBy = t.source, s.foundBy
	served := make([]bool, len(t.day.Requests))
	for k, tour := range s.best.Tours {
		if len(tour) > 0 {
			plan.Tours = append(plan.Tours, day.Tour{Driver: t.day.Drivers[k].ID, Trips: t.trips(k, tour)})
		}
		for _, v := range tour {
			served[t.requests[v.Request]] = true
		}
	}
	for i, r := range t.day.Requests {
		if why := t.reasons[i]; !served[i] {
			plan.Unassigned = append(plan.Unassigned, day.Unassigned{Request: r.ID, Reason: why.code, Detail: why.detail()})
		}
	}

	plan.Objective = tidy(s.best.Cost)
	if bound, ok := s.proof.BoundFor(s.best.Rank); ok && s.provedBy != "" {
		bound = min(tidy(bound), plan.Objective)
		gap := 0.0
		if plan.Objective > 0 {
			gap = math.Round((plan.Objective-bound)/plan.Objective*1e9) / 1e9
		}
		plan.Bound, plan.Gap, plan.ProvedBy = &bound, &gap, s.provedBy
		if s.closed() {
			plan.Status = day.Optimal
		}
	}
	return plan
}

// trips times driver k's tour. A driver waits at the lab, not at a trip's first
// stop, which changes no arrival.
func (t *task) trips(k int, tour model.Tour) []day.Trip {
	p := t.problem
	timing, _ := p.Time(p.Drivers[k], tour)
	var trips []day.Trip
	now := timing.Start
	for len(tour) > 0 {
		first := &p.Requests[tour[0].Request]
		trip := day.Trip{Lab: t.day.Labs[0].ID, DepartMin: max(now, first.Ready-first.Out)}
		now = trip.DepartMin + first.Out
		for home := false; !home; {
			var stop day.Stop
			var last model.Visit
			stop, last, now, tour = t.stop(now, tour)
			trip.Stops = append(trip.Stops, stop)
			if home = last.ToLab; home {
				now += p.Requests[last.Request].Back
			} else {
				now += p.Direct(last.Request, tour[0].Request)
			}
		}
		trip.DepartMin, trip.ArriveMin = tidy(trip.DepartMin), tidy(now)
		trip.DepartAt, trip.ArriveAt = t.clock.At(trip.DepartMin), t.clock.At(trip.ArriveMin)
		trips = append(trips, trip)
		now += p.Unload
	}
	return trips
}

// stop takes the run of visits to one site off the front of a tour.
func (t *task) stop(arrive float64, tour model.Tour) (stop day.Stop, last model.Visit, pickup float64, rest model.Tour) {
	site := t.problem.Requests[tour[0].Request].Site
	pickup, rest = arrive, tour
	for !last.ToLab && t.problem.Requests[rest[0].Request].Site == site {
		last, rest = rest[0], rest[1:]
		request := &t.day.Requests[t.requests[last.Request]]
		stop.Site, stop.Requests = request.Site, append(stop.Requests, request.ID)
		pickup = max(pickup, t.problem.Requests[last.Request].Ready)
	}
	stop.ArriveMin, stop.LeaveMin = tidy(arrive), tidy(pickup+t.day.Sites[t.sites[stop.Site]].ServiceMinutes)
	stop.ArriveAt, stop.LeaveAt = t.clock.At(stop.ArriveMin), t.clock.At(stop.LeaveMin)
	return stop, last, pickup, rest
}

// tidy rounds floating-point noise away.
func tidy(minutes float64) float64 { return math.Round(minutes*1e7) / 1e7 }

package solve

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// plan writes a standing out in the day's own terms.
func (t *task) plan(s standing) *day.Plan {
	plan := day.NewPlan(t.day)
	plan.TravelSource = t.source
	plan.FoundBy = s.foundBy
	served := make([]bool, len(t.day.Requests))
	var costs day.Costs
	for k, tour := range s.best.Tours {
		trips := t.trips(k, tour)
		if len(trips) > 0 {
			plan.Tours = append(plan.Tours, day.Tour{Driver: t.day.Drivers[k].ID, Trips: trips})
		}
		if len(trips) > 0 || t.rest != nil && t.rest.pasts[k].started {
			costs.Fixed += t.day.Drivers[k].FixedCostMinutes
		}
		for _, trip := range trips {
			costs.Driving += t.day.DrivingPrice * t.driving(&trip)
			for _, id := range cargo(&trip) {
				q := t.request(id)
				served[t.numbers[id]] = true
				costs.Waiting += t.day.WaitingRate(q.Priority) * (trip.ArriveMin - t.clock.Minutes(q.Ready, 0))
			}
		}
	}
	for i, r := range t.day.Requests {
		if why := t.reasons[i]; !served[i] {
			plan.Unassigned = append(
				plan.Unassigned,
				day.Unassigned{Request: r.ID, Reason: why.code, Detail: why.detail()},
			)
		}
	}

	plan.Objective = tidy(costs.Waiting + costs.Fixed + costs.Driving)
	if costs.Fixed+costs.Driving > 0 || t.day.WaitingPrice != nil && *t.day.WaitingPrice != 1 {
		plan.Costs = day.Costs{Waiting: tidy(costs.Waiting), Fixed: tidy(costs.Fixed), Driving: tidy(costs.Driving)}
	}
	if t.rest != nil {
		plan.NowMin = new(tidy(t.now))
		plan.NowAt = t.clock.At(t.now)
	}
	if bound, ok := s.proof.BoundFor(s.best.Rank); ok && s.provedBy != "" {
		if t.rest != nil { // what is fixed costs every plan the same
			bound += plan.Objective - s.best.Cost - t.rest.overcharged
		}
		bound = min(tidy(bound), plan.Objective)
		gap := 0.0
		if plan.Objective > 0 {
			gap = math.Round((plan.Objective-bound)/plan.Objective*1e9) / 1e9
		}
		plan.Bound = &bound
		plan.Gap = &gap
		plan.ProvedBy = s.provedBy
		if s.closed() && !t.doubtful(plan) {
			plan.Status = day.Optimal
		}
	}
	return plan
}

// doubtful reports whether a plan of a day under way leaves out a request that
// some plan may serve. The engines have not seen it, so they prove nothing of it.
// Nor do they of a plan that they overcharge.
func (t *task) doubtful(plan *day.Plan) bool {
	return t.rest != nil &&
		(t.rest.overcharged > 0 || slices.ContainsFunc(plan.Unassigned, func(u day.Unassigned) bool { return u.Reason == day.NoRoom }))
}

// driving sums the minutes of a trip's legs, and of the drive that follows it.
func (t *task) driving(trip *day.Trip) (minutes float64) {
	site := trip.From
	driveTo := func(to string) {
		minutes += t.billedMinutes(t.sites[site], t.sites[to])
		site = to
	}
	for i, stop := range trip.Stops {
		// More that is collected at the site of a stop that is done is no drive.
		if i == 0 || stop.Site != site || trip.Stops[i-1].State != day.Done {
			driveTo(stop.Site)
		}
	}
	driveTo(t.day.Labs[t.labOf(trip.Lab, 0)].Site)
	if trip.Then != nil {
		driveTo(trip.Then.Site)
	}
	return minutes
}

// tidy rounds floating-point noise away.
func tidy(minutes float64) float64 { return math.Round(minutes*1e7) / 1e7 }

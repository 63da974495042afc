package task

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// Plan writes a solution out in the day's own terms. It states no bound.
func (t *Task) Plan(s model.Solution) *day.Plan {
	plan := day.NewPlan(t.Day)
	plan.TravelSource = t.source
	served := make([]bool, len(t.Day.Requests))
	var costs day.Costs
	for k, tour := range s.Tours {
		trips := t.trips(k, tour)
		if len(trips) > 0 {
			plan.Tours = append(plan.Tours, day.Tour{Driver: t.Day.Drivers[k].ID, Trips: trips})
		}
		if len(trips) > 0 || t.UnderWay() && t.live.histories[k].started {
			costs.Fixed += t.Day.Drivers[k].FixedCostMinutes
		}
		for _, trip := range trips {
			costs.Driving += t.Day.DrivingPrice * t.driving(&trip)
			for _, id := range requestsOf(&trip) {
				q := t.request(id)
				served[t.requestIndex[id]] = true
				costs.Waiting += t.Day.WaitingRate(q.Priority) * (trip.ArriveMin - t.clock.Minutes(q.Ready, 0))
			}
		}
	}
	for i, r := range t.Day.Requests {
		if !served[i] {
			why := t.reasons[i]
			unassigned := day.Unassigned{Request: r.ID, Reason: why.code, Detail: why.detail()}
			plan.Unassigned = append(plan.Unassigned, unassigned)
		}
	}

	plan.Objective = withoutNoise(costs.Waiting + costs.Fixed + costs.Driving)
	if costs.Fixed+costs.Driving > 0 || t.Day.WaitingPrice != nil && *t.Day.WaitingPrice != 1 {
		plan.Costs = day.Costs{
			Waiting: withoutNoise(costs.Waiting),
			Fixed:   withoutNoise(costs.Fixed),
			Driving: withoutNoise(costs.Driving),
		}
	}
	if t.UnderWay() {
		plan.NowMin = new(withoutNoise(t.now))
		plan.NowAt = t.clock.At(t.now)
	}
	return plan
}

// AddProof states in the plan of a solution what a proof shows of it, and reports
// whether the proof gives a bound for it.
func (t *Task) AddProof(plan *day.Plan, solution model.Rank, proof model.Proof) bool {
	bound, applies := proof.BoundFor(solution)
	if !applies {
		return false
	}
	if t.UnderWay() { // what is fixed costs every plan the same
		bound += plan.Objective - solution.Cost - t.live.overcharged
	}
	bound = min(withoutNoise(bound), plan.Objective)
	gap := 0.0
	if plan.Objective > 0 {
		gap = math.Round((plan.Objective-bound)/plan.Objective*1e9) / 1e9
	}
	plan.Bound = &bound
	plan.Gap = &gap
	if proof.Closes(solution) && !t.proofIsPartial(plan) {
		plan.Status = day.Optimal
	}
	return true
}

// proofIsPartial reports whether the engines' proof leaves some plans of a day under way
// out. It does if a request that some plan may serve was withheld from them, or if they
// count driving that some plans do not show.
func (t *Task) proofIsPartial(plan *day.Plan) bool {
	if !t.UnderWay() {
		return false
	}
	withheld := func(u day.Unassigned) bool { return u.Reason == day.NoRoom }
	return t.live.overcharged > 0 || slices.ContainsFunc(plan.Unassigned, withheld)
}

// driving sums the minutes of a trip's legs, and of the drive that follows it.
func (t *Task) driving(trip *day.Trip) (minutes float64) {
	site := trip.From
	driveTo := func(to string) {
		minutes += t.billedMinutes(t.siteIndex[site], t.siteIndex[to])
		site = to
	}
	for i, stop := range trip.Stops {
		// More that is collected at the site of a stop that is done is no drive.
		if i == 0 || stop.Site != site || trip.Stops[i-1].State != day.Done {
			driveTo(stop.Site)
		}
	}
	driveTo(t.Day.Labs[t.labOf(trip.Lab, 0)].Site)
	if trip.Then != nil {
		driveTo(trip.Then.Site)
	}
	return minutes
}

// withoutNoise rounds floating-point noise away.
func withoutNoise(minutes float64) float64 { return math.Round(minutes*1e7) / 1e7 }

package task

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// onRoad is a driver in the middle of a trip, at the first moment at which the
// engines can choose for them.
type onRoad struct {
	// start is their state. Its Place and Stop are set once the problem is compiled.
	start model.State
	site  int
	// atStop says that they are making a stop at site, which can collect more.
	atStop bool
	// empty says that nothing is aboard.
	empty bool
	// billed is the last site of their plan so far, from which the next leg counts.
	billed int
	// The way straight back reaches the lab home at arrive.
	home   int
	arrive float64
}

// placeOnRoad extends an open trip by what its driver is committed to. If that
// ends the trip it returns nil.
func (t *Task) placeOnRoad(past *history, driver *day.Driver, p *day.DriverProgress) *onRoad {
	aboard := requestsOf(past.open)
	if p.BrokenDown {
		for _, id := range aboard {
			t.reasons[t.requestIndex[id]] = reason{day.Stranded, func() string {
				const text = "It is aboard the vehicle of driver %q, which has broken down. " +
					"That was last seen at site %q, at %s."
				return fmt.Sprintf(text, p.Driver, t.Day.Sites[past.site].ID, moment{t.clock, past.seen})
			}}
		}
		past.open = nil
		return nil
	}
	if vehicle := t.keepHeading(past, p.Heading); vehicle != nil {
		return vehicle
	}
	committed := p.Off || p.ToLab && !past.atStop
	labs := t.labsTakingAll(aboard)
	if !committed {
		past.leave = max(past.leave, t.now)
	}
	switch {
	case len(aboard) == 0 && past.site == past.base: // they have got nowhere
		past.open = nil
		return nil
	case len(aboard) == 0: // they would go back to the lab that they left, or else to their own
		labs = 1 << t.Day.Home(*driver)
		left := slices.IndexFunc(t.Day.Labs, func(l day.Lab) bool { return t.siteIndex[l.Site] == past.base })
		if left >= 0 {
			labs = 1 << left
		}
	case p.ToLab && !past.atStop && p.Lab != "":
		labs = 1 << t.labOf(p.Lab, 0)
	}
	if !committed {
		return t.newOnRoad(past, past.site, past.leave, 0, aboard, labs)
	}
	lab, arrive := t.soonestLab(past.site, past.leave, labs)
	trip := *past.open
	trip.Lab = t.Day.Labs[lab].ID
	trip.ArriveMin = max(arrive, t.now)
	past.open = nil
	past.base = t.labSite(lab)
	past.leave = trip.ArriveMin
	if len(aboard) > 0 {
		past.trips = append(past.trips, trip)
		past.leave += t.Day.Labs[lab].UnloadMinutes
	}
	return nil
}

// keepHeading adds the stop that a driver is heading for to their trip. It
// returns nil if there is none, if it has no road or will be closed, or if the
// driver has not yet left and only going straight to a lab keeps a deadline.
func (t *Task) keepHeading(past *history, ids []string) *onRoad {
	if len(ids) == 0 {
		return nil
	}
	site := t.siteIndex[t.request(ids[0]).Site]
	aboard := requestsOf(past.open)
	arrive := max(t.roadOf(t.travel[past.site][site]).Arrive(past.leave), t.now)
	if site == past.site {
		arrive = max(past.seen, t.now)
	}
	pickup := arrive
	service := t.Day.Sites[site].ServiceMinutes
	for _, id := range ids {
		pickup = max(pickup, t.pickupAt(t.request(id), arrive))
	}
	if math.IsInf(pickup, 1) {
		return nil
	}
	all := slices.Concat(aboard, ids)
	vehicle := t.newOnRoad(past, site, pickup, service, all, t.labsTakingAll(all))
	vehicle.atStop = true
	_, straight := t.soonestLab(past.site, past.leave, t.labsTakingAll(aboard))
	madeLate := func(id string) bool {
		deadline := t.Day.Deadline(t.clock, *t.request(id)) + model.Slack
		return straight <= deadline && deadline < vehicle.arrive
	}
	if past.atStop && slices.ContainsFunc(aboard, madeLate) {
		return nil
	}
	past.open.Stops = append(past.open.Stops, day.Stop{
		Site:      t.Day.Sites[site].ID,
		ArriveMin: arrive,
		LeaveMin:  pickup + service,
		Requests:  slices.Clone(ids),
		State:     day.UnderWay,
	})
	return vehicle
}

// pickupAt returns when a request is picked up by a driver who arrives at a
// time, or +Inf.
func (t *Task) pickupAt(q *day.Request, arrive float64) float64 {
	r := model.Request{Ready: t.readyAt(q), Closed: t.Day.Sites[t.siteIndex[q.Site]].Closed(t.clock, *q)}
	return r.PickupTime(arrive)
}

// newOnRoad stands for a driver who is at a site at a time, with some service
// still to pay, and would go straight back to one of some labs. Cargo that cannot
// be on time does go straight back.
func (t *Task) newOnRoad(past *history, site int, at, service float64, aboard []string, labs model.LabSet) *onRoad {
	vehicle := &onRoad{
		start:  model.Parked(0, at+service),
		site:   site,
		empty:  len(aboard) == 0,
		billed: past.base,
	}
	vehicle.home, vehicle.arrive = t.soonestLab(site, vehicle.start.Free, labs)
	for _, id := range aboard {
		q := t.request(id)
		vehicle.start.Rate += t.Day.WaitingRate(q.Priority)
		vehicle.start.Load += cmp.Or(q.Size, 1)
		vehicle.start.Deadline = min(vehicle.start.Deadline, t.Day.Deadline(t.clock, *q))
		vehicle.billed = t.siteIndex[q.Site]
	}
	vehicle.start.Time = at
	vehicle.start.OnTrip = true
	vehicle.start.Labs = t.labsTakingAll(aboard)
	vehicle.start.Deadline = max(vehicle.start.Deadline, vehicle.arrive)
	vehicle.start.Cost = -vehicle.start.Rate * at // the waiting so far is the same in every plan
	return vehicle
}

// startOnRoad gives each driver on the road a place of their own to start from.
func (t *Task) startOnRoad(p *model.Problem, byDriver []*onRoad) {
	var positions []model.Position
	for _, vehicle := range byDriver {
		if vehicle != nil {
			positions = append(positions, t.positionOf(p, vehicle))
		}
	}
	stops := p.StopPlaces()
	place := p.AddPositions(positions...)
	for k, vehicle := range byDriver {
		if vehicle == nil {
			continue
		}
		d := &p.Drivers[k]
		d.Start = vehicle.start
		d.Start.Place = place
		place++
		at := slices.IndexFunc(stops, func(stop int) bool { return p.Places[stop].Site == vehicle.site })
		if vehicle.atStop && at >= 0 {
			d.Start.Stop = stops[at]
		}
		d.Start.Load = min(d.Start.Load, d.Capacity)
		d.IdleSince = d.Start.Free
		if vehicle.empty { // no trip of the plan need show where they are, so they rest later
			d.IdleSince = math.Inf(1)
		}
		d.WayBack = vehicle.home
		d.Grace = max(0, vehicle.arrive-p.Labs[vehicle.home].Closes)
	}
}

// positionOf returns the roads from where a driver on the road is.
func (t *Task) positionOf(p *model.Problem, vehicle *onRoad) model.Position {
	drive := func(to int) (minutes, billed float64) {
		site := p.Places[to].Site
		toLab := to < len(p.Labs)
		switch {
		case toLab && vehicle.empty && to != vehicle.home:
			return math.Inf(1), 0
		case toLab && vehicle.empty: // no plan shows that drive
			return t.committedMinutes(vehicle.site, site), 0
		case toLab:
			return t.committedMinutes(vehicle.site, site), t.billedMinutes(vehicle.billed, site)
		case vehicle.atStop:
			return t.travel[vehicle.site][site], t.billedMinutes(vehicle.site, site)
		}
		// More that is collected where they stand, or last stopped, is no drive.
		if site != vehicle.site {
			minutes = t.travel[vehicle.site][site]
		}
		if site != vehicle.billed || vehicle.empty {
			billed = t.billedMinutes(vehicle.billed, site)
		}
		return minutes, billed
	}
	return model.Position{Site: vehicle.site, Drive: drive}
}

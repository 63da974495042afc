package solve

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
	// start lacks its places.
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

// placeOnRoad extends an open trip by what its driver is bound to do. If that
// ends the trip it returns nil.
func (t *task) placeOnRoad(own *past, driver *day.Driver, p *day.DriverProgress) *onRoad {
	aboard := cargo(own.open)
	if p.BrokenDown {
		for _, id := range aboard {
			t.reasons[t.numbers[id]] = reason{day.Stranded, func() string {
				return fmt.Sprintf(
					"It is aboard the vehicle of driver %q, which has broken down. That was last seen at site %q, at %s.",
					p.Driver, t.day.Sites[own.site].ID, moment{t.clock, own.seen})
			}}
		}
		own.open = nil
		return nil
	}
	if a := t.keepHeading(own, p.Heading); a != nil {
		return a
	}
	bound := p.Off || p.ToLab && !own.atStop
	labs := t.takers(aboard)
	if !bound {
		own.leave = max(own.leave, t.now)
	}
	switch {
	case len(aboard) == 0 && own.site == own.base: // they have got nowhere
		own.open = nil
		return nil
	case len(aboard) == 0: // they would go back to the lab that they left, or else to their own
		labs = 1 << t.day.Home(*driver)
		left := slices.IndexFunc(t.day.Labs, func(l day.Lab) bool { return t.sites[l.Site] == own.base })
		if left >= 0 {
			labs = 1 << left
		}
	case p.ToLab && !own.atStop && p.Lab != "":
		labs = 1 << t.labOf(p.Lab, 0)
	}
	if !bound {
		return t.newOnRoad(own, own.site, own.leave, 0, aboard, labs)
	}
	lab, arrive := t.homeward(own.site, own.leave, labs)
	trip := *own.open
	trip.Lab = t.day.Labs[lab].ID
	trip.ArriveMin = max(arrive, t.now)
	own.open = nil
	own.base = t.labSite(lab)
	own.leave = trip.ArriveMin
	if len(aboard) > 0 {
		own.trips = append(own.trips, trip)
		own.leave += t.day.Labs[lab].UnloadMinutes
	}
	return nil
}

// keepHeading adds the stop that a driver is heading for to their trip. It
// returns nil if there is none, if it has no road or will be closed, or if the
// driver has not yet left and only going straight to a lab keeps a deadline.
func (t *task) keepHeading(own *past, ids []string) *onRoad {
	if len(ids) == 0 {
		return nil
	}
	site := t.sites[t.request(ids[0]).Site]
	aboard := cargo(own.open)
	arrive := max(t.roadOf(t.travel[own.site][site]).Arrive(own.leave), t.now)
	if site == own.site {
		arrive = max(own.seen, t.now)
	}
	pickup := arrive
	service := t.day.Sites[site].ServiceMinutes
	for _, id := range ids {
		pickup = max(pickup, t.pickupAt(t.request(id), arrive))
	}
	if math.IsInf(pickup, 1) {
		return nil
	}
	all := slices.Concat(aboard, ids)
	a := t.newOnRoad(own, site, pickup, service, all, t.takers(all))
	a.atStop = true
	_, straight := t.homeward(own.site, own.leave, t.takers(aboard))
	if own.atStop && slices.ContainsFunc(aboard, func(id string) bool {
		deadline := t.day.Deadline(t.clock, *t.request(id)) + model.Slack
		return straight <= deadline && deadline < a.arrive
	}) {
		return nil
	}
	own.open.Stops = append(own.open.Stops, day.Stop{
		Site:      t.day.Sites[site].ID,
		ArriveMin: arrive,
		LeaveMin:  pickup + service,
		Requests:  slices.Clone(ids),
		State:     day.UnderWay,
	})
	return a
}

// pickupAt returns when a request is picked up by a driver who arrives at a
// time, or +Inf.
func (t *task) pickupAt(q *day.Request, arrive float64) float64 {
	r := model.Request{Ready: t.readyAt(q), Closed: t.day.Sites[t.sites[q.Site]].Closed(t.clock, *q)}
	return r.PickupTime(arrive)
}

// newOnRoad stands for a driver who is at a site at a time, with some service
// still to pay, and would go straight back to one of some labs. Cargo that cannot
// be on time does go straight back.
func (t *task) newOnRoad(own *past, site int, at, service float64, aboard []string, labs model.LabSet) *onRoad {
	a := &onRoad{start: model.Parked(0, at+service), site: site, empty: len(aboard) == 0, billed: own.base}
	a.home, a.arrive = t.homeward(site, a.start.Free, labs)
	for _, id := range aboard {
		q := t.request(id)
		a.start.Rate += t.day.WaitingRate(q.Priority)
		a.start.Load += cmp.Or(q.Size, 1)
		a.start.Deadline = min(a.start.Deadline, t.day.Deadline(t.clock, *q))
		a.billed = t.sites[q.Site]
	}
	a.start.Time = at
	a.start.OnTrip = true
	a.start.Labs = t.takers(aboard)
	a.start.Deadline = max(a.start.Deadline, a.arrive)
	a.start.Cost = -a.start.Rate * at // the waiting so far is the same in every plan
	return a
}

// startOnRoad gives each driver on the road a place of their own to start from.
func (t *task) startOnRoad(p *model.Problem, byDriver []*onRoad) {
	var positions []model.Position
	for _, a := range byDriver {
		if a != nil {
			positions = append(positions, t.positionOf(p, a))
		}
	}
	stops := p.StopPlaces()
	place := p.AddPositions(positions...)
	for k, a := range byDriver {
		if a == nil {
			continue
		}
		d := &p.Drivers[k]
		d.Start = a.start
		d.Start.Place = place
		place++
		at := slices.IndexFunc(stops, func(stop int) bool { return p.Places[stop].Site == a.site })
		if a.atStop && at >= 0 {
			d.Start.Stop = stops[at]
		}
		d.Start.Load = min(d.Start.Load, d.Capacity)
		d.IdleSince = d.Start.Free
		if a.empty { // no trip of the plan need show where they are, so they rest later
			d.IdleSince = math.Inf(1)
		}
		d.WayBack = a.home
		d.Grace = max(0, a.arrive-p.Labs[a.home].Closes)
	}
}

// positionOf returns the roads from where a driver on the road is.
func (t *task) positionOf(p *model.Problem, a *onRoad) model.Position {
	drive := func(to int) (minutes, billed float64) {
		site := p.Places[to].Site
		toLab := to < len(p.Labs)
		switch {
		case toLab && a.empty && to != a.home:
			return math.Inf(1), 0
		case toLab && a.empty: // no plan shows that drive
			return t.boundMinutes(a.site, site), 0
		case toLab:
			return t.boundMinutes(a.site, site), t.billedMinutes(a.billed, site)
		case a.atStop:
			return t.travel[a.site][site], t.billedMinutes(a.site, site)
		}
		// More that is collected where they stand, or last stopped, is no drive.
		if site != a.site {
			minutes = t.travel[a.site][site]
		}
		if site != a.billed || a.empty {
			billed = t.billedMinutes(a.billed, site)
		}
		return minutes, billed
	}
	return model.Position{Site: a.site, Drive: drive}
}

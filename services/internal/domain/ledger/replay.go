package ledger

import (
	"cmp"
	"slices"
	"time"
)

// oldNotReady puts off a request whose event was stored with no time for that.
const oldNotReady = 30 * time.Minute

// replayed is what the events come to, taken in order of their times. No event
// is refused for what it says of the day: a report that makes no sense, such
// as a pickup of what is delivered, has no effect.
type replayed struct {
	day      *Day
	couriers map[string]*courier
	parcels  map[string]*parcel
}

// courier is what one driver has done.
type courier struct {
	trips []madeTrip
	// site, or else lab if atLab, is where they were last seen, if that was
	// not at their last stop. since is when they could leave.
	site  string
	lab   string
	atLab bool
	since time.Time
	// last is their last event, and position that of the last one received.
	last       *logged
	position   uint64
	brokenDown bool
	rested     time.Time
	// latest is the time of the last event, anyone's, that changed any of this.
	latest time.Time
}

type madeTrip struct {
	departed, arrived time.Time
	stops             []madeStop
	// lab is where it arrived. If it came back empty, only that lab's site is known.
	lab, labSite string
}

type madeStop struct {
	site     string
	at, last time.Time
	requests []string
}

// parcel is what has happened to one request.
type parcel struct {
	// driver has it, or delivered it to lab.
	driver, lab         string
	pickedUp, delivered time.Time
	// notBefore comes from the not_ready event at the position putOff.
	notBefore time.Time
	putOff    uint64
	steps     []Step
}

func (d *Day) replay() *replayed {
	if d.replayed == nil {
		d.replayed = &replayed{day: d, couriers: map[string]*courier{}, parcels: map[string]*parcel{}}
		events := make([]*logged, len(d.events))
		for i := range events {
			events[i] = &d.events[i]
		}
		slices.SortStableFunc(events, func(a, b *logged) int { return a.At.Compare(b.At) })
		for _, e := range events {
			d.replayed.apply(e)
		}
	}
	return d.replayed
}

// follows reports whether an event comes after all those that it could bear on,
// so that it can be applied without sorting them again.
func (r *replayed) follows(e *logged) bool {
	if e.At.Before(r.of(e.Driver).latest) {
		return false
	}
	return !slices.ContainsFunc(e.Requests, func(id string) bool {
		p := r.parcel(id)
		return len(p.steps) > 0 && e.At.Before(p.steps[len(p.steps)-1].At) || e.At.Before(r.of(p.driver).latest)
	})
}

// of and parcel never return nil.
func (r *replayed) of(driver string) *courier { return cmp.Or(r.couriers[driver], &courier{}) }

func (r *replayed) parcel(id string) *parcel {
	if p := r.parcels[id]; p != nil {
		return p
	}
	return &untouched
}

// untouched is only read.
var untouched parcel

func (c *courier) onRoad() bool { return len(c.trips) > 0 && c.trips[len(c.trips)-1].arrived.IsZero() }

// carried lists what the trip under way has collected.
func (c *courier) carried() (ids []string) {
	if c.onRoad() {
		for _, stop := range c.trips[len(c.trips)-1].stops {
			ids = append(ids, stop.requests...)
		}
	}
	return ids
}

func (c *courier) seenAt(site string, since time.Time) {
	c.site = site
	c.atLab = false
	c.since = since
}

// trip returns the trip under way, which it begins if there is none.
func (c *courier) trip(departed time.Time) *madeTrip {
	if !c.onRoad() {
		c.trips = append(c.trips, madeTrip{departed: departed})
		c.seenAt("", time.Time{})
	}
	return &c.trips[len(c.trips)-1]
}

func (r *replayed) apply(e *logged) {
	c := r.of(e.Driver)
	r.couriers[e.Driver] = c
	switch e.Type {
	case Departed:
		if c.onRoad() && c.carried() == nil && e.fromLab {
			trip := c.trip(e.At) // it came back empty
			trip.arrived = e.At
			trip.labSite = e.origin
			c.seenAt("", time.Time{})
		}
		if c.onRoad() {
			c.since = e.At
		}
		c.trip(e.At)
	case PickedUp:
		for _, id := range e.Requests {
			if r.take(c, e, id, e.At) {
				r.parcels[id].pickedUp = e.At
				r.note(id, e, string(PickedUp))
			}
		}
	case NotReady:
		r.putOff(c, e)
	case Delivered:
		r.deliver(c, e)
	case Breakdown:
		c.since = e.At
		for _, id := range r.aboard(c) {
			r.note(id, e, string(StatusStranded))
		}
	case Resumed:
		c.since = e.At
	case OnBreak:
		c.rested = e.At
	}
	c.latest = e.At
	c.last = e
	c.position = max(c.position, e.position)
	c.brokenDown = e.Type == Breakdown || e.Type == OnBreak && c.brokenDown
}

func (r *replayed) note(id string, e *logged, step string) *parcel {
	if r.parcels[id] == nil {
		r.parcels[id] = &parcel{}
	}
	p := r.parcels[id]
	p.steps = append(p.steps, Step{Step: step, At: e.At, By: e.Driver, Driver: e.Driver, position: e.position})
	return p
}

func (r *replayed) aboard(c *courier) []string {
	return slices.DeleteFunc(c.carried(), func(id string) bool { return !r.parcel(id).delivered.IsZero() })
}

// take puts a request aboard, out of another driver's vehicle if need be, and
// reports whether that is news. at is zero if the time is not known.
func (r *replayed) take(c *courier, e *logged, id string, at time.Time) bool {
	p, slot := r.parcel(id), r.day.slot(id)
	if slot == nil || p.driver == e.Driver || !p.delivered.IsZero() {
		return false
	}
	if p.driver != "" {
		r.couriers[p.driver].handOver(id)
		r.couriers[p.driver].latest = e.At
	}
	if p == &untouched {
		p = &parcel{}
		r.parcels[id] = p
	}
	p.driver = e.Driver
	trip := c.trip(time.Time{})
	site := slot.request.Site
	if n := len(trip.stops); n == 0 || trip.stops[n-1].site != site || c.atLab || c.site != "" && c.site != site {
		trip.stops = append(trip.stops, madeStop{site: site, at: at})
	}
	stop := &trip.stops[len(trip.stops)-1]
	stop.requests = append(stop.requests, id)
	if !at.IsZero() {
		stop.last = at
	}
	c.seenAt("", time.Time{})
	return true
}

// handOver takes a request out of the trip under way, and leaves the driver
// where they are.
func (c *courier) handOver(id string) {
	trip := &c.trips[len(c.trips)-1]
	first := trip.stops[0]
	last := trip.stops[len(trip.stops)-1]
	for i := range trip.stops {
		trip.stops[i].requests = slices.DeleteFunc(
			trip.stops[i].requests,
			func(other string) bool { return other == id },
		)
	}
	trip.stops = slices.DeleteFunc(trip.stops, func(s madeStop) bool { return len(s.requests) == 0 })
	if trip.departed.IsZero() {
		trip.departed = first.at
	}
	if c.site == "" && !c.atLab {
		c.seenAt(last.site, cmp.Or(c.since, last.last))
	}
}

func (r *replayed) putOff(c *courier, e *logged) {
	for _, id := range e.Requests {
		slot := r.day.slot(id)
		if slot == nil || r.parcel(id).driver != "" {
			continue
		}
		p := r.note(id, e, string(NotReady))
		p.notBefore = cmp.Or(e.Ready, e.At.Add(oldNotReady))
		p.putOff = e.position
		if e.elsewhere {
			continue
		}
		departed := e.At
		if e.departure.Before(e.At) && !e.departure.IsZero() && (c.last == nil || e.departure.After(c.last.At)) {
			departed = e.departure
		}
		c.trip(departed)
		c.seenAt(slot.request.Site, e.At)
	}
}

func (r *replayed) deliver(c *courier, e *logged) {
	ids := e.Requests
	if len(ids) == 0 {
		ids = r.aboard(c)
	}
	for _, id := range ids {
		r.take(c, e, id, time.Time{})
		if r.parcel(id).driver == e.Driver && r.parcel(id).delivered.IsZero() {
			p := r.note(id, e, string(Delivered))
			p.delivered, p.lab = e.At, cmp.Or(e.Lab, e.lab)
		}
	}
	if !c.onRoad() {
		return
	}
	trip := c.trip(e.At)
	if len(r.aboard(c)) == 0 {
		trip.arrived, trip.lab = e.At, cmp.Or(e.Lab, e.lab)
		if len(trip.stops) == 0 {
			trip.lab, trip.labSite = e.Lab, e.origin
		}
		c.seenAt("", time.Time{})
		return
	}
	// The trip goes on until all that it collected is delivered.
	for i := range trip.stops {
		trip.stops[i].at = cmp.Or(trip.stops[i].at, e.At)
	}
	c.site, c.lab, c.atLab, c.since = "", cmp.Or(e.Lab, e.lab), true, e.At
}

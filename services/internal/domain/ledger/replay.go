package ledger

import (
	"cmp"
	"slices"
	"time"
)

// defaultPostponement applies to a not_ready event that was stored without a new ready time.
const defaultPostponement = 30 * time.Minute

// reportedState is what the events add up to, taken in order of their times. No event
// is refused for what it says about the day. A report that makes no sense, such as a
// pickup of something that is delivered, has no effect.
type reportedState struct {
	day      *Day
	drivers  map[string]*driverState
	requests map[string]*requestState
}

// requestState is what has happened to one request.
type requestState struct {
	// driver has it aboard, or has delivered it to lab.
	driver      string
	lab         string
	pickedUpAt  time.Time
	deliveredAt time.Time
	// postponed is the position of the last not_ready event, which gave notBefore.
	postponed uint64
	notBefore time.Time
	steps     []Step
}

func (s *requestState) isCollected() bool { return s.driver != "" }
func (s *requestState) isDelivered() bool { return !s.deliveredAt.IsZero() }

// reported replays the events, unless the last result is still up to date.
func (d *Day) reported() *reportedState {
	if d.cachedReported != nil {
		return d.cachedReported
	}
	events := make([]*loggedEvent, len(d.events))
	for i := range events {
		events[i] = &d.events[i]
	}
	slices.SortStableFunc(events, func(a, b *loggedEvent) int { return a.At.Compare(b.At) })
	r := &reportedState{day: d, drivers: map[string]*driverState{}, requests: map[string]*requestState{}}
	for _, e := range events {
		r.apply(e)
	}
	d.cachedReported = r
	return r
}

// driver returns an empty state for a driver who has sent no event.
func (r *reportedState) driver(id string) *driverState {
	if state := r.drivers[id]; state != nil {
		return state
	}
	return &driverState{}
}

// emptyRequestState is shared by all requests that no event has named. It is only read.
var emptyRequestState requestState

// request returns a request's state, for reading.
func (r *reportedState) request(id string) *requestState {
	if state := r.requests[id]; state != nil {
		return state
	}
	return &emptyRequestState
}

// requestToChange returns a request's state, for writing.
func (r *reportedState) requestToChange(id string) *requestState {
	if r.requests[id] == nil {
		r.requests[id] = &requestState{}
	}
	return r.requests[id]
}

// isInOrder reports whether an event comes after all those that it could bear on. It
// can then be applied without replaying them.
func (r *reportedState) isInOrder(e *loggedEvent) bool {
	if e.At.Before(r.driver(e.Driver).changedAt) {
		return false
	}
	for _, id := range e.Requests {
		state := r.request(id)
		if len(state.steps) > 0 && e.At.Before(state.steps[len(state.steps)-1].At) {
			return false
		}
		if e.At.Before(r.driver(state.driver).changedAt) {
			return false
		}
	}
	return true
}

func (r *reportedState) apply(e *loggedEvent) {
	driver := r.driver(e.Driver)
	r.drivers[e.Driver] = driver
	switch e.Type {
	case Departed:
		driver.depart(e)
	case PickedUp:
		for _, id := range e.Requests {
			if r.putAboard(driver, e, id, e.At) {
				state := r.addStep(id, e, string(PickedUp))
				state.pickedUpAt = e.At
			}
		}
	case NotReady:
		r.postpone(driver, e)
	case Delivered:
		r.deliver(driver, e)
	case Breakdown:
		driver.since = e.At
		for _, id := range r.aboard(driver) {
			r.addStep(id, e, string(StatusStranded))
		}
	case Resumed:
		driver.since = e.At
	case OnBreak:
		driver.breakBegan = e.At
	}
	driver.changedAt = e.At
	driver.lastEvent = e
	driver.lastPosition = max(driver.lastPosition, e.position)
	// Any event but a break shows that a vehicle which had broken down runs again.
	if e.Type != OnBreak {
		driver.brokenDown = e.Type == Breakdown
	}
}

// addStep adds an event to a request's trail, and returns the request's state.
func (r *reportedState) addStep(id string, e *loggedEvent, step string) *requestState {
	state := r.requestToChange(id)
	state.steps = append(state.steps, Step{Step: step, At: e.At, By: e.Driver, Driver: e.Driver, position: e.position})
	return state
}

// aboard lists what a driver has collected and not yet delivered.
func (r *reportedState) aboard(driver *driverState) []string {
	return slices.DeleteFunc(driver.collected(), func(id string) bool { return r.request(id).isDelivered() })
}

// putAboard gives a request to the event's driver, out of another driver's vehicle if
// need be, and reports whether that changed anything. The time is zero if it is not known.
func (r *reportedState) putAboard(driver *driverState, e *loggedEvent, id string, at time.Time) bool {
	s := r.day.slot(id)
	before := r.request(id)
	if s == nil || before.driver == e.Driver || before.isDelivered() {
		return false
	}
	if before.isCollected() {
		other := r.drivers[before.driver]
		other.handOver(id)
		other.changedAt = e.At
	}
	r.requestToChange(id).driver = e.Driver
	driver.load(id, s.request.Site, at)
	return true
}

// postpone applies a not_ready event. If the event fits the driver's tour, it also
// shows that they are at the request's site.
func (r *reportedState) postpone(driver *driverState, e *loggedEvent) {
	for _, id := range e.Requests {
		s := r.day.slot(id)
		if s == nil || r.request(id).isCollected() {
			continue
		}
		state := r.addStep(id, e, string(NotReady))
		state.notBefore = cmp.Or(e.Ready, e.At.Add(defaultPostponement))
		state.postponed = e.position
		if !e.offTour {
			driver.beginTripIfNone(likelyDeparture(driver, e))
			driver.setPlace(s.request.Site, e.At)
		}
	}
}

// likelyDeparture guesses when a driver who reported no departure left. That is as
// planned, if the plan's time lies between their last event and this one.
func likelyDeparture(driver *driverState, e *loggedEvent) time.Time {
	planned := e.plannedDeparture
	afterLastEvent := driver.lastEvent == nil || planned.After(driver.lastEvent.At)
	if !planned.IsZero() && planned.Before(e.At) && afterLastEvent {
		return planned
	}
	return e.At
}

// deliver applies a delivered event. One that names no request delivers all that is aboard.
func (r *reportedState) deliver(driver *driverState, e *loggedEvent) {
	ids := e.Requests
	if len(ids) == 0 {
		ids = r.aboard(driver)
	}
	for _, id := range ids {
		r.putAboard(driver, e, id, time.Time{}) // its pickup may not have been reported
		if before := r.request(id); before.driver == e.Driver && !before.isDelivered() {
			state := r.addStep(id, e, string(Delivered))
			state.deliveredAt = e.At
			state.lab = e.deliveryLab()
		}
	}
	if !driver.onRoad() {
		return
	}

	trip := driver.lastTrip()
	if len(r.aboard(driver)) > 0 {
		// The trip goes on until all that it collected is delivered.
		for i := range trip.stops {
			trip.stops[i].firstPickup = cmp.Or(trip.stops[i].firstPickup, e.At)
		}
		driver.setPlace("", e.At)
		driver.atLab = true
		driver.lab = e.deliveryLab()
		return
	}
	trip.arrived = e.At
	trip.lab = e.deliveryLab()
	if cameBackEmpty := len(trip.stops) == 0; cameBackEmpty {
		trip.lab = e.Lab
		trip.labSite = e.plannedOrigin
	}
	driver.clearPlace()
}

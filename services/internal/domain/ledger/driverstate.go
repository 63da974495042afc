package ledger

import (
	"cmp"
	"slices"
	"time"
)

// driverState is what one driver has done, by their own and others' events.
type driverState struct {
	trips []madeTrip

	// site is where they were last seen. It is empty if that was at their last stop or a lab.
	site string
	// atLab says that they were last seen at a lab, with part of their load still aboard.
	atLab bool
	lab   string
	// since is when they could leave that place. It is zero if no event has said so.
	since time.Time

	// lastEvent is their latest event by its time. It is nil if they have sent none.
	lastEvent *loggedEvent
	// lastPosition is that of the last of their events to be received.
	lastPosition uint64
	brokenDown   bool
	breakBegan   time.Time
	// changedAt is the time of the last event, from any driver, that changed this state.
	changedAt time.Time
}

// madeTrip is a trip that is under way or done.
type madeTrip struct {
	// departed is zero if no departure was reported.
	departed time.Time
	// arrived is zero while the trip is under way.
	arrived time.Time
	stops   []madeStop
	// lab is where it arrived. If it came back empty, only labSite may be known.
	lab     string
	labSite string
}

// madeStop is a stop at which something was collected. Its times are zero if the
// pickups were not reported.
type madeStop struct {
	site        string
	firstPickup time.Time
	lastPickup  time.Time
	requests    []string
}

func (s *driverState) lastTrip() *madeTrip { return &s.trips[len(s.trips)-1] }

func (s *driverState) onRoad() bool { return len(s.trips) > 0 && s.lastTrip().arrived.IsZero() }

// collected lists what the trip under way has collected.
func (s *driverState) collected() (ids []string) {
	if !s.onRoad() {
		return nil
	}
	for _, stop := range s.lastTrip().stops {
		ids = append(ids, stop.requests...)
	}
	return ids
}

func (s *driverState) setPlace(site string, since time.Time) {
	s.site = site
	s.atLab = false
	s.since = since
}

// clearPlace records that the driver was last seen where their trips say.
func (s *driverState) clearPlace() { s.setPlace("", time.Time{}) }

// beginTripIfNone returns the trip under way, which it begins if there is none.
func (s *driverState) beginTripIfNone(departed time.Time) *madeTrip {
	if !s.onRoad() {
		s.trips = append(s.trips, madeTrip{departed: departed})
		s.clearPlace()
	}
	return s.lastTrip()
}

func (s *driverState) depart(e *loggedEvent) {
	cameBackEmpty := s.onRoad() && s.collected() == nil && e.betweenTrips
	if cameBackEmpty {
		s.lastTrip().arrived = e.At
		s.lastTrip().labSite = e.plannedOrigin
		s.clearPlace()
	}
	if s.onRoad() {
		s.since = e.At
	}
	s.beginTripIfNone(e.At)
}

// load adds a request to the trip under way. The time is zero if it is not known.
func (s *driverState) load(id, site string, at time.Time) {
	trip := s.beginTripIfNone(time.Time{})
	sameSite := len(trip.stops) > 0 && trip.stops[len(trip.stops)-1].site == site
	seenElsewhere := s.atLab || s.site != "" && s.site != site
	if !sameSite || seenElsewhere {
		trip.stops = append(trip.stops, madeStop{site: site, firstPickup: at})
	}
	stop := &trip.stops[len(trip.stops)-1]
	stop.requests = append(stop.requests, id)
	if !at.IsZero() {
		stop.lastPickup = at
	}
	s.clearPlace()
}

// handOver takes a request out of the trip under way, and leaves the driver
// where they are.
func (s *driverState) handOver(id string) {
	trip := s.lastTrip()
	firstStop := trip.stops[0]
	lastStop := trip.stops[len(trip.stops)-1]
	for i := range trip.stops {
		stop := &trip.stops[i]
		stop.requests = slices.DeleteFunc(stop.requests, func(other string) bool { return other == id })
	}
	trip.stops = slices.DeleteFunc(trip.stops, func(stop madeStop) bool { return len(stop.requests) == 0 })
	if trip.departed.IsZero() {
		trip.departed = firstStop.firstPickup
	}
	if s.site == "" && !s.atLab {
		s.setPlace(lastStop.site, cmp.Or(s.since, lastStop.lastPickup))
	}
}

package model

import "math"

// NoStop is State.Stop when the driver is not in the middle of a stop.
const NoStop = -1

// State is a vehicle between two visits.
type State struct {
	// Place is where the vehicle is, and Free when it can leave.
	Place int
	Free  float64
	// Stop is the place of the stop in hand, or NoStop. More can be collected
	// there from Time on, at no further service.
	Stop int
	// Time is that of the last visit: a pickup, an arrival at a lab, or the
	// beginning of a break.
	Time float64

	Cargo
	// OnTrip says that the vehicle has left for a trip that has not yet ended.
	OnTrip bool
	// Moved says that the tour has made a pickup or a delivery.
	Moved bool
	// Rested says that the tour has taken its break.
	Rested bool
	// Waited says that the vehicle has waited for some time to come.
	Waited bool

	// Cost holds the fees and the waiting so far. It lacks Rate × the time at
	// which the cargo will be delivered, and the price of driving.
	Cost float64
	// Driving is the minutes driven.
	Driving float64
}

// Cargo sums up the requests aboard.
type Cargo struct {
	// Rate is the cost of each minute until they are delivered.
	Rate float64
	Load float64
	// Deadline is the soonest of their deadlines.
	Deadline float64
	// Labs holds the labs that take them all.
	Labs LabSet
}

// NoCargo returns the cargo of an empty vehicle.
func NoCargo() Cargo { return Cargo{Deadline: math.Inf(1), Labs: AnyLab} }

// Add puts a request aboard.
func (c *Cargo) Add(r *Request) {
	c.Rate += r.Rate
	c.Load += r.Size
	c.Deadline = Sooner(c.Deadline, r.DeliverBy)
	c.Labs &= r.Labs
}

// Parked returns the state of an empty vehicle that can leave a place at a time.
func Parked(place int, free float64) State {
	return State{Place: place, Free: free, Stop: NoStop, Time: free, Cargo: NoCargo()}
}

// Step moves driver d's state on by one visit, and reports whether the visit is
// valid. After an invalid visit the state means nothing.
func (p *Problem) Step(d *Driver, s *State, v Visit) bool {
	switch {
	case v.IsPickup():
		return p.pickUp(d, s, &p.Requests[v.Request()])
	case v.IsDelivery():
		return p.deliver(d, s, v.Lab())
	default:
		return takeBreak(d, s)
	}
}

// Reach returns when a vehicle is at a place, ready for its next visit there.
func (p *Problem) Reach(s *State, place int) float64 {
	if s.Stop == place {
		return s.Time
	}
	return p.Travel.Arrive(s.Place, place, s.Free)
}

// moveTo has a vehicle reach a place at one time, and make its visit at another.
func (p *Problem) moveTo(s *State, place int, reach, visit float64) {
	if s.Stop != place {
		s.Driving += p.Driving(s.Place, place)
	}
	s.Place = place
	s.Time = visit
	s.Free = visit + p.Places[place].Service
	s.Moved = true
	s.Waited = s.Waited || visit > reach
}

func (p *Problem) pickUp(d *Driver, s *State, r *Request) bool {
	reach := p.Reach(s, r.Place)
	p.moveTo(s, r.Place, reach, r.PickupTime(reach))
	s.Stop = r.Place
	s.OnTrip = true
	s.Add(r)
	s.Cost += p.Fee(d, r) - r.Rate*r.Ready
	return Meets(s.Time, r.Due) && s.Load <= d.Capacity+Slack && s.Labs != 0 && d.Takes(r)
}

func (p *Problem) deliver(d *Driver, s *State, lab int) bool {
	reach := p.Reach(s, lab)
	arrive := Later(reach, p.Labs[lab].Opens)
	valid := s.OnTrip && s.Labs.Has(lab) && Meets(arrive, Sooner(s.Deadline, p.Labs[lab].Closes+d.Grace))
	p.moveTo(s, lab, reach, arrive)
	s.Cost += s.Rate * arrive
	s.Stop = NoStop
	s.OnTrip = false
	s.Cargo = NoCargo()
	return valid
}

// takeBreak rests where the vehicle stands. That ends the stop in hand.
func takeBreak(d *Driver, s *State) bool {
	idleFrom := s.Free
	if !s.Moved {
		idleFrom = d.IdleSince
	}
	valid := d.HasBreak() && !s.Rested && d.Break.Fits(idleFrom, math.Inf(1), Slack)
	s.Time = d.Break.Begin(idleFrom)
	s.Free = Later(s.Free, s.Time+d.Break.Minutes)
	s.Stop = NoStop
	s.Rested = true
	s.Waited = s.Waited || s.Moved && s.Time > idleFrom
	return valid
}

// Finish returns when a driver who arrives at a lab with their last trip is at
// their end, and the minutes that they drive to it.
func (p *Problem) Finish(d *Driver, lab int, arrive float64) (end, driving float64) {
	if p.endsAt(d, lab) {
		return arrive, 0
	}
	return p.Travel.Arrive(lab, d.End, arrive+p.Places[lab].Service), p.Driving(lab, d.End)
}

// LatestArrival returns the latest arrival at a lab from which a driver is at
// their end by a given time.
func (p *Problem) LatestArrival(d *Driver, lab int, end float64) float64 {
	if p.endsAt(d, lab) {
		return end
	}
	return p.Travel.Depart(lab, d.End, end) - p.Places[lab].Service
}

// LeastFinish returns the least time from a driver's arrival at a lab to their end.
func (p *Problem) LeastFinish(d *Driver, lab int) float64 {
	if p.endsAt(d, lab) {
		return 0
	}
	return p.hop(lab, d.End)
}

// endsAt reports whether a driver ends at a lab's site, and so need not unload
// and drive on.
func (p *Problem) endsAt(d *Driver, lab int) bool { return p.Places[lab].Site == p.Places[d.End].Site }

// Meets reports whether a time is finite, and no later than a limit.
func Meets(time, limit float64) bool { return time <= limit+Slack && time <= math.MaxFloat64 }

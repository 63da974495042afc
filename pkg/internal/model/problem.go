// Package model is the engines' view of a day: numbered places, labs, requests
// and drivers, and tours as lists of visits. [Problem.Step] is the one place
// that times a visit. The package knows nothing of ids, dates or zones.
package model

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/timing"
)

const (
	// Slack is the number of minutes by which a time may pass a limit and
	// still meet it. It absorbs floating-point error, and nothing more.
	Slack = 1e-7
	// OptimalGap is the relative gap at which a plan counts as optimal.
	OptimalGap = 1e-6
)

// Problem is a day compiled for the engines. It is plain data, and is never
// changed once built. Absent limits are +Inf.
type Problem struct {
	// Places begins with one place for each lab, so lab k is at place k. The
	// drivers' other starts and ends follow, then the sites that have requests,
	// then the positions of drivers on the road. One site can be several places.
	Places   []Place
	Labs     []Lab
	Requests []Request
	Drivers  []Driver

	// Travel times the drives between places. Service is not part of it.
	Travel timing.Travel
	// Billed holds the minutes that each drive adds to a tour's driving, laid out
	// as Travel.Minutes. It is the same slice, except on a day under way.
	Billed []float64

	// DrivingPrice is the cost of a minute of driving.
	DrivingPrice float64
	// MovePrice is the cost of giving a request to another driver than its Holder.
	MovePrice float64
}

// Place is somewhere that a driver can be.
type Place struct {
	// Site is the day's number of its site.
	Site int
	// Service is paid once a stop, after its last pickup. At a lab it is the time
	// to unload.
	Service float64
}

// Lab is a place at which trips end. An early driver waits for Opens.
type Lab struct{ Opens, Closes float64 }

// LabSet has one bit for each lab.
type LabSet uint32

// AnyLab holds every lab.
const AnyLab LabSet = math.MaxUint32

// Has reports whether a lab is in the set.
func (s LabSet) Has(lab int) bool { return s>>lab&1 != 0 }

// DriverTag names a driver in a request. It is the driver's number plus 1.
type DriverTag int32

// NoDriver is the tag of no driver in particular.
const NoDriver DriverTag = 0

// TagOf returns the tag of driver k.
func TagOf(k int) DriverTag { return DriverTag(k + 1) }

// Driver returns the number of the driver that a tag names.
func (t DriverTag) Driver() int { return int(t) - 1 }

// Request is one pickup.
type Request struct {
	Place int
	// Weight counts when the request is unassigned. It is whole, and at least 1.
	Weight float64
	// Rate is the cost of each minute from Ready to its delivery. It may be 0.
	Rate float64
	// Ready and Due bound the pickup, and DeliverBy the arrival at a lab.
	Ready, Due, DeliverBy float64
	// Closed holds the times that its pickup must wait out.
	Closed timing.Closed
	// Size counts against a driver's capacity.
	Size float64
	// Labs holds the labs that take it.
	Labs LabSet
	// Needs has a bit for each ability that its driver must have.
	Needs uint32
	// Pin names the only driver who may collect it. Holder names the only one who
	// pays no Problem.MovePrice for it. Either may be NoDriver.
	Pin, Holder DriverTag
}

// PickupTime returns when a driver who is at the request's place from a given
// time picks it up, or +Inf. It does not apply Due.
func (r *Request) PickupTime(arrive float64) float64 {
	return r.Closed.Open(Later(arrive, r.Ready), Slack)
}

// LatestPickup returns the last moment up to a given time at which the request
// is neither overdue nor behind a closed door. It does not apply Ready.
func (r *Request) LatestPickup(by float64) float64 {
	by = Sooner(by, r.Due)
	for _, closed := range slices.Backward(r.Closed) {
		if by > closed[0] && by < closed[1] {
			by = closed[0]
		}
	}
	return by
}

// Driver is one shift. Drivers are comparable, and equal ones are
// interchangeable.
type Driver struct {
	// Start is the state in which the tour begins. Start.Free is the earliest
	// departure.
	Start State
	// End is the place at which the tour ends, and Until the latest time there.
	End   int
	Until float64
	// MaxShift bounds the time from the first departure to the end.
	MaxShift float64
	Capacity float64
	// Abilities has a bit for each ability that some request needs.
	Abilities uint32
	// Tag is NoDriver unless a request names this driver.
	Tag DriverTag
	// Fixed is the cost of having a tour that is not empty.
	Fixed float64

	// Break has no minutes if the driver has no break to take.
	Break timing.Break
	// IdleSince is when the driver last had work before the tour, so that a break
	// can begin. It is −Inf for one who has not begun their day.
	IdleSince float64

	// Grace is how long after a lab closes the driver may still arrive there.
	Grace float64
	// IdleDriving is the minutes that the driver drives with an empty tour: the
	// way to their end, if they have already made a trip.
	IdleDriving float64
	// WayBack is, for a driver on the road, a lab that they can validly drive
	// straight to.
	WayBack int
}

// OnRoad reports whether the driver begins in the middle of a trip. Their tour
// is then never empty, since that trip must end.
func (d *Driver) OnRoad() bool { return d.Start.OnTrip }

// HasBreak reports whether the driver has a break to take.
func (d *Driver) HasBreak() bool { return d.Break.Minutes > 0 }

// Takes reports whether the driver may collect r, room aside.
func (d *Driver) Takes(r *Request) bool {
	return (r.Pin == NoDriver || r.Pin == d.Tag) && r.Needs&^d.Abilities == 0
}

// Fee returns what it costs for driver d to collect request r, beside waiting
// and driving. That is +Inf if they may not.
func (p *Problem) Fee(d *Driver, r *Request) float64 {
	switch {
	case !d.Takes(r):
		return math.Inf(1)
	case r.Holder != NoDriver && r.Holder != d.Tag:
		// Of two moves that gain the same, the one that moves the less urgent request wins.
		const tieBreak = 1e-8
		return p.MovePrice * (1 + tieBreak*(r.Weight-1))
	}
	return 0
}

// Driving returns the minutes that a drive adds to a tour's driving.
func (p *Problem) Driving(from, to int) float64 { return p.Billed[from*len(p.Places)+to] }

// VehicleTypes groups the numbers of interchangeable drivers, in order of first
// appearance.
func (p *Problem) VehicleTypes() [][]int {
	var types [][]int
	index := map[Driver]int{}
	for k, d := range p.Drivers {
		at, known := index[d]
		if !known {
			at = len(types)
			index[d] = at
			types = append(types, nil)
		}
		types[at] = append(types[at], k)
	}
	return types
}

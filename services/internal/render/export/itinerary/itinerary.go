// Package itinerary joins a plan to its day, so that each export finds names,
// places and times in one tree.
//
// The types here are not those of package day because the two have different
// jobs. A [day.Plan] is a released, stored format that holds only ids and minutes.
// A view holds what a reader is shown: names, addresses, clock times and lines on
// a map. It is made for one export and never stored.
//
// The day may be newer than the plan. What the day lacks is known by its id
// alone, and a request that the plan lacks is listed as unplanned.
//
// Every ID is exact. All other text from users has been through [Plain].
package itinerary

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// PlanView is a [day.Plan] as a reader is shown it, with what its day says about
// each site, driver and request.
type PlanView struct {
	// Source is the plan as it was given.
	Source *day.Plan
	Clock  day.Clock
	// Now is unset unless the day is under way.
	Now Time
	// Labs holds the labs' sites: for one driver, those that the tour uses.
	Labs []*Site
	// Sites holds those, and each site that the rest of the tree names.
	Sites []*Site
	Tours []*TourView
	// Idle holds the day's drivers who have no trips.
	Idle []*TourView
	// Unserved holds the plan's unassigned requests, and then the unplanned.
	Unserved []*Request
	// OneDriver is set if the plan is cut down to one tour, which may be empty.
	OneDriver bool
}

// Time is a moment of the day. The zero Time is unset or unknown.
type Time struct {
	Min float64
	At  time.Time
	// Text is as [day.Clock.Format] writes it.
	Text string
}

// IsSet reports whether t is a moment.
func (t Time) IsSet() bool { return t.Text != "" }

// Point is a longitude and a latitude.
type Point = [2]float64

// Site is a place. Label is its name, or else its id.
type Site struct {
	ID, Label      string
	Address, Notes string
	// Point is nil without coordinates.
	Point *Point
	// Hours is such as "08:00–12:30, 13:30–17:00", and empty for always.
	Hours string
	// Labs holds the ids of the labs that are there.
	Labs []string
}

// TourView is a [day.Tour] with its driver's name and colour. Unlike a plan's tour
// it may have no trips, since exports list idle drivers too. Label is the name and
// the id, or else the id.
type TourView struct {
	Driver, Name, Label string
	// Rank is the driver's place in the day, which picks the colour.
	Rank  int
	Trips []*TripView
}

// TripView is a [day.Trip] with its sites and its line on the map. It is numbered
// from 1 within its tour.
type TripView struct {
	Number         int
	Depart, Arrive Time
	State          day.State
	Late           []day.Miss
	Stops          []*StopView
	// From is where it starts, and Lab where it ends, at the lab with LabID.
	From, Lab *Site
	LabID     string
	// Break is nil unless the driver's break is just before the trip or during it.
	Break *Break
	// BreakGivenUp is nil unless this is the last trip of a tour without its break.
	// It is not in Late.
	BreakGivenUp *day.Miss
	// Then is nil unless the driver goes on from the lab to the tour's end.
	Then *Leg
	Way
}

// Way is the line that a drive takes on the map.
type Way struct {
	// Line is nil if fewer than two of its places are known. It follows roads if
	// OnRoads is set: see [PlanView.FollowRoads].
	Line    []Point
	OnRoads bool
}

// Break is a driver's rest.
type Break struct {
	Site       *Site
	Start, End Time
	// After counts the stops before the break: see [timetable.BreakAfter].
	After int
}

// Minutes is the break's length.
func (b *Break) Minutes() float64 { return b.End.Min - b.Start.Min }

// Leg is the drive to a tour's end.
type Leg struct {
	Site           *Site
	Depart, Arrive Time
	Way
}

// BreakAfter returns the break if that many stops come before it, and otherwise nil.
func (t *TripView) BreakAfter(stops int) *Break {
	if t.Break == nil || t.Break.After != stops {
		return nil
	}
	return t.Break
}

// BreakAtLab returns the break if it follows the arrival, and otherwise nil.
func (t *TripView) BreakAtLab() *Break { return t.BreakAfter(len(t.Stops) + 1) }

// End is the arrival at the lab, or at the tour's end if the driver goes on there.
func (t *TripView) End() Time {
	if t.Then != nil {
		return t.Then.Arrive
	}
	return t.Arrive
}

// Ways lists the ways of all trips and legs.
func (p *PlanView) Ways() (ways []*Way) {
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			ways = append(ways, &trip.Way)
			if trip.Then != nil {
				ways = append(ways, &trip.Then.Way)
			}
		}
	}
	return ways
}

// StopView is a [day.Stop] with its site and requests. It is numbered from 1
// within its trip.
type StopView struct {
	Number        int
	Site          *Site
	Arrive, Leave Time
	State         day.State
	Late          []day.Miss
	// Lockbox says that the site is closed then.
	Lockbox bool
	// Requests has the most pressing first.
	Requests []*Request
}

// Status says where a request stands in the plan.
type Status string

// The statuses.
const (
	Assigned   Status = "assigned"
	Unassigned Status = "unassigned"
	// Unplanned is a request that the day has and the plan does not.
	Unplanned Status = "unplanned"
)

// Request is one pickup. If the day lacks it, Ready is unset and Priority empty.
type Request struct {
	ID, Label string
	Status    Status
	// Site is nil for an unassigned request that the day lacks.
	Site     *Site
	Priority day.Priority
	Specimen string
	Needs    []string
	// Size is 0 if the day gives none.
	Size float64
	// Windows is written as a site's Hours are.
	Windows string
	// Deadline is as [day.Day.Deadline] gives it.
	Ready, Due, Deadline Time
	Late                 []day.Miss
	// Reason and Detail say why it is not served.
	Reason, Detail string
}

// Visit is a served request, with where it is in the plan.
type Visit struct {
	Tour    *TourView
	Trip    *TripView
	Stop    *StopView
	Request *Request
}

// Turnaround returns the minutes from ready to the lab, if those are known.
func (v Visit) Turnaround() (minutes float64, known bool) {
	return v.Trip.Arrive.Min - v.Request.Ready.Min, v.Request.Ready.IsSet()
}

// ErrNoDriver means that neither the plan nor the day has the driver.
var ErrNoDriver = errors.New("neither the plan nor the day has the driver")

// Visits lists the served requests in the order of the plan.
func (p *PlanView) Visits() (visits []Visit) {
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				for _, q := range stop.Requests {
					visits = append(visits, Visit{tour, trip, stop, q})
				}
			}
		}
	}
	return visits
}

// Noon is an instant on the plan's date, in its zone.
func (p *PlanView) Noon() time.Time { return p.Clock.At(12 * 60) }

// Start is the first departure, and unset for an empty tour.
func (t *TourView) Start() Time {
	if len(t.Trips) == 0 {
		return Time{}
	}
	return t.Trips[0].Depart
}

// End is the last arrival, and unset for an empty tour.
func (t *TourView) End() Time {
	if len(t.Trips) == 0 {
		return Time{}
	}
	return t.Trips[len(t.Trips)-1].End()
}

// Load counts the requests that the tour collects.
func (t *TourView) Load() (n int) {
	for _, trip := range t.Trips {
		n += trip.Load()
	}
	return n
}

// Load counts the requests that the trip collects.
func (t *TripView) Load() (n int) {
	for _, stop := range t.Stops {
		n += len(stop.Requests)
	}
	return n
}

// Priorities lists the priorities, the most pressing first.
var Priorities = []day.Priority{day.Stat, day.Urgent, day.Routine, ""}

func byPriority(a, b *Request) int {
	return cmp.Compare(slices.Index(Priorities, a.Priority), slices.Index(Priorities, b.Priority))
}

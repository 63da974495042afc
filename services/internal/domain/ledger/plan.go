package ledger

import (
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// PlanRecord is the log's record that a plan was published. It holds only what differs
// from the plan before. Logging it puts plans and events in one order, and lets a day
// be read from its log alone.
type PlanRecord struct {
	Version  uint64 `json:"version"`
	Revision uint64 `json:"revision"`
	Final    bool   `json:"final,omitempty"`
	// Now is the plan's clock, if the day was under way.
	Now time.Time `json:"now,omitzero"`
	// Tours holds the trips still to finish, of the drivers whose trips changed.
	Tours []day.Tour `json:"tours,omitempty"`
	// Unassigned holds the requests that are newly so, or for a new reason.
	Unassigned []day.Unassigned `json:"unassigned,omitempty"`
	// Redirected lists the drivers on the road whose next stop this plan chose.
	Redirected []string `json:"turned,omitempty"`
}

// LastPlan is what the log knows of the last plan that was published, which is the sum
// of the [PlanRecord] entries. It is not a [day.Plan], because the log keeps no finished
// trips and no figures.
type LastPlan struct {
	// Version counts from 1, so it is 0 before the first plan.
	Version  uint64
	Revision uint64
	Final    bool
	// EverFinal says that this plan or an earlier one was final.
	EverFinal bool
	// At is when it was published.
	At time.Time
	// Now is its clock. It is zero if the day was not under way.
	Now time.Time

	// trips maps each driver to the trips that they have still to finish.
	trips map[string][]day.Trip
	// redirections holds, for each driver, the last time that a plan chose their next stop.
	redirections map[string]redirection
}

// redirection is the clock and the revision of a plan that chose a driver's next stop.
type redirection struct {
	at       time.Time
	revision uint64
}

// Exists reports whether any plan has been published.
func (p *LastPlan) Exists() bool { return p.Version > 0 }

// Tours returns what drivers have still to finish. Its times are set in minutes, and
// mostly not as instants. The caller must not change it.
func (p *LastPlan) Tours() (tours []day.Tour) {
	for _, driver := range slices.Sorted(maps.Keys(p.trips)) {
		tours = append(tours, day.Tour{Driver: driver, Trips: p.trips[driver]})
	}
	return tours
}

// placement is a request's place in the last plan. It is zero if no plan has named
// the request.
type placement struct {
	driver    string
	lab       string
	pickupMin float64
	arriveMin float64
	// unassigned is set, in place of the others, if the plan left the request out.
	unassigned day.Unassigned
}

func (p placement) isAssigned() bool   { return p.driver != "" }
func (p placement) isUnassigned() bool { return p.unassigned.Reason != "" }

// RecordOf returns what the log is to keep of a plan, which was made for dayFile. The
// caller fills in Version, Revision and Final.
func (d *Day) RecordOf(dayFile *day.Day, plan *day.Plan) *PlanRecord {
	record := &PlanRecord{Now: plan.NowAt.UTC()}
	withoutTour := maps.Clone(d.Plan.trips)
	for _, tour := range plan.Tours {
		delete(withoutTour, tour.Driver)
		trips := unfinishedTrips(tour.Trips)
		changed := !reflect.DeepEqual(trips, d.Plan.trips[tour.Driver])
		if changed || slices.ContainsFunc(trips, d.holdsUnplacedRequest) {
			record.Tours = append(record.Tours, day.Tour{Driver: tour.Driver, Trips: trips})
		}
	}
	for _, driver := range slices.Sorted(maps.Keys(withoutTour)) {
		record.Tours = append(record.Tours, day.Tour{Driver: driver})
	}
	for _, unassigned := range plan.Unassigned {
		if s := d.slot(unassigned.Request); s != nil && s.placement.unassigned != unassigned {
			record.Unassigned = append(record.Unassigned, unassigned)
		}
	}
	if dayFile.Progress != nil {
		for _, p := range dayFile.Progress.Drivers {
			hadDestination := p.Heading != nil || p.ToLab
			if p.OnRoad() && !hadDestination && !p.Off && !p.BrokenDown {
				record.Redirected = append(record.Redirected, p.Driver)
			}
		}
	}
	return record
}

// holdsUnplacedRequest reports whether the log lacks the place of one of a trip's
// requests. A request loses its place when it is cancelled and sent again.
func (d *Day) holdsUnplacedRequest(trip day.Trip) bool {
	return slices.ContainsFunc(requestsOf(&trip), func(id string) bool {
		s := d.slot(id)
		return s != nil && (!s.placement.isAssigned() || s.promisedArrival == nil)
	})
}

// unfinishedTrips drops the trips that are done, and every field that no reader of the
// log needs.
func unfinishedTrips(trips []day.Trip) (rest []day.Trip) {
	for _, trip := range trips {
		if trip.State == day.Done {
			continue
		}
		trip.DepartAt = trip.DepartAt.UTC()
		trip.ArriveAt = time.Time{}
		trip.Break = nil
		trip.Then = nil
		trip.Stops = slices.Clone(trip.Stops)
		for i := range trip.Stops {
			trip.Stops[i].ArriveAt = time.Time{}
			trip.Stops[i].LeaveAt = time.Time{}
		}
		rest = append(rest, trip)
	}
	return rest
}

func (d *Day) applyPlan(position uint64, at time.Time, record *PlanRecord) {
	if d.Plan.trips == nil {
		d.Plan.trips = map[string][]day.Trip{}
		d.Plan.redirections = map[string]redirection{}
	}
	d.Plan.Version = record.Version
	d.Plan.Revision = record.Revision
	d.Plan.Final = record.Final
	d.Plan.EverFinal = d.Plan.EverFinal || record.Final
	d.Plan.At = at
	d.Plan.Now = record.Now

	step := Step{At: at, By: "solver", PlanVersion: record.Version, position: position}
	for _, tour := range record.Tours {
		d.Plan.trips[tour.Driver] = tour.Trips
		if len(tour.Trips) == 0 {
			delete(d.Plan.trips, tour.Driver)
		}
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				d.placeRequests(step, tour.Driver, &trip, &stop)
			}
		}
	}
	for _, unassigned := range record.Unassigned {
		d.unassignRequest(step, record, unassigned)
	}
	for _, driver := range record.Redirected {
		d.Plan.redirections[driver] = redirection{at: record.Now, revision: record.Revision}
	}
}

func (d *Day) placeRequests(step Step, driver string, trip *day.Trip, stop *day.Stop) {
	step.Step = string(StatusPlanned)
	step.Driver = driver
	for _, id := range stop.Requests {
		s := d.slot(id)
		if s == nil {
			continue
		}
		if s.placement.driver != driver && stop.State != day.Done {
			s.steps = append(s.steps, step)
		}
		s.placement = placement{driver: driver, lab: trip.Lab, pickupMin: stop.ArriveMin, arriveMin: trip.ArriveMin}
		s.firm = false
		if s.promisedArrival == nil || len(d.events) == 0 {
			s.promisedArrival = new(trip.ArriveMin)
		}
		delete(d.raised, alertKey{request: id, kind: AlertUnassigned})
		delete(d.raised, alertKey{request: id, kind: AlertStranded})
	}
}

func (d *Day) unassignRequest(step Step, record *PlanRecord, unassigned day.Unassigned) {
	s := d.slot(unassigned.Request)
	if s == nil {
		return
	}
	if !s.placement.isUnassigned() && unassigned.Reason != day.Stranded {
		step.Step = string(StatusUnassigned)
		step.Detail = string(unassigned.Reason)
		s.steps = append(s.steps, step)
	}
	s.placement = placement{unassigned: unassigned}
	beforeTheDay := record.Now.IsZero()
	if beforeTheDay && s.amended <= record.Revision {
		s.firm = true
	}
}

// nextTrip returns the first trip of a driver's tour that holds something not
// yet delivered, or nil.
func (d *Day) nextTrip(driver string) *day.Trip {
	reported := d.reported()
	undelivered := func(id string) bool { return !reported.request(id).isDelivered() }
	trips := d.Plan.trips[driver]
	for i := range trips {
		if slices.ContainsFunc(requestsOf(&trips[i]), undelivered) {
			return &trips[i]
		}
	}
	return nil
}

// tripWithLastOf returns the trip of a driver's tour that holds the last of some
// requests, or nil.
func (d *Day) tripWithLastOf(driver string, ids []string) *day.Trip {
	if len(ids) == 0 {
		return nil
	}
	trips := d.Plan.trips[driver]
	for i := range trips {
		if slices.Contains(requestsOf(&trips[i]), ids[len(ids)-1]) {
			return &trips[i]
		}
	}
	return nil
}

func requestsOf(trip *day.Trip) (ids []string) {
	for _, stop := range trip.Stops {
		ids = append(ids, stop.Requests...)
	}
	return ids
}

// overlap reports whether two lists have an id in common.
func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(id string) bool { return slices.Contains(b, id) })
}

// hasLeft reports whether a plan shows a trip as under way or done.
func hasLeft(trip *day.Trip) bool { return trip.State != "" }

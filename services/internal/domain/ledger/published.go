package ledger

import (
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// Published records that a plan went out. That puts plans and events in one
// order, and lets a day be read from its log alone.
type Published struct {
	Version  uint64 `json:"version"`
	Revision uint64 `json:"revision"`
	Final    bool   `json:"final,omitempty"`
	// Now is the plan's clock, if the day was under way.
	Now time.Time `json:"now,omitzero"`
	// Tours holds the trips still to finish, of the drivers whose trips changed.
	Tours []day.Tour `json:"tours,omitempty"`
	// Unassigned holds the requests that are newly so, or for a new reason.
	Unassigned []day.Unassigned `json:"unassigned,omitempty"`
	// Turned lists the drivers on the road whose next stop this plan chose.
	Turned []string `json:"turned,omitempty"`
}

// Plan is the last plan that went out. Its Version is 0 before the first.
type Plan struct {
	Version, Revision uint64
	Final             bool
	// At is when it went out, and Now its clock or zero.
	At, Now time.Time
	// Settled says that this plan or an earlier one was final.
	Settled bool

	tours  map[string][]day.Trip
	turned map[string]turn
}

type turn struct {
	at       time.Time
	revision uint64
}

// placement is a request's place in the last plan.
type placement struct {
	driver, lab    string
	pickup, arrive float64
	unassigned     day.Unassigned
}

// Record returns what the log is to keep of a plan of the day as planned.
func (d *Day) Record(planned *day.Day, plan *day.Plan) *Published {
	record := &Published{Now: plan.NowAt.UTC()}
	gone := maps.Clone(d.Plan.tours)
	for _, tour := range plan.Tours {
		delete(gone, tour.Driver)
		// A request that was cancelled and sent again has lost its place.
		trips := unfinished(tour.Trips)
		if !reflect.DeepEqual(trips, d.Plan.tours[tour.Driver]) || slices.ContainsFunc(trips, d.lacksPlace) {
			record.Tours = append(record.Tours, day.Tour{Driver: tour.Driver, Trips: trips})
		}
	}
	for _, driver := range slices.Sorted(maps.Keys(gone)) {
		record.Tours = append(record.Tours, day.Tour{Driver: driver})
	}
	for _, u := range plan.Unassigned {
		if s := d.slot(u.Request); s != nil && s.placement.unassigned != u {
			record.Unassigned = append(record.Unassigned, u)
		}
	}
	if planned.Progress != nil {
		for _, p := range planned.Progress.Drivers {
			if p.OnRoad() && p.Heading == nil && !p.ToLab && !p.Off && !p.BrokenDown {
				record.Turned = append(record.Turned, p.Driver)
			}
		}
	}
	return record
}

func (d *Day) lacksPlace(trip day.Trip) bool {
	return slices.ContainsFunc(requestsOf(&trip), func(id string) bool {
		s := d.slot(id)
		return s != nil && (s.placement.driver == "" || s.promised == nil)
	})
}

// unfinished drops the trips that are done, and all that no reader of the log needs.
func unfinished(trips []day.Trip) (rest []day.Trip) {
	for _, trip := range trips {
		if trip.State == day.Done {
			continue
		}
		trip.DepartAt, trip.ArriveAt, trip.Stops = trip.DepartAt.UTC(), time.Time{}, slices.Clone(trip.Stops)
		trip.Break, trip.Then = nil, nil
		for i := range trip.Stops {
			trip.Stops[i].ArriveAt = time.Time{}
			trip.Stops[i].LeaveAt = time.Time{}
		}
		rest = append(rest, trip)
	}
	return rest
}

func (d *Day) publish(position uint64, at time.Time, p *Published) {
	if d.Plan.tours == nil {
		d.Plan.tours = map[string][]day.Trip{}
		d.Plan.turned = map[string]turn{}
	}
	d.Plan.Version = p.Version
	d.Plan.Revision = p.Revision
	d.Plan.Final = p.Final
	d.Plan.At = at
	d.Plan.Now = p.Now
	d.Plan.Settled = d.Plan.Settled || p.Final
	step := Step{At: at, By: "solver", PlanVersion: p.Version, position: position}
	for _, tour := range p.Tours {
		d.Plan.tours[tour.Driver] = tour.Trips
		if len(tour.Trips) == 0 {
			delete(d.Plan.tours, tour.Driver)
		}
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				d.place(step, tour.Driver, &trip, &stop)
			}
		}
	}
	for _, u := range p.Unassigned {
		s := d.slot(u.Request)
		if s == nil {
			continue
		}
		if s.placement.unassigned.Reason == "" && u.Reason != day.Stranded {
			step.Step, step.Detail = string(StatusUnassigned), string(u.Reason)
			s.steps = append(s.steps, step)
		}
		s.placement, s.firm = placement{unassigned: u}, s.firm || p.Now.IsZero() && s.changed <= p.Revision
	}
	for _, driver := range p.Turned {
		d.Plan.turned[driver] = turn{p.Now, p.Revision}
	}
}

func (d *Day) place(step Step, driver string, trip *day.Trip, stop *day.Stop) {
	for _, id := range stop.Requests {
		s := d.slot(id)
		if s == nil {
			continue
		}
		if s.placement.driver != driver && stop.State != day.Done {
			step.Step = string(StatusPlanned)
			step.Driver = driver
			s.steps = append(s.steps, step)
		}
		s.placement = placement{driver: driver, lab: trip.Lab, pickup: stop.ArriveMin, arrive: trip.ArriveMin}
		s.firm = false
		if s.promised == nil || len(d.events) == 0 {
			s.promised = new(trip.ArriveMin)
		}
		delete(d.raised, alertKey{id, AlertUnassigned, ""})
		delete(d.raised, alertKey{id, AlertStranded, ""})
	}
}

// Tours returns what drivers have still to finish by the last plan. Only its minutes are set. The caller must not change it.
func (p *Plan) Tours() (tours []day.Tour) {
	for _, driver := range slices.Sorted(maps.Keys(p.tours)) {
		tours = append(tours, day.Tour{Driver: driver, Trips: p.tours[driver]})
	}
	return tours
}

// nextTrip returns the first trip of a driver's tour that holds something not
// yet delivered, or nil.
func (d *Day) nextTrip(driver string) *day.Trip {
	trips := d.Plan.tours[driver]
	r := d.replay()
	for i := range trips {
		if slices.ContainsFunc(requestsOf(&trips[i]), func(id string) bool { return r.parcel(id).delivered.IsZero() }) {
			return &trips[i]
		}
	}
	return nil
}

// tripWith returns the trip of a driver's tour that holds the last of some
// requests, or nil.
func (d *Day) tripWith(driver string, ids []string) *day.Trip {
	trips := d.Plan.tours[driver]
	for i := range trips {
		if len(ids) > 0 && collects(&trips[i], ids[len(ids)-1:]) {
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

// collects reports whether a trip holds any of the requests.
func collects(trip *day.Trip, ids []string) bool {
	return slices.ContainsFunc(requestsOf(trip), func(id string) bool { return slices.Contains(ids, id) })
}

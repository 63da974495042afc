package day

import "time"

// planFormat is the newest plan format that this release reads.
const planFormat = 1

// Plan answers a day: each request is in one stop of one tour, or in
// Unassigned.
type Plan struct {
	// Format is the version of the plan's JSON form. 0 reads as 1.
	Format   int    `json:"format,omitempty"`
	Date     string `json:"date,omitempty"`
	Timezone string `json:"timezone,omitempty"`
	Status   Status `json:"status"`
	// Objective is the sum over served requests of weight × (arrival at the
	// lab − ready), in minutes and times the day's price of waiting, and of any
	// fixed costs and priced driving.
	Objective float64 `json:"objective"`
	// Costs splits Objective, on a day that has such costs.
	Costs Costs `json:"costs,omitzero"`
	// Bound is a proven lower bound on the objective of any plan that leaves
	// no more weight unassigned and gives up no more breaks, or nil when none was
	// proven.
	Bound *float64 `json:"bound"`
	// Gap is (Objective − Bound) / Objective, and nil when Bound is.
	Gap *float64 `json:"gap"`
	// FoundBy names the engine that found the tours, or "warm-start".
	FoundBy string `json:"found_by,omitempty"`
	// ProvedBy names the engine that proved Bound.
	ProvedBy     string       `json:"proved_by,omitempty"`
	TravelSource TravelSource `json:"travel_source,omitempty"`
	// WarmStart says which earlier plan the solve began from.
	WarmStart *WarmStart `json:"warm_start,omitempty"`
	// NowMin is the clock of a day under way, and nil on any other.
	NowMin *float64  `json:"now_min,omitempty"`
	NowAt  time.Time `json:"now_at,omitzero"`
	// Tours holds the drivers who have at least one trip, in the day's order.
	Tours      []Tour       `json:"tours"`
	Unassigned []Unassigned `json:"unassigned"`
}

// NewPlan returns a feasible plan for d with nothing in it.
func NewPlan(d *Day) *Plan {
	return &Plan{
		Format: planFormat, Date: d.Date, Timezone: d.Timezone, Status: Feasible,
		Tours: []Tour{}, Unassigned: []Unassigned{},
	}
}

// Costs is the parts of an objective.
type Costs struct {
	Waiting float64 `json:"waiting"`
	Fixed   float64 `json:"fixed"`
	Driving float64 `json:"driving"`
}

// Status says what is proven about a plan.
type Status string

// The statuses of a plan.
const (
	// Optimal means that no plan ranks better, to a gap of 1e-6.
	Optimal  Status = "optimal"
	Feasible Status = "feasible"
)

// WarmStart describes the earlier plan that a solve began from.
type WarmStart struct {
	// Source is where that plan was kept, or "none".
	Source string `json:"source"`
	// Date is that plan's date.
	Date string `json:"date,omitempty"`
	// Kept counts the requests that took over a place in it.
	Kept int `json:"kept,omitempty"`
}

// Tour is one driver's day.
type Tour struct {
	Driver string `json:"driver"`
	Trips  []Trip `json:"trips"`
}

// Trip leaves the driver's start or the last trip's lab, makes one or more stops
// and ends at a lab.
type Trip struct {
	// From is the id of the site that it leaves. An older plan, or another
	// program's, may leave it empty, which means that of its Lab.
	From      string    `json:"from,omitempty"`
	DepartMin float64   `json:"depart_min"`
	DepartAt  time.Time `json:"depart_at,omitzero"`
	ArriveMin float64   `json:"arrive_min"`
	ArriveAt  time.Time `json:"arrive_at,omitzero"`
	Lab       string    `json:"lab"`
	Stops     []Stop    `json:"stops"`
	State     State     `json:"state,omitempty"`
	// Late flags the lab's and the driver's limits that the arrival misses.
	Late []Miss `json:"late,omitempty"`
	// Break is the driver's break, if that is just before the trip or during it.
	Break *Rest `json:"break,omitempty"`
	// Then is the drive from the last trip's lab to the driver's end, if that is
	// elsewhere.
	Then *Leg `json:"then,omitempty"`
}

// Rest is a break in a tour.
type Rest struct {
	Site     string    `json:"site"`
	StartMin float64   `json:"start_min"`
	StartAt  time.Time `json:"start_at,omitzero"`
	EndMin   float64   `json:"end_min"`
	EndAt    time.Time `json:"end_at,omitzero"`
}

// Leg is a drive to a site with nothing aboard.
type Leg struct {
	Site      string    `json:"site"`
	DepartMin float64   `json:"depart_min"`
	DepartAt  time.Time `json:"depart_at,omitzero"`
	ArriveMin float64   `json:"arrive_min"`
	ArriveAt  time.Time `json:"arrive_at,omitzero"`
}

// Stop is one visit to one site.
type Stop struct {
	Site      string    `json:"site"`
	ArriveMin float64   `json:"arrive_min"`
	ArriveAt  time.Time `json:"arrive_at,omitzero"`
	LeaveMin  float64   `json:"leave_min"`
	LeaveAt   time.Time `json:"leave_at,omitzero"`
	// Requests holds the ids of the requests collected.
	Requests []string `json:"requests"`
	State    State    `json:"state,omitempty"`
	// Lockbox says that the site is closed then.
	Lockbox bool `json:"lockbox,omitempty"`
	// Late flags the limits that those requests miss.
	Late []Miss `json:"late,omitempty"`
}

// State says how far a trip or a stop has come. It is empty for one that is
// only planned.
type State string

// The states.
const (
	// UnderWay marks a trip that has left the lab, and the stop that its driver
	// is heading for.
	UnderWay State = "under_way"
	Done     State = "done"
)

// Miss flags a limit that a plan of a day under way does not keep.
type Miss struct {
	// Request is empty on a trip.
	Request string `json:"request,omitempty"`
	// Limit is the day file's key: "due" or "deliver_by" on a stop, and
	// "closes", "available" or "max_shift_minutes" on a trip. On any day, "break"
	// on a tour's last trip says that a break of Minutes is not taken.
	Limit   string  `json:"limit"`
	Minutes float64 `json:"late_minutes"`
}

// Unassigned is a request that no tour collects.
type Unassigned struct {
	Request string `json:"request"`
	Reason  Reason `json:"reason"`
	// Detail is a sentence with the numbers.
	Detail string `json:"detail"`
}

// Reason is a stable code for why a request is unassigned.
type Reason string

// Every reason but NoRoom proves that no valid plan serves the request.
const (
	// NoRoad: no road leads from the lab to the site, or back.
	NoRoad Reason = "no_road"
	// NoDrivers: the day has no drivers.
	NoDrivers Reason = "no_drivers"
	// DueOutOfReach: no driver can be at the site by the request's due time.
	DueOutOfReach Reason = "due_out_of_reach"
	// DeadlineOutOfReach: the earliest arrival at the lab is after deliver_by.
	DeadlineOutOfReach Reason = "deadline_out_of_reach"
	// LabClosed: the earliest arrival at the lab is after it closes.
	LabClosed Reason = "lab_closed"
	// OutsideDriverHours: the trip fits no driver's hours and shift limit.
	OutsideDriverHours Reason = "outside_driver_hours"
	// SiteClosed: no driver can be at the site while a pickup is possible.
	SiteClosed Reason = "site_closed"
	// NoVehicle: no driver has the abilities and the capacity that it needs.
	NoVehicle Reason = "no_vehicle"
	// NoRoom: the request is not known to be impossible, but no driver had
	// room for it beside the others.
	NoRoom Reason = "no_room"
	// Stranded: the request is aboard a vehicle that has broken down.
	Stranded Reason = "stranded"
)

// Package day is labroute's domain: the day file that states one day's work,
// and the plan that answers it. It reads and validates both. It does no I/O
// and never looks at the wall clock.
//
// Durations are minutes. Times are resolved by a [Clock] into minutes elapsed
// since the local midnight that starts the day.
package day

// Day is one day's work for one network. A network on its own is a Day with
// no Date and no Requests.
//
// A Day built in code must pass [Day.Validate] before it is planned.
type Day struct {
	// Date is YYYY-MM-DD.
	Date string `json:"date,omitempty"`
	// Timezone is an IANA name. Empty means UTC.
	Timezone string `json:"timezone,omitempty"`
	Sites    []Site `json:"sites"`
	// Labs holds at least one lab.
	Labs     []Lab     `json:"labs"`
	Drivers  []Driver  `json:"drivers"`
	Requests []Request `json:"requests,omitempty"`
	// Travel gives the times between sites. Without a matrix they are
	// estimated from coordinates.
	Travel *Travel `json:"travel,omitempty"`
	// Weights replaces the default weight of each priority that it names.
	Weights map[Priority]int `json:"weights,omitempty"`

	// DrivingPrice is what a minute of driving adds to the objective.
	DrivingPrice float64 `json:"driving_price,omitempty"`
	// WaitingPrice multiplies the waiting part of the objective. Nil means 1.
	WaitingPrice *float64 `json:"waiting_price,omitempty"`

	SpecimenTypes []SpecimenType `json:"specimen_types,omitempty"`
	Replanning    Replanning     `json:"replanning,omitzero"`
	// Schedule adds requests and removes drivers: see [Day.Scheduled].
	Schedule *Schedule `json:"schedule,omitempty"`
	// Progress is nil for a day that has not begun.
	Progress *Progress `json:"progress,omitempty"`
}

// Site is a place that a driver can visit.
type Site struct {
	ID   string   `json:"id"`
	Name string   `json:"name,omitempty"`
	Lat  *float64 `json:"lat,omitempty"`
	Lon  *float64 `json:"lon,omitempty"`
	// ServiceMinutes is paid once a stop, after its last pickup.
	ServiceMinutes float64 `json:"service_minutes,omitempty"`
	// Address and Notes are shown to drivers.
	Address string `json:"address,omitempty"`
	Notes   string `json:"notes,omitempty"`
	// Hours holds the times, in order, at which pickups are possible. Empty
	// means always. With a Lockbox they are possible outside them too. For the
	// dates on which they hold, see [Site.Closed].
	Hours   List[[2]Time] `json:"hours,omitzero"`
	Lockbox bool          `json:"lockbox,omitempty"`
}

// Lab is a place at which trips end.
type Lab struct {
	ID   string `json:"id"`
	Site string `json:"site"`
	// Opens is the earliest arrival at the lab. Unset means no limit.
	Opens Time `json:"opens,omitzero"`
	// Closes bounds every arrival at the lab. Unset means no limit.
	Closes Time `json:"closes,omitzero"`
	// UnloadMinutes separates an arrival from the same driver's next trip.
	UnloadMinutes float64 `json:"unload_minutes,omitempty"`
}

// Driver is one courier, who drives at most one tour a day.
type Driver struct {
	ID   string `json:"id"`
	Name string `json:"name,omitempty"`
	// Available bounds the first departure and the last arrival. An unset
	// start is the day's midnight, and an unset end is no limit.
	Available [2]Time `json:"available,omitzero"`
	// MaxShiftMinutes bounds the time from first departure to last arrival.
	// Nil means no limit.
	MaxShiftMinutes *float64 `json:"max_shift_minutes,omitempty"`
	// Lab is the id of the driver's home lab, by default the first. Start and End
	// are the ids of the sites at which the tour starts and ends, by default that
	// lab's.
	Lab   string `json:"lab,omitempty"`
	Start string `json:"start,omitempty"`
	End   string `json:"end,omitempty"`
	// FixedCostMinutes is added to the objective if the driver has a trip.
	FixedCostMinutes float64 `json:"fixed_cost_minutes,omitempty"`
	// Abilities are what a request's Needs can name.
	Abilities List[string] `json:"abilities,omitzero"`
	// Capacity bounds the total size of one trip's requests. Nil means no limit.
	Capacity *float64 `json:"capacity,omitempty"`
	Break    Break    `json:"break,omitzero"`
}

// Request is one pickup, to be brought to the lab.
type Request struct {
	ID   string `json:"id"`
	Site string `json:"site"`
	// Ready is the earliest pickup. It is required.
	Ready Time `json:"ready"`
	// Due is the latest pickup. Unset means no limit.
	Due Time `json:"due,omitzero"`
	// DeliverBy is the latest arrival at the lab. Unset means no limit.
	DeliverBy Time `json:"deliver_by,omitzero"`
	// Priority sets the request's weight. Empty means [Routine].
	Priority Priority `json:"priority,omitempty"`
	// Specimen is the id of a specimen type, whose stability counts from
	// CollectedAt. See [Day.Deadline].
	Specimen    string `json:"specimen,omitempty"`
	CollectedAt Time   `json:"collected_at,omitzero"`
	// Driver pins the request to that driver: no other collects it.
	Driver string `json:"driver,omitempty"`
	// Labs holds the ids of the labs that take it. Empty means any.
	Labs List[string] `json:"labs,omitzero"`
	// Needs holds the abilities that its driver must have.
	Needs List[string] `json:"needs,omitzero"`
	// Size counts against a driver's capacity. 0 means 1.
	Size float64 `json:"size,omitempty"`
	// Windows, if any, are the times in which it must be picked up, in order.
	Windows List[[2]Time] `json:"windows,omitzero"`
	// NoLockbox keeps its pickup within its site's hours.
	NoLockbox bool `json:"no_lockbox,omitempty"`
}

// Priority says how much a request's waiting counts.
type Priority string

// The priorities. Their default weights are 1, 3 and 10.
const (
	Routine Priority = "routine"
	Urgent  Priority = "urgent"
	Stat    Priority = "stat"
)

var defaultWeights = map[Priority]int{Routine: 1, Urgent: 3, Stat: 10}

// Weight returns the weight of priority p on this day.
func (d *Day) Weight(p Priority) int {
	if p == "" {
		p = Routine
	}
	if w, ok := d.Weights[p]; ok {
		return w
	}
	return defaultWeights[p]
}

// WaitingRate returns what each minute of a request's waiting adds to the
// objective: the weight of its priority times the day's price of waiting.
func (d *Day) WaitingRate(p Priority) float64 {
	return valueOr(d.WaitingPrice, 1) * float64(d.Weight(p))
}

// SiteIndex maps each site's id to its position in Sites, which is also its
// row and column in the travel matrix.
func (d *Day) SiteIndex() map[string]int {
	index := make(map[string]int, len(d.Sites))
	for i, s := range d.Sites {
		index[s.ID] = i
	}
	return index
}

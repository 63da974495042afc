package ledger

import "time"

// EventType says what a driver reported.
type EventType string

// The types of event.
const (
	Departed  EventType = "departed"
	PickedUp  EventType = "picked_up"
	NotReady  EventType = "not_ready"
	Delivered EventType = "delivered"
	Breakdown EventType = "breakdown"
	Resumed   EventType = "resumed"
	OnBreak   EventType = "break"
)

// Event is one report from a driver. Its ID is unique for that driver and day.
type Event struct {
	ID       string    `json:"id"`
	Driver   string    `json:"driver"`
	Type     EventType `json:"type" enum:"departed,picked_up,not_ready,delivered,breakdown,resumed,break"`
	Requests []string  `json:"requests"`
	At       time.Time `json:"at"`
	Ready    time.Time `json:"ready,omitzero" doc:"Of not_ready: when the requests may be collected."`
	Lab      string    `json:"lab,omitempty" doc:"Of delivered: the lab's id, if the driver named it."`
}

// logged is an event, with what its driver's tour said when it came.
type logged struct {
	Event
	position uint64
	// fromLab says that the tour had no trip under way.
	fromLab bool
	// departure is when the tour's next trip was to leave. elsewhere says that
	// this trip had not left yet, or collects none of the event's requests.
	departure time.Time
	elsewhere bool
	// lab is where that trip was to end, and origin the site that it was to leave.
	lab, origin string
}

func (d *Day) record(position uint64, e Event) {
	if d.eventOf == nil {
		d.eventOf = map[[2]string]int{}
	}
	r := d.replay()
	l := logged{Event: e, position: position, fromLab: true}
	if trip := d.nextTrip(e.Driver); trip != nil {
		l.fromLab = trip.State == ""
		l.departure = trip.DepartAt
		l.lab, l.origin = trip.Lab, trip.From
		l.elsewhere = trip.DepartAt.After(e.At) && !r.of(e.Driver).onRoad() || !collects(trip, e.Requests)
	} else {
		l.elsewhere = d.Plan.Version > 0
	}
	if trip := d.tripWith(e.Driver, r.of(e.Driver).carried()); trip != nil {
		l.lab = trip.Lab
	}
	d.eventOf[[2]string{e.Driver, e.ID}] = len(d.events)
	d.events = append(d.events, l)
	d.LastEvent = position
	if r.follows(&l) {
		r.apply(&l)
	} else {
		d.replayed = nil
	}
	if e.At.After(d.Clock) {
		d.Clock = e.At
	}
}

// Event finds a driver's event by its id.
func (d *Day) Event(driver, id string) (Event, bool) {
	i, ok := d.eventOf[[2]string{driver, id}]
	if !ok {
		return Event{}, false
	}
	return d.events[i].Event, true
}

// Events returns a driver's events in the order received. It is never nil.
func (d *Day) Events(driver string) []Event {
	events := []Event{}
	for _, e := range d.events {
		if e.Driver == driver {
			events = append(events, e.Event)
		}
	}
	return events
}

package ledger

import (
	"cmp"
	"time"
)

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

type eventKey struct {
	driver string
	id     string
}

// loggedEvent is an event, with what its driver's tour said when it came.
type loggedEvent struct {
	Event
	position uint64
	// betweenTrips says that the tour had no trip under way.
	betweenTrips bool
	// offTour says that the tour's next trip had not left yet, or collects none of the
	// event's requests. The event then does not show where the driver is.
	offTour bool
	// plannedDeparture is when that trip was to leave.
	plannedDeparture time.Time
	// plannedOrigin is the site that it was to leave from.
	plannedOrigin string
	// plannedLab is where it was to end.
	plannedLab string
}

// deliveryLab is the lab that a delivery names, or else the one that was planned.
func (e *loggedEvent) deliveryLab() string { return cmp.Or(e.Lab, e.plannedLab) }

func (d *Day) applyEvent(position uint64, e Event) {
	reported := d.reported()
	logged := d.withTourContext(position, e)
	if d.eventIndex == nil {
		d.eventIndex = map[eventKey]int{}
	}
	d.eventIndex[eventKey{driver: e.Driver, id: e.ID}] = len(d.events)
	d.events = append(d.events, logged)
	d.LastEvent = position
	d.Clock = later(d.Clock, e.At)
	if reported.isInOrder(&logged) {
		reported.apply(&logged)
	} else {
		d.cachedReported = nil
	}
}

// withTourContext adds to an event what the last plan says of its driver.
func (d *Day) withTourContext(position uint64, e Event) loggedEvent {
	driver := d.reported().driver(e.Driver)
	logged := loggedEvent{Event: e, position: position}
	if trip := d.nextTrip(e.Driver); trip != nil {
		notLeftYet := trip.DepartAt.After(e.At) && !driver.onRoad()
		logged.betweenTrips = !hasLeft(trip)
		logged.offTour = notLeftYet || !overlap(requestsOf(trip), e.Requests)
		logged.plannedDeparture = trip.DepartAt
		logged.plannedOrigin = trip.From
		logged.plannedLab = trip.Lab
	} else {
		logged.betweenTrips = true
		logged.offTour = d.Plan.Exists()
	}
	if trip := d.tripWithLastOf(e.Driver, driver.collected()); trip != nil {
		logged.plannedLab = trip.Lab
	}
	return logged
}

// Event finds a driver's event by its id.
func (d *Day) Event(driver, id string) (Event, bool) {
	i, ok := d.eventIndex[eventKey{driver: driver, id: id}]
	if !ok {
		return Event{}, false
	}
	return d.events[i].Event, true
}

// Events returns a driver's events in the order received. The list is never nil.
func (d *Day) Events(driver string) []Event {
	events := []Event{}
	for _, e := range d.events {
		if e.Driver == driver {
			events = append(events, e.Event)
		}
	}
	return events
}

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
)

// Event is one report from a driver. Its ID is unique for that driver and day.
type Event struct {
	ID       string    `json:"id"`
	Driver   string    `json:"driver"`
	Type     EventType `json:"type" enum:"departed,picked_up,not_ready,delivered"`
	Requests []string  `json:"requests"`
	At       time.Time `json:"at"`
}

func (d *Day) record(e Event) {
	if d.eventOf == nil {
		d.eventOf = map[[2]string]int{}
	}
	d.eventOf[[2]string{e.Driver, e.ID}] = len(d.events)
	d.events = append(d.events, e)
}

// Event finds a driver's event by its id.
func (d *Day) Event(driver, id string) (Event, bool) {
	i, ok := d.eventOf[[2]string{driver, id}]
	if !ok {
		return Event{}, false
	}
	return d.events[i], true
}

// Events returns a driver's events in the order received. It is never nil.
func (d *Day) Events(driver string) []Event {
	events := []Event{}
	for _, e := range d.events {
		if e.Driver == driver {
			events = append(events, e)
		}
	}
	return events
}

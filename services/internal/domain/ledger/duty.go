package ledger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// Duty changes one driver's work for one day. It puts them on duty whatever the
// roster says, unless Off is set, and may name a driver whom the network lacks.
type Duty struct {
	// Of these only the name and the hours count, and only where they are set.
	day.Driver
	Off bool `json:"off,omitempty"`
	// Usual takes an earlier change back.
	Usual bool `json:"usual,omitempty"`
}

func (d *Day) assign(duty Duty) {
	if d.duties == nil {
		d.duties = map[string]Duty{}
	}
	d.duties[duty.ID] = duty
	if duty.Usual {
		delete(d.duties, duty.ID)
	}
}

// Duty returns the change to a driver's work, if there is one.
func (d *Day) Duty(driver string) (Duty, bool) {
	duty, changed := d.duties[driver]
	return duty, changed
}

// Staff returns everyone who is in the network or has a part in the day, with
// their hours on it. Those who do not work are Off.
func (d *Day) Staff(network *day.Day, date string) []Duty {
	rostered := day.Day{Date: date, Drivers: network.Drivers}
	if network.Schedule != nil {
		rostered.Schedule = &day.Schedule{Roster: network.Schedule.Roster}
	}
	working := map[string]day.Driver{}
	for _, driver := range rostered.Scheduled().Drivers {
		working[driver.ID] = driver
	}
	others := map[string]bool{}
	for id := range d.duties {
		others[id] = true
	}
	for id := range d.replay().couriers {
		others[id] = true
	}
	drivers := slices.Clone(network.Drivers)
	for _, driver := range drivers {
		delete(others, driver.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(others)) {
		drivers = append(drivers, day.Driver{ID: id})
	}

	staff := make([]Duty, len(drivers))
	for i, driver := range drivers {
		usual, works := working[driver.ID]
		if works {
			driver = usual
		}
		duty, changed := d.duties[driver.ID]
		driver.Name, driver.Available = cmp.Or(duty.Name, driver.Name), cmp.Or(duty.Available, driver.Available)
		driver.MaxShiftMinutes = cmp.Or(duty.MaxShiftMinutes, driver.MaxShiftMinutes)
		staff[i] = Duty{Driver: driver, Off: duty.Off || !works && !changed, Usual: !changed}
	}
	return staff
}

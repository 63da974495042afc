package ledger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// Duty changes one driver's work for one day. It puts them on duty whatever the
// roster says, unless Off is set. It may name a driver whom the network lacks.
type Duty struct {
	// Only the driver's id, name and hours count, and only those that are set.
	day.Driver
	Off bool `json:"off,omitempty"`
	// Usual takes an earlier change back.
	Usual bool `json:"usual,omitempty"`
}

func (d *Day) applyDuty(duty Duty) {
	if duty.Usual {
		delete(d.duties, duty.ID)
		return
	}
	if d.duties == nil {
		d.duties = map[string]Duty{}
	}
	d.duties[duty.ID] = duty
}

// Duty returns the change to a driver's work, if there is one.
func (d *Day) Duty(driver string) (Duty, bool) {
	duty, changed := d.duties[driver]
	return duty, changed
}

// Staff returns everyone who is in the network or has a part in the day, with
// their hours on it. Those who do not work are Off.
func (d *Day) Staff(network *day.Day, date string) []Duty {
	rostered := rosteredDrivers(network, date)
	drivers := slices.Concat(network.Drivers, d.driversOutside(network))
	staff := make([]Duty, len(drivers))
	for i, driver := range drivers {
		usual, isRostered := rostered[driver.ID]
		if isRostered {
			driver = usual
		}
		duty, changed := d.duties[driver.ID]
		driver.Name = cmp.Or(duty.Name, driver.Name)
		driver.Available = cmp.Or(duty.Available, driver.Available)
		driver.MaxShiftMinutes = cmp.Or(duty.MaxShiftMinutes, driver.MaxShiftMinutes)
		staff[i] = Duty{Driver: driver, Off: duty.Off || !isRostered && !changed, Usual: !changed}
	}
	return staff
}

// rosteredDrivers returns, by id, the drivers who usually work on a date, with their hours on it.
func rosteredDrivers(network *day.Day, date string) map[string]day.Driver {
	roster := day.Day{Date: date, Drivers: network.Drivers}
	if network.Schedule != nil {
		roster.Schedule = &day.Schedule{Roster: network.Schedule.Roster}
	}
	byID := map[string]day.Driver{}
	for _, driver := range roster.Scheduled().Drivers {
		byID[driver.ID] = driver
	}
	return byID
}

// driversOutside returns, in order, the drivers who have a duty or an event but are
// not in the network.
func (d *Day) driversOutside(network *day.Day) (drivers []day.Driver) {
	ids := map[string]bool{}
	for id := range d.duties {
		ids[id] = true
	}
	for id := range d.reported().drivers {
		ids[id] = true
	}
	for _, driver := range network.Drivers {
		delete(ids, driver.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(ids)) {
		drivers = append(drivers, day.Driver{ID: id})
	}
	return drivers
}

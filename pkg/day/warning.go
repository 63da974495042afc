package day

import (
	"cmp"
	"math"
)

// Warnings lists what a valid day or network holds that has no effect, and so is
// probably a mistake: each break whose window lies wholly outside its driver's
// hours, or outside those that the roster gives them.
func (d *Day) Warnings() []Fault {
	clock, err := NewClock(cmp.Or(d.Date, anyDate), d.Timezone)
	if err != nil {
		return nil
	}
	var warnings Faults
	drivers := map[string]Driver{}
	for i, driver := range d.Drivers {
		drivers[driver.ID] = driver
		warnings.addUnusedBreak(pathOf("drivers").index(i).key("break").key("window"), driver, clock)
	}
	if d.Schedule == nil {
		return warnings
	}
	for i, duty := range d.Schedule.Roster {
		if duty.Available == [2]Time{} {
			continue
		}
		driver := drivers[duty.Driver]
		driver.Available = duty.Available
		warnings.addUnusedBreak(pathOf("schedule", "roster").index(i).key("available"), driver, clock)
	}
	return warnings
}

// addUnusedBreak warns if a driver who has hours cannot be at work during any part
// of their break's window.
func (f *Faults) addUnusedBreak(place Path, driver Driver, clock Clock) {
	starts := clock.Minutes(driver.Available[0], 0)
	ends := clock.Minutes(driver.Available[1], math.Inf(1))
	if driver.Break.Minutes == 0 || starts == ends {
		return
	}
	from, until := driver.BreakWindow(clock)
	if until > starts && from < ends {
		return
	}
	f.add(place, "the break of driver %s, within %s to %s, is outside their hours, so no tour will have it",
		quote(driver.ID), clock.Format(from), clock.Format(until))
}

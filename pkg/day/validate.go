package day

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// Limits beyond which a value is taken for a mistake, such as seconds where
// minutes belong or an instant on the wrong date.
const (
	maxMinutes   = 14 * 24 * 60
	maxWeight    = 1000
	maxIDBytes   = 200
	maxNameBytes = 1000
	maxSpeedKMH  = 300
)

// Limits that bound the memory that a day takes.
const (
	maxSites    = 10_000
	maxDrivers  = 10_000
	maxRequests = 100_000

	maxSpecimenTypes = 1000
)

var priorities = []string{string(Routine), string(Urgent), string(Stat)}

// Validate checks every rule of the day file. The error is a [Faults].
func (d *Day) Validate() error { return d.validate(d.Date, true) }

// ValidateNetwork checks a day that has no date yet. Its hours must then hold
// on any date, so instants are refused. The error is a [Faults].
func (d *Day) ValidateNetwork() error { return d.validate(anyDate, false) }

// anyDate stands for every date.
const anyDate = "2001-01-15"

type validator struct {
	faults Faults
	clock  Clock
	// hasClock is false when the date or zone is bad, so times cannot be resolved.
	hasClock bool
	// dated is false for times that must hold on every date.
	dated bool
	// These map ids to positions.
	sites, labs, drivers, specimens map[string]int
	// needed holds the abilities that requests need.
	needed map[string]bool
}

func (d *Day) validate(date string, dated bool) error {
	clock, err := NewClock(date, d.Timezone)
	v := &validator{clock: clock, hasClock: err == nil, dated: dated, needed: map[string]bool{}}
	v.faults, _ = errors.AsType[Faults](err)

	v.checkSites(d)
	v.checkLabs(d.Labs)
	v.checkDrivers(d.Drivers)
	v.checkSpecimenTypes(d.SpecimenTypes)
	v.checkRequests(d.Requests)
	v.checkSchedule(d.Schedule)
	v.checkReplanning(d.Replanning)
	v.checkProgress(d)
	v.checkTravel(d)
	v.between(pathOf("driving_price"), d.DrivingPrice, 0, maxPrice)
	v.between(pathOf("waiting_price"), valueOr(d.WaitingPrice, 1), 0, maxPrice)
	for _, p := range slices.Sorted(maps.Keys(d.Weights)) {
		v.priority(pathOf("weights"), p)
		if w := d.Weights[p]; w < 1 || w > maxWeight {
			v.faults.add(pathOf("weights"), "%s: %d is not from 1 to %d", quote(string(p)), w, maxWeight)
		}
	}
	return v.faults.err()
}

func (v *validator) checkSites(d *Day) {
	v.count(pathOf("sites"), len(d.Sites), maxSites)
	if len(d.Sites) == 0 {
		v.faults.add(pathOf("sites"), "at least the lab's site is required")
	}
	v.sites = map[string]int{}
	for i, s := range d.Sites {
		at := v.item(pathOf("sites"), i, s.ID, v.sites)
		v.text(at.key("name"), s.Name, maxNameBytes)
		v.text(at.key("address"), s.Address, maxNameBytes)
		v.text(at.key("notes"), s.Notes, maxNameBytes)
		v.windows(at.key("hours"), s.Hours)
		v.duration(at.key("service_minutes"), s.ServiceMinutes)
		switch {
		case s.Lat != nil && s.Lon != nil:
			v.between(at.key("lat"), *s.Lat, -90, 90)
			v.between(at.key("lon"), *s.Lon, -180, 180)
		case s.Lat != nil || s.Lon != nil:
			v.faults.add(at, "lat and lon go together, and one is missing")
		case !d.hasMatrix():
			v.faults.add(at, "lat and lon are required when there is no travel.minutes")
		}
	}
}

func (v *validator) checkLabs(labs []Lab) {
	v.count(pathOf("labs"), len(labs), maxLabs)
	if len(labs) == 0 {
		v.faults.add(pathOf("labs"), "at least one lab is required")
	}
	v.labs = map[string]int{}
	for i, l := range labs {
		at := v.item(pathOf("labs"), i, l.ID, v.labs)
		v.site(at.key("site"), l.Site)
		opens := v.time(at.key("opens"), l.Opens)
		closes := v.time(at.key("closes"), l.Closes)
		if closes.before(opens) {
			v.faults.add(at.key("closes"), `%s is before opens, %s; past midnight, count on from "24:00"`,
				l.Closes, l.Opens)
		}
		v.duration(at.key("unload_minutes"), l.UnloadMinutes)
	}
}

func (v *validator) checkDrivers(drivers []Driver) {
	v.count(pathOf("drivers"), len(drivers), maxDrivers)
	v.drivers = map[string]int{}
	for i, d := range drivers {
		at := v.item(pathOf("drivers"), i, d.ID, v.drivers)
		v.text(at.key("name"), d.Name, maxNameBytes)
		v.hours(at.key("available"), d.Available)
		v.checkVehicle(at, d)
		if d.MaxShiftMinutes != nil {
			v.duration(at.key("max_shift_minutes"), *d.MaxShiftMinutes)
		}
	}
}

func (v *validator) checkRequests(requests []Request) {
	v.count(pathOf("requests"), len(requests), maxRequests)
	seen := make(map[string]int, len(requests))
	for i, q := range requests {
		v.checkRequest(v.item(pathOf("requests"), i, q.ID, seen), q)
	}
}

func (v *validator) checkRequest(at Path, q Request) {
	v.site(at.key("site"), q.Site)
	if q.Ready.IsZero() {
		v.faults.add(at.key("ready"), "is required")
	}
	ready := v.time(at.key("ready"), q.Ready)
	if v.time(at.key("due"), q.Due).before(ready) {
		v.faults.add(at.key("due"), "%s is before ready, %s", q.Due, q.Ready)
	}
	if v.time(at.key("deliver_by"), q.DeliverBy).before(ready) {
		v.faults.add(at.key("deliver_by"), "%s is before ready, %s", q.DeliverBy, q.Ready)
	}
	if q.Priority != "" {
		v.priority(at.key("priority"), q.Priority)
	}
	if q.Specimen != "" || !q.CollectedAt.IsZero() {
		v.checkSpecimen(at, q, ready)
	}
	v.checkCargo(at, q, ready)
	if q.Driver != "" {
		v.driver(at.key("driver"), q.Driver)
	}
}

func (v *validator) hours(place Path, h [2]Time) {
	start := v.time(place.index(0), h[0])
	end := v.time(place.index(1), h[1])
	if end.before(start) {
		v.faults.add(place, `ends at %s, before it starts at %s; past midnight, count on from "24:00"`, h[1], h[0])
	}
}

func (v *validator) driver(place Path, id string) {
	if _, ok := v.drivers[id]; !ok {
		v.faults.add(place, "no driver has the id %s", quote(id))
	}
}

// item checks the id of a list's i-th item and returns the item's place.
func (v *validator) item(list Path, i int, id string, seen map[string]int) Path {
	at := list.index(i)
	if first, twice := seen[id]; twice {
		v.faults.add(at.key("id"), "%s is already the id of %s", quote(id), list.index(first))
	} else if strings.TrimSpace(id) == "" {
		v.faults.add(at.key("id"), "is required")
	} else {
		v.text(at.key("id"), id, maxIDBytes)
		seen[id] = i
	}
	return at
}

func (v *validator) text(place Path, text string, most int) {
	if len(text) > most {
		v.faults.add(place, "is %d bytes long; the limit is %d", len(text), most)
	} else if !utf8.ValidString(text) {
		v.faults.add(place, "is not UTF-8")
	}
}

func (v *validator) count(place Path, n, most int) {
	if n > most {
		v.faults.add(place, "there are %d; the limit is %d", n, most)
	}
}

func (v *validator) site(place Path, id string) {
	if id == "" {
		v.faults.add(place, "is required")
	} else if _, ok := v.sites[id]; !ok {
		v.faults.add(place, "no site has the id %s", quote(id))
	}
}

func (v *validator) priority(place Path, p Priority) {
	if _, ok := defaultWeights[p]; !ok {
		v.faults.add(place, "%s is not a priority; %s", quote(string(p)), suggest(string(p), priorities))
	}
}

func (v *validator) between(place Path, x, least, most float64) {
	if math.IsNaN(x) || x < least || x > most {
		v.faults.add(place, "%g is not from %g to %g", x, least, most)
	}
}

func (v *validator) duration(place Path, minutes float64) {
	if math.IsNaN(minutes) || minutes < 0 || minutes > maxMinutes {
		v.faults.add(place, "%g is not from 0 to %d minutes", minutes, maxMinutes)
	}
}

// checkedTime is a time that the validator has resolved. It is not known if the
// time is unset or bad, so that one bad time does not cause further faults.
type checkedTime struct {
	minutes float64
	known   bool
}

// before reports whether both times are known, and t is the earlier.
func (t checkedTime) before(other checkedTime) bool {
	return t.known && other.known && t.minutes < other.minutes
}

// resolve returns t's minutes, and does not check them.
func (v *validator) resolve(t Time) checkedTime {
	if t.IsZero() || !v.hasClock {
		return checkedTime{}
	}
	return checkedTime{minutes: v.clock.Minutes(t, 0), known: true}
}

// time checks t and resolves it.
func (v *validator) time(place Path, t Time) checkedTime {
	resolved := v.resolve(t)
	switch {
	case !resolved.known:
	case t.form == instant && !v.dated:
		v.faults.add(place, `a network's hours hold on every date: write a wall-clock time such as "07:00", not %s`, t)
	case math.IsNaN(resolved.minutes) || resolved.minutes < 0:
		v.faults.add(place, "%s is before the midnight that starts the day", t)
	case resolved.minutes > maxMinutes:
		v.faults.add(place, "%s is more than %d minutes (14 days) after the start of the day", t, maxMinutes)
	default:
		return resolved
	}
	return checkedTime{}
}

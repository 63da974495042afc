package day

import (
	"math"
	"time"
)

// Parse reads and validates a day file. An omitted date is the date of now in
// the day's time zone. The error is a [Faults].
func Parse(data []byte, now time.Time) (*Day, error) {
	d := &Day{}
	err := decode(data, func(r *reader) {
		r.object(append(r.networkFields(d),
			field{"date", func() { d.Date = r.text() }},
			field{"requests", func() { d.Requests = list(r, r.request) }},
			field{"progress", func() { d.Progress = r.progress() }},
		)...)
	})
	if err != nil {
		return nil, err
	}
	if d.Date == "" {
		if zone, err := time.LoadLocation(d.Timezone); err == nil { // Validate reports a bad zone
			now = now.In(zone)
		}
		d.Date = now.Format(time.DateOnly)
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	return d, nil
}

// ParseNetwork reads and validates a network: a day file without date and
// requests. The error is a [Faults].
func ParseNetwork(data []byte) (*Day, error) {
	d := &Day{}
	if err := decode(data, func(r *reader) { r.object(r.networkFields(d)...) }); err != nil {
		return nil, err
	}
	if err := d.ValidateNetwork(); err != nil {
		return nil, err
	}
	return d, nil
}

// ParseRequests reads {"requests": [...]}. It checks the form alone: put the
// requests in a [Day] and call [Day.Validate] for the rest. The error is a
// [Faults].
func ParseRequests(data []byte) ([]Request, error) {
	var requests []Request
	err := decode(data, func(r *reader) {
		r.object(field{"requests", func() { requests = list(r, r.request) }})
		if requests == nil && r.faults == nil {
			r.faults.add(pathOf("requests"), "is required")
		}
	})
	if err != nil {
		return nil, err
	}
	return requests, nil
}

func (r *reader) networkFields(d *Day) []field {
	return []field{
		{"timezone", func() { d.Timezone = r.text() }},
		{"sites", func() { d.Sites = list(r, r.site) }},
		{"labs", func() { d.Labs = list(r, r.lab) }},
		{"drivers", func() { d.Drivers = list(r, r.driver) }},
		{"travel", func() { d.Travel = r.travel() }},
		{"weights", func() { d.Weights = r.weights() }},
		{"driving_price", func() { d.DrivingPrice = r.numberOr(0) }},
		{"waiting_price", func() { d.WaitingPrice = r.optionalNumber() }},
		{"specimen_types", func() { d.SpecimenTypes = list(r, r.specimenType) }},
		{"replanning", func() { d.Replanning = r.replanning() }},
		{"schedule", func() { d.Schedule = r.schedule() }},
	}
}

func (r *reader) site() (s Site) {
	r.object(
		field{"id", func() { s.ID = r.text() }},
		field{"name", func() { s.Name = r.text() }},
		field{"lat", func() { s.Lat = r.optionalNumber() }},
		field{"lon", func() { s.Lon = r.optionalNumber() }},
		field{"service_minutes", func() { s.ServiceMinutes = r.numberOr(0) }},
		field{"address", func() { s.Address = r.text() }},
		field{"notes", func() { s.Notes = r.text() }},
		field{"hours", func() { s.Hours = r.windows() }},
		field{"lockbox", func() { s.Lockbox = r.boolean() }},
	)
	return s
}

func (r *reader) lab() (l Lab) {
	r.object(
		field{"id", func() { l.ID = r.text() }},
		field{"site", func() { l.Site = r.text() }},
		field{"opens", func() { l.Opens = r.time() }},
		field{"closes", func() { l.Closes = r.time() }},
		field{"unload_minutes", func() { l.UnloadMinutes = r.numberOr(0) }},
	)
	return l
}

func (r *reader) driver() (d Driver) {
	r.object(
		field{"id", func() { d.ID = r.text() }},
		field{"name", func() { d.Name = r.text() }},
		field{"available", func() { d.Available = r.hours() }},
		field{"max_shift_minutes", func() { d.MaxShiftMinutes = r.optionalNumber() }},
		field{"lab", func() { d.Lab = r.text() }},
		field{"start", func() { d.Start = r.text() }},
		field{"end", func() { d.End = r.text() }},
		field{"fixed_cost_minutes", func() { d.FixedCostMinutes = r.numberOr(0) }},
		field{"abilities", func() { d.Abilities = r.names() }},
		field{"capacity", func() { d.Capacity = r.optionalNumber() }},
		field{"break", func() { d.Break = r.driverBreak() }},
	)
	return d
}

func (r *reader) hours() [2]Time {
	times := list(r, r.time)
	if len(times) == 2 {
		return Hours(times[0], times[1])
	}
	if times != nil && !r.broken {
		r.fault(`expected a start and an end, such as ["07:00", "19:00"], found %d times`, len(times))
	}
	return [2]Time{}
}

func (r *reader) request() (q Request) {
	r.object(r.requestFields(&q)...)
	return q
}

func (r *reader) requestFields(q *Request) []field {
	return []field{
		{"id", func() { q.ID = r.text() }},
		{"site", func() { q.Site = r.text() }},
		{"ready", func() { q.Ready = r.time() }},
		{"due", func() { q.Due = r.time() }},
		{"deliver_by", func() { q.DeliverBy = r.time() }},
		{"priority", func() { q.Priority = Priority(r.text()) }},
		{"specimen", func() { q.Specimen = r.text() }},
		{"collected_at", func() { q.CollectedAt = r.time() }},
		{"driver", func() { q.Driver = r.text() }},
		{"labs", func() { q.Labs = r.names() }},
		{"needs", func() { q.Needs = r.names() }},
		{"size", func() { q.Size = r.numberOr(0) }},
		{"windows", func() { q.Windows = r.windows() }},
		{"no_lockbox", func() { q.NoLockbox = r.boolean() }},
	}
}

func (r *reader) weights() map[Priority]int {
	weights := map[Priority]int{}
	var fields []field
	for _, p := range priorities {
		fields = append(fields, field{p, func() {
			w := r.numberOr(float64(defaultWeights[Priority(p)]))
			if w != math.Trunc(w) || w < 1 || w > maxWeight {
				r.fault("%g is not a whole number from 1 to %d", w, maxWeight)
				return
			}
			weights[Priority(p)] = int(w)
		}})
	}
	r.object(fields...)
	return weights
}

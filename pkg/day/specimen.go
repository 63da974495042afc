package day

import (
	"math"
	"slices"
)

// SpecimenType is a kind of specimen that keeps only so long.
type SpecimenType struct {
	ID string `json:"id"`
	// StabilityMinutes bounds the time from collection to arrival at the lab.
	StabilityMinutes float64 `json:"stability_minutes"`
}

// Deadline returns the latest that a request of a valid day may reach the lab,
// or +Inf: the sooner of its DeliverBy and the end of its specimen's stability.
// That counts from CollectedAt, or else from Ready.
func (d *Day) Deadline(clock Clock, q Request) float64 {
	deadline := clock.Minutes(q.DeliverBy, math.Inf(1))
	if q.Specimen == "" {
		return deadline
	}
	if i := slices.IndexFunc(d.SpecimenTypes, func(s SpecimenType) bool { return s.ID == q.Specimen }); i >= 0 {
		collected := clock.Minutes(q.CollectedAt, clock.Minutes(q.Ready, 0))
		deadline = min(deadline, collected+d.SpecimenTypes[i].StabilityMinutes)
	}
	return deadline
}

func (r *reader) specimenType() (s SpecimenType) {
	r.object(
		field{"id", func() { s.ID = r.text() }},
		field{"stability_minutes", func() { s.StabilityMinutes = r.numberOr(0) }},
	)
	return s
}

func (v *validator) checkSpecimenTypes(types []SpecimenType) {
	v.count(pathOf("specimen_types"), len(types), maxSpecimenTypes)
	v.specimens = map[string]int{}
	for i, s := range types {
		at := v.item(pathOf("specimen_types"), i, s.ID, v.specimens)
		v.duration(at.key("stability_minutes"), s.StabilityMinutes)
		if s.StabilityMinutes == 0 {
			v.faults.add(at.key("stability_minutes"), "is required, and more than 0")
		}
	}
}

// checkSpecimen checks a request's specimen type and its time of collection, which
// unlike other times may be before the day began.
func (v *validator) checkSpecimen(at Path, q Request, ready checkedTime) {
	if _, known := v.specimens[q.Specimen]; q.Specimen != "" && !known {
		v.faults.add(at.key("specimen"), "no entry of specimen_types has the id %s", quote(q.Specimen))
	}
	place := at.key("collected_at")
	collected := v.resolve(q.CollectedAt)
	if v.dated && collected.known && collected.minutes < 0 {
		if collected.minutes < -maxMinutes {
			v.faults.add(place, "%s is more than %d minutes (14 days) before the day", q.CollectedAt, maxMinutes)
		}
		return
	}
	if ready.before(v.time(place, q.CollectedAt)) {
		v.faults.add(place, "%s is after ready, %s", q.CollectedAt, q.Ready)
	}
}

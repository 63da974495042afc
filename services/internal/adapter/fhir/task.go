package fhir

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// The codes of Task.input that are read.
const (
	inputDeliverBy   = "deliver-by"
	inputSpecimen    = "specimen-type"
	inputCollectedAt = "collected-at"
)

// maxTimeFromDay is how far package day lets a time lie from the start of its day.
const maxTimeFromDay = 14 * 24 * time.Hour

// Task is what a Task asks for.
type Task struct {
	// Request has only its ID if Cancel is set.
	Request day.Request
	// Date is the day. A cancellation need not have one.
	Date   string
	Cancel bool
	// Begun says that the status is one that only a stored request can have.
	Begun bool

	// sites holds the ids that the location may stand for.
	sites []string
}

var priorities = map[string]day.Priority{
	"":        "",
	"routine": day.Routine,
	"urgent":  day.Urgent,
	"asap":    day.Urgent,
	"stat":    day.Stat,
}

// orderIntents holds the intents of a Task that sends a driver.
var orderIntents = []string{"", "unknown", "order", "original-order", "reflex-order", "filler-order", "instance-order"}

func (r *reader) task(res resource) {
	res.refuseModifiers()
	task := &Task{Request: day.Request{ID: res.ownID()}, Date: r.Date}
	res.entry.Task = task
	switch status := res.get("status"); status.text() {
	case "requested", "received", "accepted", "ready":
	case "in-progress", "completed":
		task.Begun = true
	case "cancelled", "entered-in-error":
		task.Cancel = true
	default:
		status.fault("must be requested, received, accepted or ready to ask for a pickup, " +
			"or cancelled or entered-in-error to cancel one")
	}
	ready := res.get("restriction").get("period").get("start").dateTime(r.zone, false)
	if !ready.IsZero() {
		task.Date = cmp.Or(r.Date, ready.Format(time.DateOnly))
	}
	if !task.Cancel {
		r.pickup(res, task, ready)
	}
	switch ids := res.identifiers(); {
	case task.Request.ID != "":
	case ids != nil:
		task.Request.ID = ids[0].digest()
	case task.Cancel && res.entry.Faults == nil:
		res.get("id").fault("is required to cancel a Task, unless it has an identifier")
	default:
		// The id is a digest of the whole Task, or two patients' pickups would become
		// one. The reference is left out, as a urn:uuid may be new with each try.
		content := maps.Clone(res.object())
		delete(content, "location")
		delete(content, "meta")
		task.Request.ID = digest(content, task.sites)
	}
}

func (r *reader) pickup(res resource, task *Task, ready time.Time) {
	if intent := res.get("intent"); !slices.Contains(orderIntents, intent.text()) {
		intent.fault("must be order, or a kind of order: a proposal, plan or option sends no driver")
	}
	priority, known := priorities[res.get("priority").text()]
	task.Request.Priority = priority
	if !known {
		res.get("priority").fault("must be routine, urgent, asap or stat")
	}
	task.sites = r.sites(res)

	restriction := res.get("restriction")
	restriction.refuseModifiers()
	if repetitions := restriction.get("repetitions"); repetitions.present() && repetitions.number() != 1 {
		repetitions.fault("must be 1: send a Task for each pickup")
	}
	start := restriction.get("period").get("start")
	if !start.present() {
		start.fault("is required: it is when the specimens are ready, and gives the day")
	}
	if ready.IsZero() {
		return
	}
	date, _ := time.Parse(time.DateOnly, task.Date) // the handler has checked a date in the URL
	w := timeLimits{zone: r.zone, dayStart: midnight(date, r.zone), ready: ready}
	if ready.Before(w.dayStart) || !ready.Before(midnight(date.AddDate(0, 0, 2), r.zone)) {
		start.fault("must fall on the day in the URL or the next, in the network's time zone")
		return
	}
	task.Request.Ready = dayTime(ready)
	task.Request.Due = w.deadline(restriction.get("period").get("end"))
	r.inputs(res, &task.Request, w)
}

func (r *reader) inputs(res resource, q *day.Request, w timeLimits) {
	seen := map[string]bool{}
	for _, input := range res.get("input").list() {
		is := func(code string) bool {
			if kind := input.get("type"); !kind.hasCode(code) && kind.get("text").text() != code {
				return false
			}
			input.refuseModifiers()
			if seen[code] {
				input.fault("%s is given twice", code)
			}
			seen[code] = true
			return true
		}
		value := func(name string) element {
			if !input.get(name).present() {
				input.fault("needs a %s", name)
			}
			// In FHIRPath, valueDateTime and valueCode are both called "value".
			return element{input.get(name).value, input.place + ".value", input.entry}
		}
		switch {
		case is(inputDeliverBy):
			q.DeliverBy = w.deadline(value("valueDateTime"))
		case is(inputCollectedAt):
			q.CollectedAt = w.collection(value("valueDateTime"))
		case is(inputSpecimen):
			code := value("valueCode")
			q.Specimen = code.text()
			isNamed := func(s day.SpecimenType) bool { return s.ID == q.Specimen }
			if code.present() && !slices.ContainsFunc(r.network.SpecimenTypes, isNamed) {
				code.fault("is not the id of one of the network's specimen_types")
			}
		}
	}
}

// timeLimits holds what a Task's other times are checked against.
type timeLimits struct {
	zone            *time.Location
	dayStart, ready time.Time
}

func (w timeLimits) deadline(e element) day.Time {
	at := e.dateTime(w.zone, true)
	if !at.IsZero() && (at.Before(w.ready) || at.Sub(w.dayStart) > maxTimeFromDay) {
		e.fault("must be no earlier than restriction.period.start, and within 14 days of the start of its day")
	}
	return dayTime(at)
}

func (w timeLimits) collection(e element) day.Time {
	at := e.dateTime(w.zone, false)
	if !at.IsZero() && (at.After(w.ready) || w.dayStart.Sub(at) > maxTimeFromDay) {
		e.fault("must be no later than restriction.period.start, and within 14 days of the start of its day")
	}
	return dayTime(at)
}

func dayTime(at time.Time) (t day.Time) {
	if !at.IsZero() {
		t, _ = day.ParseTime(at.Format(time.RFC3339Nano)) // it reads this form
	}
	return t
}

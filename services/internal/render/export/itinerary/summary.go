package itinerary

import (
	"fmt"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// Heading is what an export says about a plan beyond the plan itself.
type Heading struct {
	// Caption names the plan's source, such as its network and version.
	Caption string
	// Warning, if set, is a sentence that readers must not miss.
	Warning string
}

// Cautions lists the reasons why the plan may no longer match the day.
func (p *PlanView) Cautions(h Heading) (cautions []string) {
	if h.Warning != "" {
		cautions = append(cautions, Plain(h.Warning))
	}
	gone := 0
	for _, v := range p.Visits() {
		if !v.Request.Ready.IsSet() {
			gone++
		}
	}
	if gone > 0 {
		requests := timetable.Count(gone, "request")
		cautions = append(cautions, "The tours collect "+requests+" that the day no longer has, shown by id alone.")
	}
	return cautions
}

// TravelNote returns a sentence if travel times are estimates, and otherwise "".
func (p *PlanView) TravelNote() string {
	switch p.Source.TravelSource {
	case day.TravelEstimate:
		return "Travel times are estimates from straight-line distance, not road times."
	case day.TravelMixed:
		return "Some travel times are estimates from straight-line distance, not road times."
	default:
		return ""
	}
}

// Turnaround sums up the minutes from ready to the lab.
type Turnaround struct {
	// Priority is empty for all priorities together.
	Priority      day.Priority
	Requests      int
	Mean, Longest float64
}

// Turnarounds has an entry for each priority that is served, and then one for
// all. It leaves out requests that the day lacks, and is nil if none is left.
func (p *PlanView) Turnarounds() (all []Turnaround) {
	visits := p.Visits()
	for _, priority := range Priorities {
		t := Turnaround{Priority: priority}
		for _, v := range visits {
			if minutes, known := v.Turnaround(); known && (priority == "" || priority == v.Request.Priority) {
				t.Requests++
				t.Mean += minutes
				t.Longest = max(t.Longest, minutes)
			}
		}
		if t.Requests > 0 {
			t.Mean /= float64(t.Requests)
			all = append(all, t)
		}
	}
	return all
}

// PriorityName writes a priority for people.
func PriorityName(p day.Priority) string {
	return map[day.Priority]string{day.Stat: "STAT", day.Urgent: "Urgent", day.Routine: "Routine"}[p]
}

// Summary writes "08:50 to 17:15, 4 trips, 9 requests", or "No trips".
func (t *TourView) Summary() string {
	if len(t.Trips) == 0 {
		return "No trips"
	}
	return fmt.Sprintf("%s to %s, %s, %s",
		t.Start().Text, t.End().Text, timetable.Count(len(t.Trips), "trip"), timetable.Count(t.Load(), "request"))
}

// BreaksGivenUp has a sentence for each driver who goes without their break.
func (p *PlanView) BreaksGivenUp() (sentences []string) {
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			if miss := trip.BreakGivenUp; miss != nil {
				sentence := fmt.Sprintf("%s has no break: %s of rest is given up to serve the requests in time.",
					tour.Label, timetable.Duration(miss.Minutes))
				sentences = append(sentences, sentence)
			}
		}
	}
	return sentences
}

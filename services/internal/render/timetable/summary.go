package timetable

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

func (l *legend) writeSummary(out *strings.Builder, p *day.Plan) {
	served := 0
	trips := 0
	for _, tour := range p.Tours {
		trips += len(tour.Trips)
		for _, trip := range tour.Trips {
			served += requestsAboard(trip)
		}
	}
	fmt.Fprintf(out, "Served %d of %s with %s in %s.\n",
		served, Count(served+len(p.Unassigned), "request"), Count(len(p.Tours), "driver"), Count(trips, "trip"))
	if turnarounds := l.turnarounds(p); len(turnarounds) > 0 {
		out.WriteString("Turnaround, from ready to arrival at the lab:\n")
		writeTable(out, turnaroundRows(turnarounds))
	}
	fmt.Fprintf(out, "Objective: %.1f weighted minutes. %s\n", p.Objective, Proof(p))
	if costs := Costs(p); costs != "" {
		out.WriteString(costs + "\n")
	}
	if warm := p.WarmStart; warm != nil && warm.Kept > 0 {
		from := "an earlier plan"
		if warm.Date != "" {
			from = "the plan for " + Escape(warm.Date)
		}
		fmt.Fprintf(out, "Warm start: %s took a place in %s (%s).\n",
			Count(warm.Kept, "request"), from, Escape(warm.Source))
	}
	switch p.TravelSource {
	case day.TravelEstimate:
		out.WriteString("Travel times are estimates from straight-line distance, not road times.\n")
	case day.TravelMixed:
		out.WriteString("Some travel times are estimates from straight-line distance. " +
			"The rest are road times from OSRM.\n")
	case day.TravelOSRM:
		out.WriteString("Travel times are road times from OSRM.\n")
	}
}

// turnarounds returns the minutes from ready to the lab of each served request, by
// priority. It returns nil unless every one of them is known.
func (l *legend) turnarounds(p *day.Plan) map[day.Priority][]float64 {
	if l.clock == nil {
		return nil
	}
	minutes := map[day.Priority][]float64{}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				for _, id := range stop.Requests {
					q, known := l.requests[id]
					if !known {
						return nil
					}
					priority := cmp.Or(q.Priority, day.Routine)
					minutes[priority] = append(minutes[priority], trip.ArriveMin-l.clock.Minutes(q.Ready, 0))
				}
			}
		}
	}
	return minutes
}

func turnaroundRows(turnarounds map[day.Priority][]float64) [][]string {
	rows := [][]string{{"Priority", "Requests", "Mean", "Longest"}}
	for _, priority := range []day.Priority{day.Stat, day.Urgent, day.Routine} {
		all := turnarounds[priority]
		if len(all) == 0 {
			continue
		}
		sum, longest := 0.0, 0.0
		for _, minutes := range all {
			sum += minutes
			longest = max(longest, minutes)
		}
		name := string(priority)
		if priority == day.Stat {
			name = "STAT"
		}
		mean := sum / float64(len(all))
		rows = append(rows, []string{name, strconv.Itoa(len(all)), Duration(mean), Duration(longest)})
	}
	return rows
}

// Proof says in plain words what is proven about p.
func Proof(p *day.Plan) string {
	switch {
	case p.Status == day.Optimal:
		return "Proven optimal: no plan is better."
	case p.Bound == nil:
		return "Not proven: a better plan may exist."
	}
	percent := 0.0
	if p.Objective > 0 {
		// Rounded up, so that the sentence stays true.
		percent = max(0, math.Ceil((p.Objective-*p.Bound)/p.Objective*1e4-1e-9)/100)
	}
	if givesUpABreak(p) {
		return fmt.Sprintf("Proven: no plan that serves as much and keeps as many breaks is more than %.2f%% lower.",
			percent)
	}
	if len(p.Unassigned) > 0 {
		return fmt.Sprintf("Proven: no plan that serves as much is more than %.2f%% lower.", percent)
	}
	return fmt.Sprintf("Proven: no plan is more than %.2f%% better.", percent)
}

func givesUpABreak(p *day.Plan) bool {
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			if slices.ContainsFunc(trip.Late, func(m day.Miss) bool { return m.Limit == BreakLimit }) {
				return true
			}
		}
	}
	return false
}

package simulate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// describe returns a line for a step that is out of the ordinary, or "".
func (s *Scenario) describe(st step) string {
	var line string
	switch e := st.event; {
	case st.request != nil:
		site := s.Day.Sites[s.Day.SiteIndex()[st.request.Site]]
		priority := strings.Replace(string(cmp.Or(st.request.Priority, day.Routine)), string(day.Stat), "STAT", 1)
		line = fmt.Sprintf("New %s request %s at %s", priority, st.request.ID, cmp.Or(site.Name, site.ID))
	case st.cancel != "":
		line = st.cancel + " is cancelled"
	case st.sick != "":
		line = st.sick + " falls sick"
	case e == nil:
		return ""
	case e.kind == ledger.NotReady:
		line = fmt.Sprintf("%s finds %s not ready until %s", e.driver, e.requests[0], s.clock.Format(e.ready))
	case e.kind == ledger.Breakdown:
		line = e.driver + " breaks down"
	case e.kind == ledger.Resumed:
		line = e.driver + " is on the road again"
	default:
		return ""
	}
	return s.clock.Format(st.at) + "  " + timetable.Escape(line)
}

// answer says what a plan does with a request.
func (s *Scenario) answer(id string, plan *day.Plan, moved int) string {
	line := ": unassigned"
	eachStop(plan.Tours, func(driver string, trip *day.Trip, stop *day.Stop) {
		if slices.Contains(stop.Requests, id) {
			line = fmt.Sprintf(": %s has it at the lab at %s", timetable.Escape(driver), s.clock.Format(trip.ArriveMin))
		}
	})
	if moved > 0 {
		line += fmt.Sprintf(" (%s moved)", timetable.Count(moved, "stop"))
	}
	return line
}

package task

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
)

// reason is why a request is, or would be, unassigned. Its sentence is built
// only if it is needed.
type reason struct {
	code   day.Reason
	detail func() string
}

// diagnose judges the day's i-th request as if it had every driver to itself
// and the shortest ways out and back. What fails even then is impossible.
func (t *Task) diagnose(i int, r *model.Request, out, back float64, shifts []model.Driver) reason {
	request := &t.Day.Requests[i]
	say := func(code day.Reason, format string, args ...any) reason {
		return reason{code, func() string {
			if r.Pin != model.NoDriver {
				return fmt.Sprintf(format, args...) + fmt.Sprintf(" It is pinned to driver %q.", request.Driver)
			}
			return fmt.Sprintf(format, args...)
		}}
	}
	closes := t.lastClosingOf(r.Labs)
	able := slices.DeleteFunc(slices.Clone(shifts), func(d model.Driver) bool {
		return !d.Takes(r) || r.Size > d.Capacity+model.Slack
	})
	isThere := func(d model.Driver) bool { return d.Start.Stop == r.Place }
	switch {
	case len(t.Day.Drivers) == 0:
		return say(day.NoDrivers, "The day has 0 drivers.")
	case math.IsInf(out, 1) && !slices.ContainsFunc(shifts, isThere):
		return say(day.NoRoad, "No road leads from the lab to site %q, directly or by way of other stops.",
			request.Site)
	case math.IsInf(back, 1):
		return say(day.NoRoad, "No road leads from site %q to the lab, directly or by way of other stops.",
			request.Site)
	case len(shifts) == 0 || math.IsInf(r.Ready, 1):
		return say(day.OutsideDriverHours, "No driver who could reach it is at work from %s on.",
			moment{t.clock, t.now})
	case len(able) == 0 && request.Needs.IsZero():
		return say(day.NoVehicle, "Its size is %s, and no driver can carry as much.", number(r.Size))
	case len(able) == 0:
		return say(day.NoVehicle, "It needs a vehicle with %q and room for a size of %s, and no driver has one.%s",
			strings.Join(request.Needs.Items(), ", "), number(r.Size), t.spellingHint(request.Needs.Items()))
	}

	reach := math.Inf(1)    // when a driver can first be at the site, open or not
	earliest := math.Inf(1) // the first pickup by any driver
	fits := math.Inf(1)     // the first pickup by a driver whose hours allow the trip
	latestEnd := 0.0
	longest := 0.0
	for _, d := range able {
		arrive := d.Start.Free + out
		roundTrip := out + back
		if isThere(d) {
			arrive = d.Start.Time
			roundTrip = back
		}
		pickup := r.PickupTime(arrive)
		reach = min(reach, max(arrive, r.Ready))
		earliest = min(earliest, pickup)
		latestEnd = max(latestEnd, d.Until)
		longest = max(longest, d.MaxShift)
		inTime := model.Meets(pickup, r.Due) && model.Meets(pickup+back, min(r.DeliverBy, d.Until, closes+d.Grace))
		if inTime && model.Meets(roundTrip, d.MaxShift) {
			fits = min(fits, pickup)
		}
	}
	at := func(minutes float64) fmt.Stringer { return moment{t.clock, minutes} }
	if !math.IsInf(fits, 1) {
		way := "At best"
		if t.needsOtherStops(r, out, back) {
			way = "At best, and only by way of other stops,"
		}
		return say(day.NoRoom,
			"No driver had room for it beside the other requests (drivers: %d). "+
				"%s it would be picked up at %s and reach a lab at %s.",
			len(t.Day.Drivers), way, at(fits), at(fits+back))
	}

	arrival := earliest + back
	deliverBy := max(r.DeliverBy, t.Day.Deadline(t.clock, *request)) // unless that is lifted
	switch {
	case math.IsInf(earliest, 1):
		return say(day.SiteClosed, "The earliest that a driver can be there is %s, and site %q is closed from then on.",
			at(reach), request.Site)
	case earliest > r.Due+model.Slack:
		return say(day.DueOutOfReach, "The earliest pickup is at %s, but it is due by %s.", at(earliest), at(r.Due))
	case arrival > deliverBy+model.Slack:
		return say(day.DeadlineOutOfReach, "The earliest arrival at the lab is at %s, but it must be there by %s.",
			at(arrival), at(deliverBy))
	case arrival > closes+model.Slack:
		return say(day.LabClosed, "The earliest arrival at the lab is at %s, but the lab closes at %s.",
			at(arrival), at(closes))
	case out+back > longest+model.Slack:
		return say(day.OutsideDriverHours, "The round trip takes %s minutes, but the longest shift is %s.",
			number(out+back), number(longest))
	case arrival > latestEnd+model.Slack:
		return say(day.OutsideDriverHours, "The earliest arrival at the lab is at %s, but the last driver stops at %s.",
			at(arrival), at(latestEnd))
	default:
		return say(day.OutsideDriverHours,
			"It needs a round trip of %s minutes with a pickup from %s to %s, "+
				"and that fits no driver's hours and shift limit.",
			number(out+back), at(r.Ready), at(min(r.Due, r.DeliverBy-back)))
	}
}

// spellingHint returns a hint if a need differs from an ability only in case, spaces
// or a full stop.
func (t *Task) spellingHint(needs []string) string {
	for _, driver := range t.Day.Drivers {
		for _, ability := range driver.Abilities.Items() {
			for _, need := range needs {
				if need != ability && strings.EqualFold(strings.Trim(need, " ."), strings.Trim(ability, " .")) {
					return fmt.Sprintf(" Names must match exactly: driver %q has %q.", driver.ID, ability)
				}
			}
		}
	}
	return ""
}

// needsOtherStops reports whether the shortest way out to a request, or back from
// it, is quicker than any direct road.
func (t *Task) needsOtherStops(r *model.Request, out, back float64) bool {
	p := t.Problem
	directOut := math.Inf(1)
	directBack := math.Inf(1)
	for lab := range p.Labs {
		directOut = min(directOut, p.Travel.Least(lab, r.Place))
		directBack = min(directBack, p.Places[r.Place].Service+p.Travel.Least(r.Place, lab))
	}
	for k := range p.Drivers {
		directOut = min(directOut, p.Travel.Least(p.Drivers[k].Start.Place, r.Place))
	}
	return directOut > out+model.Slack || directBack > back+model.Slack
}

// moment prints a time both ways that a day file can give it.
type moment struct {
	clock   day.Clock
	minutes float64
}

func (m moment) String() string {
	if math.IsInf(m.minutes, 1) {
		return "any later time"
	}
	return fmt.Sprintf("%s (minute %s)", m.clock.Format(m.minutes), number(m.minutes))
}

func number(minutes float64) string {
	return strconv.FormatFloat(math.Round(minutes*1e4)/1e4, 'f', -1, 64)
}

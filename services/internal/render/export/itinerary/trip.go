package itinerary

import (
	"cmp"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

func (j *joiner) trip(number int, source day.Trip) *Trip {
	trip := &Trip{
		Number: number,
		Depart: j.time(source.DepartMin),
		Arrive: j.time(source.ArriveMin),
		State:  source.State,
	}
	trip.LabID, trip.Lab = j.lab(source.Lab)
	trip.From = trip.Lab
	if source.From != "" {
		trip.From = j.site(source.From)
	}
	for _, miss := range source.Late {
		if miss.Limit == timetable.BreakLimit {
			trip.BreakGivenUp = &miss
		} else {
			trip.Late = append(trip.Late, miss)
		}
	}
	places := []*Site{trip.From}
	for i, s := range source.Stops {
		stop := j.stop(i+1, s)
		trip.Stops = append(trip.Stops, stop)
		places = append(places, stop.Site)
	}
	trip.Way = straight(append(places, trip.Lab)...)
	if b := source.Break; b != nil {
		trip.Break = &Break{j.site(b.Site), j.time(b.StartMin), j.time(b.EndMin), timetable.BreakAfter(source)}
	}
	if leg := source.Then; leg != nil {
		end := j.site(leg.Site)
		trip.Then = &Leg{end, j.time(leg.DepartMin), j.time(leg.ArriveMin), straight(trip.Lab, end)}
	}
	return trip
}

// lab takes no id for the first lab. One that the day lacks has a name and no place.
func (j *joiner) lab(id string) (string, *Site) {
	if at := slices.IndexFunc(j.day.Labs, func(l day.Lab) bool { return l.ID == cmp.Or(id, l.ID) }); at >= 0 {
		return j.day.Labs[at].ID, j.site(j.day.Labs[at].Site)
	}
	return id, &Site{Label: strings.TrimSpace("Lab " + Plain(id))}
}

func (j *joiner) stop(number int, s day.Stop) *Stop {
	stop := &Stop{
		Number:  number,
		Site:    j.site(s.Site),
		Arrive:  j.time(s.ArriveMin),
		Leave:   j.time(s.LeaveMin),
		State:   s.State,
		Late:    s.Late,
		Lockbox: s.Lockbox,
	}
	for _, id := range s.Requests {
		q := j.request(id, Assigned)
		q.Site = stop.Site
		for _, miss := range s.Late {
			if miss.Request == id {
				q.Late = append(q.Late, miss)
			}
		}
		stop.Requests = append(stop.Requests, q)
	}
	slices.SortStableFunc(stop.Requests, byPriority)
	return stop
}

func straight(places ...*Site) (way Way) {
	for _, site := range places {
		if site.Point != nil {
			way.Line = append(way.Line, *site.Point)
		}
	}
	way.Line = slices.Compact(way.Line)
	if len(way.Line) < 2 {
		way.Line = nil
	}
	return way
}

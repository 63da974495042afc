package itinerary

import (
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

func (j *joiner) trip(number int, source day.Trip) *TripView {
	trip := &TripView{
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
	trip.Way = straightWay(append(places, trip.Lab)...)
	if b := source.Break; b != nil {
		trip.Break = &Break{
			Site:  j.site(b.Site),
			Start: j.time(b.StartMin),
			End:   j.time(b.EndMin),
			After: timetable.BreakAfter(source),
		}
	}
	if leg := source.Then; leg != nil {
		end := j.site(leg.Site)
		trip.Then = &Leg{
			Site:   end,
			Depart: j.time(leg.DepartMin),
			Arrive: j.time(leg.ArriveMin),
			Way:    straightWay(trip.Lab, end),
		}
	}
	return trip
}

// lab returns the id and the site of a trip's lab. An empty id means the first
// lab. A lab that the day lacks gets a site with only a label.
func (j *joiner) lab(id string) (string, *Site) {
	for _, lab := range j.day.Labs {
		if id == "" || id == lab.ID {
			return lab.ID, j.site(lab.Site)
		}
	}
	return id, &Site{Label: strings.TrimSpace("Lab " + Plain(id))}
}

func (j *joiner) stop(number int, s day.Stop) *StopView {
	stop := &StopView{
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

func straightWay(places ...*Site) (way Way) {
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

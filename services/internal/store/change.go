package store

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// TourChange is one way in which a tour differs from the version before it.
type TourChange struct {
	Kind     string   `json:"kind" enum:"added,removed,reordered,rerouted,retimed,progress,flagged,amended"`
	Site     string   `json:"site" doc:"Empty if the change concerns no stop."`
	Requests []string `json:"requests"`
	// Before is empty for a trip's last stop.
	Before string `json:"before,omitempty" doc:"Of added and reordered: the site of the trip's next stop."`
	// Minutes and ArrivalMinutes are negative for sooner.
	Minutes        float64 `json:"minutes,omitempty" doc:"Of retimed: how much later the stop is left."`
	ArrivalMinutes float64 `json:"arrival_minutes,omitempty" doc:"Of retimed: how much later its trip reaches the lab."`
}

// seat is a request's place in a tour.
type seat struct {
	id   string
	trip *day.Trip
	stop int
}

func (s seat) at() *day.Stop { return &s.trip.Stops[s.stop] }

func seats(trips []day.Trip) (list []seat, byID map[string]seat) {
	byID = map[string]seat{}
	for t := range trips {
		for s, stop := range trips[t].Stops {
			for _, id := range stop.Requests {
				list = append(list, seat{id, &trips[t], s})
				byID[id] = list[len(list)-1]
			}
		}
	}
	return list, byID
}

// ChangesTo lists what becomes of each stop if the tour takes these trips and
// details, with those removed first. Each request is named once, for the greatest
// change to it. A published tour that would differ in any way has a change.
func (t *Tour) ChangesTo(trips []day.Trip, details *TourDetails) (changes []TourChange) {
	was, wasByID := seats(t.Trips)
	is, isByID := seats(trips)
	var last *day.Stop
	add := func(s seat, change TourChange) {
		if n := len(changes) - 1; last == s.at() && changes[n].Kind == change.Kind {
			changes[n].Requests = append(changes[n].Requests, s.id)
			return
		}
		change.Site, change.Requests, last = s.at().Site, []string{s.id}, s.at()
		changes = append(changes, change)
	}
	for _, s := range was {
		if now, kept := isByID[s.id]; !kept || now.at().Site != s.at().Site {
			add(s, TourChange{Kind: "removed"})
			delete(wasByID, s.id)
		}
	}
	inOrder := keptInOrder(is, wasByID)
	amended := amendments(t.Details, details)
	for _, s := range is {
		before, kept := wasByID[s.id]
		next := ""
		if s.stop+1 < len(s.trip.Stops) {
			next = s.trip.Stops[s.stop+1].Site
		}
		switch {
		case !kept:
			add(s, TourChange{Kind: "added", Before: next})
		case before.at().State != s.at().State || before.trip.State != s.trip.State:
			add(s, TourChange{Kind: "progress"})
		case !inOrder[s.id]:
			add(s, TourChange{Kind: "reordered", Before: next})
		case rerouted(before.trip, s.trip):
			add(s, TourChange{Kind: "rerouted"})
		case times(before) != times(s):
			add(s, TourChange{
				Kind: "retimed", Minutes: hundredths(s.at().LeaveMin - before.at().LeaveMin),
				ArrivalMinutes: hundredths(s.trip.ArriveMin - before.trip.ArriveMin),
			})
		case !slices.Equal(before.at().Late, s.at().Late) || !slices.Equal(before.trip.Late, s.trip.Late):
			add(s, TourChange{Kind: "flagged"})
		case regrouped(before, s, wasByID, isByID):
			add(s, TourChange{Kind: "reordered", Before: next})
		case before.at().Lockbox != s.at().Lockbox || amended(s):
			add(s, TourChange{Kind: "amended"})
		}
	}
	if changes == nil && t.Version > 0 && (!t.Drives(trips) || !sameJSON(t.Details, details)) {
		return []TourChange{{Kind: "amended", Requests: []string{}}}
	}
	return changes
}

func rerouted(old, trip *day.Trip) bool {
	// A trip that an older release stored may not say where it starts.
	startMoved := old.From != "" && old.From != trip.From
	return old.Lab != trip.Lab || startMoved || old.Then != nil && trip.Then != nil && old.Then.Site != trip.Then.Site
}

// regrouped reports whether a request's stop was split, or merged with another.
func regrouped(before, s seat, was, is map[string]seat) bool {
	strays := func(stop *day.Stop, others map[string]seat, twin *day.Stop) bool {
		return slices.ContainsFunc(stop.Requests, func(id string) bool {
			other, kept := others[id]
			return kept && other.at() != twin && other.at().Site == twin.Site
		})
	}
	return !slices.Equal(before.at().Requests, s.at().Requests) &&
		(strays(before.at(), is, s.at()) || strays(s.at(), was, before.at()))
}

// amendments returns a test of whether the details of a request, of its site or
// of its trip's lab have changed.
func amendments(old, details *TourDetails) func(seat) bool {
	if old == nil || details == nil {
		return func(seat) bool { return false }
	}
	requests := differing(old.Requests, details.Requests, func(q TourRequest) string { return q.ID })
	sites := differing(old.Sites, details.Sites, func(s TourSite) string { return s.ID })
	labs := differing(old.Labs, details.Labs, func(l TourLab) string { return l.ID })
	onlyLab := details.Labs == nil && !sameJSON(old.Lab, details.Lab)
	return func(s seat) bool { return requests[s.id] || sites[s.at().Site] || labs[s.trip.Lab] || onlyLab }
}

// differing returns the ids of the items that both lists hold, but not alike.
func differing[T any](old, items []T, id func(T) string) map[string]bool {
	was := make(map[string]T, len(old))
	differ := map[string]bool{}
	for _, item := range old {
		was[id(item)] = item
	}
	for _, item := range items {
		if before, kept := was[id(item)]; kept && !sameJSON(before, item) {
			differ[id(item)] = true
		}
	}
	return differ
}

func times(s seat) [6]float64 {
	all := [6]float64{s.trip.DepartMin, s.at().ArriveMin, s.at().LeaveMin, s.trip.ArriveMin, -1, -1}
	if s.trip.Break != nil {
		all[4] = s.trip.Break.StartMin
	}
	if s.trip.Then != nil {
		all[5] = s.trip.Then.ArriveMin
	}
	return all
}

func hundredths(minutes float64) float64 { return math.Round(minutes*100) / 100 }

// keptInOrder returns the most requests that are still in the order of their
// old stops: a longest run that never goes back in time.
func keptInOrder(is []seat, was map[string]seat) map[string]bool {
	is = slices.DeleteFunc(slices.Clone(is), func(s seat) bool { return was[s.id].trip == nil })
	when := func(i int) float64 { return was[is[i].id].at().LeaveMin }
	var tails []int // the last seat of the best run of each length
	previous := make([]int, len(is))
	for i := range is {
		length, _ := slices.BinarySearchFunc(tails, i, func(tail, i int) int {
			if when(tail) <= when(i) {
				return -1
			}
			return 1
		})
		previous[i] = -1
		if length > 0 {
			previous[i] = tails[length-1]
		}
		tails = slices.Replace(tails, length, min(length+1, len(tails)), i)
	}
	kept := map[string]bool{}
	if len(tails) > 0 {
		for i := tails[len(tails)-1]; i >= 0; i = previous[i] {
			kept[is[i].id] = true
		}
	}
	return kept
}

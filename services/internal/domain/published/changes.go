package published

import (
	"slices"
	"sort"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
)

// The kinds of [TourChange].
const (
	changeAdded     = "added"
	changeRemoved   = "removed"
	changeReordered = "reordered"
	changeRerouted  = "rerouted"
	changeRetimed   = "retimed"
	changeProgress  = "progress"
	changeFlagged   = "flagged"
	changeAmended   = "amended"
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

// ChangesTo lists what becomes of each stop if the tour takes these trips and details,
// with the removed stops first. A request that stays at its site is named once, for the
// greatest change to it. A published tour that would differ in any way has a change.
func (t *Tour) ChangesTo(trips []day.Trip, details *TourDetails) []TourChange {
	oldPickups := pickupsOf(t.Trips)
	newPickups := pickupsOf(trips)
	diff := tourDiff{old: byRequest(oldPickups), new: byRequest(newPickups)}

	var changes changeList
	for _, old := range oldPickups {
		now, stays := diff.new[old.request]
		if !stays || now.stop().Site != old.stop().Site {
			changes.add(old, TourChange{Kind: changeRemoved})
			delete(diff.old, old.request) // at another site it counts as added
		}
	}
	diff.inOrder = stillInOrder(newPickups, diff.old)
	diff.amended = amendmentsBetween(t.Details, details)
	for _, now := range newPickups {
		if change, changed := diff.greatestChange(now); changed {
			changes.add(now, change)
		}
	}

	wasPublished := t.Version > 0
	if len(changes.changes) == 0 && wasPublished && !t.isSameAs(trips, details) {
		return []TourChange{{Kind: changeAmended, Requests: []string{}}}
	}
	return changes.changes
}

// pickup is a request's place in a tour.
type pickup struct {
	request   string
	trip      *day.Trip
	stopIndex int
}

func (p pickup) stop() *day.Stop { return &p.trip.Stops[p.stopIndex] }

// nextSite is empty at a trip's last stop.
func (p pickup) nextSite() string {
	if p.stopIndex+1 == len(p.trip.Stops) {
		return ""
	}
	return p.trip.Stops[p.stopIndex+1].Site
}

// pickupsOf lists the pickups of some trips, in the order that they are made.
func pickupsOf(trips []day.Trip) (pickups []pickup) {
	for t := range trips {
		for s, stop := range trips[t].Stops {
			for _, id := range stop.Requests {
				pickups = append(pickups, pickup{request: id, trip: &trips[t], stopIndex: s})
			}
		}
	}
	return pickups
}

func byRequest(pickups []pickup) map[string]pickup {
	index := make(map[string]pickup, len(pickups))
	for _, p := range pickups {
		index[p.request] = p
	}
	return index
}

// changeList merges consecutive changes of one kind at one stop.
type changeList struct {
	changes  []TourChange
	lastStop *day.Stop
}

func (l *changeList) add(p pickup, change TourChange) {
	if l.lastStop == p.stop() {
		last := &l.changes[len(l.changes)-1]
		if last.Kind == change.Kind {
			last.Requests = append(last.Requests, p.request)
			return
		}
	}
	change.Site = p.stop().Site
	change.Requests = []string{p.request}
	l.changes = append(l.changes, change)
	l.lastStop = p.stop()
}

// tourDiff compares two versions of a tour. Its maps are keyed by request.
type tourDiff struct {
	old     map[string]pickup
	new     map[string]pickup
	inOrder map[string]bool
	amended amendments
}

// greatestChange tries the kinds of change in order of their importance to a driver.
func (d *tourDiff) greatestChange(now pickup) (change TourChange, changed bool) {
	old, wasThere := d.old[now.request]
	switch {
	case !wasThere:
		return TourChange{Kind: changeAdded, Before: now.nextSite()}, true
	case old.stop().State != now.stop().State || old.trip.State != now.trip.State:
		return TourChange{Kind: changeProgress}, true
	case !d.inOrder[now.request]:
		return TourChange{Kind: changeReordered, Before: now.nextSite()}, true
	case isRerouted(old.trip, now.trip):
		return TourChange{Kind: changeRerouted}, true
	case timesOf(old) != timesOf(now):
		return TourChange{
			Kind:           changeRetimed,
			Minutes:        round.Hundredths(now.stop().LeaveMin - old.stop().LeaveMin),
			ArrivalMinutes: round.Hundredths(now.trip.ArriveMin - old.trip.ArriveMin),
		}, true
	case !slices.Equal(old.stop().Late, now.stop().Late) || !slices.Equal(old.trip.Late, now.trip.Late):
		return TourChange{Kind: changeFlagged}, true
	case d.isSplitOrMerged(old.stop(), now.stop()):
		return TourChange{Kind: changeReordered, Before: now.nextSite()}, true
	case old.stop().Lockbox != now.stop().Lockbox || d.amended.affect(now):
		return TourChange{Kind: changeAmended}, true
	}
	return TourChange{}, false
}

// isRerouted reports whether a trip starts elsewhere, or goes to another lab or on from there
// to another site.
func isRerouted(old, now *day.Trip) bool {
	// A trip that an older release stored may not say where it starts.
	startMoved := old.From != "" && old.From != now.From
	endMoved := old.Then != nil && now.Then != nil && old.Then.Site != now.Then.Site
	return startMoved || old.Lab != now.Lab || endMoved
}

// isSplitOrMerged reports whether a stop became two at the same site, or two became one.
func (d *tourDiff) isSplitOrMerged(old, now *day.Stop) bool {
	if slices.Equal(old.Requests, now.Requests) {
		return false
	}
	return anyAtAnotherVisit(old.Requests, d.new, now) || anyAtAnotherVisit(now.Requests, d.old, old)
}

// anyAtAnotherVisit reports whether a tour picks up any of the requests at the site of
// stop, but on another visit to it.
func anyAtAnotherVisit(requests []string, tour map[string]pickup, stop *day.Stop) bool {
	return slices.ContainsFunc(requests, func(id string) bool {
		p, inTour := tour[id]
		return inTour && p.stop() != stop && p.stop().Site == stop.Site
	})
}

// pickupTimes holds every time that a driver is shown for a pickup's stop and trip.
type pickupTimes struct {
	depart       float64
	arriveAtSite float64
	leaveSite    float64
	arriveAtLab  float64
	hasBreak     bool
	breakStart   float64
	hasLastLeg   bool
	lastLegEnd   float64
}

func timesOf(p pickup) pickupTimes {
	times := pickupTimes{
		depart:       p.trip.DepartMin,
		arriveAtSite: p.stop().ArriveMin,
		leaveSite:    p.stop().LeaveMin,
		arriveAtLab:  p.trip.ArriveMin,
	}
	if p.trip.Break != nil {
		times.hasBreak = true
		times.breakStart = p.trip.Break.StartMin
	}
	if p.trip.Then != nil {
		times.hasLastLeg = true
		times.lastLegEnd = p.trip.Then.ArriveMin
	}
	return times
}

// stillInOrder returns the largest set of requests that the new tour collects in the
// order of their old stops. The others count as reordered. This is the longest
// non-decreasing subsequence of the old times, found by patience sorting.
func stillInOrder(newPickups []pickup, old map[string]pickup) map[string]bool {
	// A run is a subsequence, as a list linked from its last request back to its first.
	type run struct {
		request  string
		oldTime  float64
		previous *run
	}
	// best[n] is the run of n+1 requests that ends earliest.
	var best []*run
	for _, p := range newPickups {
		was, wasThere := old[p.request]
		if !wasThere {
			continue
		}
		extended := &run{request: p.request, oldTime: was.stop().LeaveMin}
		n := sort.Search(len(best), func(i int) bool { return best[i].oldTime > extended.oldTime })
		if n > 0 {
			extended.previous = best[n-1]
		}
		if n == len(best) {
			best = append(best, extended)
		} else {
			best[n] = extended
		}
	}
	inOrder := map[string]bool{}
	if len(best) > 0 {
		for r := best[len(best)-1]; r != nil; r = r.previous {
			inOrder[r.request] = true
		}
	}
	return inOrder
}

// amendments holds the ids whose details differ between two versions of a tour.
type amendments struct {
	requests map[string]bool
	sites    map[string]bool
	labs     map[string]bool
	// onlyLab says that the network has one lab, and that its details differ.
	onlyLab bool
}

// amendmentsBetween finds none if either version lacks its details.
func amendmentsBetween(old, now *TourDetails) amendments {
	if old == nil || now == nil {
		return amendments{}
	}
	return amendments{
		requests: differingIDs(old.Requests, now.Requests, func(r TourRequest) string { return r.ID }),
		sites:    differingIDs(old.Sites, now.Sites, func(s TourSite) string { return s.ID }),
		labs:     differingIDs(old.Labs, now.Labs, func(l TourLab) string { return l.ID }),
		onlyLab:  now.Labs == nil && !sameJSON(old.Lab, now.Lab),
	}
}

// affect reports whether the details of a pickup's request, site or lab differ.
func (a amendments) affect(p pickup) bool {
	return a.requests[p.request] || a.sites[p.stop().Site] || a.labs[p.trip.Lab] || a.onlyLab
}

// differingIDs returns the ids of the items that both lists hold, but not alike.
func differingIDs[T any](old, now []T, idOf func(T) string) map[string]bool {
	oldByID := make(map[string]T, len(old))
	for _, item := range old {
		oldByID[idOf(item)] = item
	}
	differing := map[string]bool{}
	for _, item := range now {
		if was, wasThere := oldByID[idOf(item)]; wasThere && !sameJSON(was, item) {
			differing[idOf(item)] = true
		}
	}
	return differing
}

package solve

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
)

// A re-plan has two objectives. The plan that is shown pays the move price for
// each request that it takes from the driver who has it. The exact engines know
// nothing of that price, so their bound is on the plain objective, and their
// best plan serves only as a suggestion.

func (r *run) publishedTours() []day.Tour {
	if r.Published.Plan == nil {
		return nil
	}
	return r.Published.Plan.Tours
}

// pricesMoves reports whether moves have a price.
func (r *run) pricesMoves() bool { return len(r.publishedTours()) > 0 && r.price > 0 }

// searchOf returns a search of t that prices moves from the published plan.
func (r *run) searchOf(t *task) *search.Search {
	if !r.pricesMoves() {
		return search.New(t.problem, r.Seed)
	}
	return search.New(t.problem.HeldBy(t.held(r.publishedTours()), r.price), r.Seed)
}

// held returns what is left of published tours. It may break any limit.
func (t *task) held(published []day.Tour) []model.Tour {
	open := map[string]int{}
	for j, i := range t.requests {
		open[t.day.Requests[i].ID] = j
	}
	drivers := map[string]int{}
	for k, driver := range t.day.Drivers {
		drivers[driver.ID] = k
	}
	tours := make([]model.Tour, len(t.day.Drivers))
	for _, tour := range published {
		k, known := drivers[tour.Driver]
		if !known {
			continue
		}
		// A driver on the road first ends that trip, straight away unless it is published.
		current := t.problem.Drivers[k].IdleTour()
		var later model.Tour
		continued := false
		for _, trip := range tour.Trips {
			var visits model.Tour
			for _, id := range cargo(&trip) {
				if j, isOpen := open[id]; isOpen {
					visits = append(visits, model.Pickup(j))
					delete(open, id)
				}
			}
			delivery := model.Delivery(t.labOf(trip.Lab, 0))
			switch {
			case !continued && t.continues(k, &trip):
				current = slices.Concat(visits, model.Tour{delivery})
				continued = len(visits) > 0
			case len(visits) > 0:
				later = append(append(later, visits...), delivery)
			}
		}
		tours[k] = slices.Concat(current, later)
	}
	return tours
}

// lessPutOff returns published tours without the requests that are no longer
// ready for their stops. Left in place, those would hold up all that follows.
func (t *task) lessPutOff(published []day.Tour) []day.Tour {
	tours := slices.Clone(published)
	for n := range tours {
		tours[n].Trips = slices.Clone(tours[n].Trips)
		for i := range tours[n].Trips {
			trip := &tours[n].Trips[i]
			trip.Stops = slices.Clone(trip.Stops)
			for k, stop := range trip.Stops {
				trip.Stops[k].Requests = slices.DeleteFunc(slices.Clone(stop.Requests), func(id string) bool {
					_, known := t.numbers[id]
					return known && stop.State != day.Done && t.readyAt(t.request(id)) > stop.LeaveMin+noticeable
				})
			}
		}
	}
	return tours
}

// continues reports whether a published trip is the one that driver k is on.
func (t *task) continues(k int, trip *day.Trip) bool {
	if !t.problem.Drivers[k].OnRoad() {
		return false
	}
	aboard := cargo(t.rest.pasts[k].open)
	if len(aboard) == 0 {
		return trip.State == day.UnderWay
	}
	return slices.ContainsFunc(cargo(trip), func(id string) bool { return slices.Contains(aboard, id) })
}

// worthShowing reports whether a solution, priced for its moves, gains enough
// on the one that drivers have.
func (r *run) worthShowing(found, shown model.Rank) bool {
	if r.Steady {
		shown.Cost -= r.price
	}
	return found.Beats(shown)
}

// improveWithMovePrice refines the shown plan, has the engines bound the day, and then
// takes from their best plan what is worth its moves.
func (r *run) improveWithMovePrice(ctx, unproven context.Context) {
	n := int64(len(r.requests))
	deadline, _ := ctx.Deadline()
	if r.Iterations > 0 && r.Engine == Search {
		r.annealWithMovePrice(ctx, r.Iterations, time.Time{}, nil)
		return
	}
	r.annealWithMovePrice(ctx, 50*n, time.Now().Add(time.Until(deadline)/5), nil)
	r.child = startChild(ctx, r.day, r.Options)
	if r.child != nil {
		turn, cancel := context.WithTimeout(unproven, time.Until(deadline)*3/4)
		r.improve(turn)
		cancel()
	}
	if !r.incumbent.standing().closed() {
		r.annealWithMovePrice(ctx, 400*n, deadline, r.incumbent.Best().Tours)
	}
}

// annealWithMovePrice anneals the shown solution, and a suggestion if there is one, with
// moves from the shown one priced. It shows the best if that is worth it.
func (r *run) annealWithMovePrice(ctx context.Context, iterations int64, deadline time.Time, suggestion []model.Tour) {
	if ctx.Err() != nil {
		return
	}
	shown := r.incumbent.standing().best
	s := search.New(r.problem.HeldBy(shown.Tours, r.price), r.Seed+1)
	best := shown
	if suggestion != nil {
		suggested, _ := s.Score(r.relabel(suggestion, shown.Tours))
		halfway := time.Now().Add(time.Until(deadline) / 2)
		if found := s.Anneal(
			ctx,
			suggested,
			cooling(r.Threads, polishing, iterations/2, len(r.requests), halfway),
		); found.Beats(
			best.Rank,
		) {
			best = found
		}
	}
	best = s.Anneal(ctx, best, cooling(r.Threads, reshaping, iterations, len(r.requests), deadline))
	if r.worthShowing(best.Rank, shown.Rank) {
		plain, _ := r.problem.Score(best.Tours)
		r.incumbent.show(string(Search), plain)
	}
}

// relabel swaps tours among interchangeable drivers, so that each has as much
// as can be of what they have in shown.
func (t *task) relabel(tours, shown []model.Tour) []model.Tour {
	holder := slices.Repeat([]int{-1}, len(t.problem.Requests))
	for k, tour := range shown {
		for j := range tour.Requests() {
			holder[j] = k
		}
	}
	type match struct{ tour, driver, shared int }
	var matches []match
	for n, tour := range tours {
		shared := map[int]int{}
		for j := range tour.Requests() {
			if k := holder[j]; k >= 0 && t.problem.Drivers[k] == t.problem.Drivers[n] {
				shared[k]++
			}
		}
		for k, count := range shared {
			matches = append(matches, match{n, k, count})
		}
	}
	slices.SortFunc(
		matches,
		func(a, b match) int { return cmp.Or(b.shared-a.shared, a.tour-b.tour, a.driver-b.driver) },
	)
	out := make([]model.Tour, len(tours))
	placed := make([]bool, len(tours))
	for _, m := range matches {
		if !placed[m.tour] && out[m.driver] == nil {
			out[m.driver] = tours[m.tour]
			placed[m.tour] = true
		}
	}
	for _, alike := range t.problem.VehicleTypes() {
		free := slices.DeleteFunc(slices.Clone(alike), func(k int) bool { return out[k] != nil })
		for _, n := range alike {
			if !placed[n] {
				out[free[0]], free = tours[n], free[1:]
			}
		}
	}
	return out
}

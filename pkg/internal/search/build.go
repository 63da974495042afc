package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// Build makes a valid solution from a draft, which has one tour for each driver
// or is nil, and holds no request twice. Pickups that do not fit are taken out
// and breaks are placed afresh. Then every request in no tour goes to its
// cheapest place. Build also returns how many pickups of the draft stayed.
//
// Once ctx is done, each remaining request tries only a few drivers.
func (s *Search) Build(ctx context.Context, draft []model.Tour) (solution model.Solution, kept int) {
	solution, kept = s.build(ctx, draft, readyFirst)
	if solution.Unassigned > s.unavoidable.Unassigned && ctx.Err() == nil {
		if other, _ := s.build(ctx, draft, urgentFirst); other.Beats(solution.Rank) {
			solution = other
		}
	}
	return solution, kept
}

func readyFirst(a, b *model.Request) int { return cmp.Compare(a.Ready, b.Ready) }

// urgentFirst is the order for a day on which room is short.
func urgentFirst(a, b *model.Request) int {
	return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(min(a.Due, a.DeliverBy), min(b.Due, b.DeliverBy)))
}

// requestOrder compares two requests, as for sorting.
type requestOrder func(a, b *model.Request) int

func (s *Search) build(ctx context.Context, draft []model.Tour, order requestOrder) (model.Solution, int) {
	tours := make([]model.Tour, len(s.Drivers))
	for k, tour := range draft {
		tours[k] = slices.DeleteFunc(tour.WithoutBreak(), func(v model.Visit) bool {
			return v.IsPickup() && s.unservable[v.Request()]
		})
	}
	c := s.chain(0)
	c.load(tours, s.everyone, s.unserved(tours), strict)
	kept := len(c.members) - len(c.unassigned)
	if len(c.tours) == 0 {
		return s.Idle(), kept
	}

	for k := range c.tours {
		c.placeBreak(k)
	}
	c.insertUnassigned(ctx, order)
	if len(c.unassigned) > 0 {
		// Some requests need others as stepping stones, or the time of a break.
		for k := range c.tours {
			if c.tours[k].removeBreak() {
				c.retimeAndRepair(k)
			}
		}
		c.insertUnassigned(ctx, order)
	}
	for k := range c.tours {
		c.replaceBreak(k)
		c.placeBreak(k)
	}
	c.leaveOutPending()
	c.commit()
	c.store(tours)
	solution, valid := s.Score(tours)
	if !valid {
		return s.Idle(), 0 // rounding set the chain and the model at odds
	}
	return solution, kept
}

// insertUnassigned puts each unassigned request in its cheapest place, if it has one.
func (c *chain) insertUnassigned(ctx context.Context, order requestOrder) {
	requests := slices.Clone(c.unassigned)
	slices.SortFunc(requests, func(i, j int) int {
		farthestFirst := cmp.Compare(c.shortest.Home[j], c.shortest.Home[i])
		return cmp.Or(order(&c.Requests[i], &c.Requests[j]), farthestFirst, cmp.Compare(i, j))
	})
	c.unassigned = c.unassigned[:0]
	c.rank.Unassigned = c.unavoidable.Unassigned
	for _, j := range requests {
		if in, found := c.firstPlace(j, ctx.Err() != nil); found {
			c.insert(j, in)
		} else {
			c.leaveOut(j)
		}
	}
	c.leaveOutPending()
	c.commit()
}

// firstPlace finds a place for request j. In a hurry it tries only a few tours.
func (c *chain) firstPlace(j int, hurry bool) (insertion, bool) {
	if !hurry {
		return c.cheapest(j, 0)
	}
	p := c.newProbe(j, inf, 0)
	for try := 0; try < 32 && (try < 4 || !p.found); try++ {
		p.scan((j*7 + try) % len(c.tours))
	}
	return p.result()
}

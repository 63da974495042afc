package search

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// crews share one large solution. Each epoch deals its drivers into groups of
// related tours, and each group is annealed alone. An insertion then scans one
// group, and every thread's work counts.
type crews struct {
	*Search
	threads, groups int
	now, best       []model.Tour
	order           []int
	nearness        []float64
}

// groups is how many parts the problem splits into, each large enough to anneal
// well.
func (s *Search) groups() int { return min(len(s.Requests)/100, len(s.Drivers)/20) }

func newCrews(s *Search, start model.Solution, threads int) *crews {
	groups := s.groups()
	threads = min(threads, groups)
	w := &crews{
		Search: s, threads: threads, groups: groups - groups%threads,
		best:  make([]model.Tour, len(s.Drivers)),
		order: slices.Clone(s.everyone), nearness: make([]float64, len(s.Drivers)),
	}
	w.restart(start)
	return w
}

func (w *crews) restart(from model.Solution) { w.now = from.Clone().Tours }

func (w *crews) current() []model.Tour { return w.now }

func (w *crews) advance(e epoch, _ model.Rank) []model.Tour {
	w.deal(w.order, w.groups)
	rest := w.unassigned(w.now)
	for i := range rest {
		j := w.chains[0].below(i + 1)
		rest[i], rest[j] = rest[j], rest[i]
	}
	w.onEach(w.threads, func(thread int, c *chain) {
		for g := thread; g < w.groups; g += w.threads {
			c.load(w.now, share(w.order, g, w.groups), share(rest, g, w.groups))
			e.run(c, 1+e.iterations*int64(w.threads)/int64(w.groups))
			c.store(w.now)
			c.storeBest(w.best)
		}
	})
	return w.best
}

// deal orders drivers so that equal runs of them form related groups. It
// halves them again and again, by nearness to a random request.
func (w *crews) deal(drivers []int, groups int) {
	if groups < 2 {
		return
	}
	c := w.chain(0)
	seed := int32(c.below(len(w.Requests)))
	if tour := w.now[drivers[c.below(len(drivers))]]; len(tour) > 0 {
		seed = tour[c.below(len(tour))].Request
	}
	for _, k := range drivers {
		w.nearness[k] = inf
		for _, v := range w.now[k] {
			w.nearness[k] = model.Sooner(w.nearness[k], w.distance(seed, v.Request))
		}
	}
	for _, k := range drivers {
		if len(w.now[k]) == 0 { // spread idle drivers evenly
			w.nearness[k] = w.distance(seed, int32(c.below(len(w.Requests)))) * c.unit()
		}
	}
	slices.SortFunc(drivers, func(a, b int) int { return cmp.Or(cmp.Compare(w.nearness[a], w.nearness[b]), a-b) })
	half := groups / 2
	cut := len(drivers) * half / groups
	w.deal(drivers[:cut], half)
	w.deal(drivers[cut:], groups-half)
}

// share returns the part-th of parts nearly equal runs of items.
func share[T any](items []T, part, parts int) []T {
	return items[len(items)*part/parts : len(items)*(part+1)/parts]
}

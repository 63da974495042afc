package search

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// decomposition shares one large solution. Each epoch deals its drivers into groups of
// related tours, and each group is annealed alone. An insertion then scans one
// group, and every thread's work counts.
type decomposition struct {
	*Search
	threads, groups int
	now, best       []model.Tour
	order           []int
	nearness        []float64
}

// groups is how many parts the problem splits into, each large enough to anneal
// well.
func (s *Search) groups() int { return min(len(s.Requests)/100, len(s.Drivers)/20) }

func newDecomposition(s *Search, start model.Solution, threads int) *decomposition {
	groups := s.groups()
	threads = min(threads, groups)
	d := &decomposition{
		Search: s, threads: threads, groups: groups - groups%threads,
		best:  make([]model.Tour, len(s.Drivers)),
		order: slices.Clone(s.everyone), nearness: make([]float64, len(s.Drivers)),
	}
	d.restart(start)
	return d
}

func (d *decomposition) restart(from model.Solution) { d.now = from.Clone().Tours }

func (d *decomposition) current() []model.Tour { return d.now }

func (d *decomposition) advance(e epoch, _ model.Rank) []model.Tour {
	d.deal(d.order, d.groups)
	rest := d.unserved(d.now)
	for i := range rest {
		j := d.chains[0].below(i + 1)
		rest[i], rest[j] = rest[j], rest[i]
	}
	d.onEach(d.threads, func(thread int, c *chain) {
		for g := thread; g < d.groups; g += d.threads {
			c.load(d.now, share(d.order, g, d.groups), share(rest, g, d.groups))
			e.run(c, 1+e.iterations*int64(d.threads)/int64(d.groups))
			c.store(d.now)
			c.storeBest(d.best)
		}
	})
	return d.best
}

// deal orders drivers so that equal runs of them form related groups. It
// halves them again and again, by nearness to a random request.
func (d *decomposition) deal(drivers []int, groups int) {
	if groups < 2 {
		return
	}
	c := d.chain(0)
	seed := c.below(len(d.Requests))
	if requests := slices.Collect(d.now[drivers[c.below(len(drivers))]].Requests()); len(requests) > 0 {
		seed = requests[c.below(len(requests))]
	}
	for _, k := range drivers {
		d.nearness[k] = inf
		for j := range d.now[k].Requests() {
			d.nearness[k] = model.Sooner(d.nearness[k], d.distance(seed, j))
		}
	}
	for _, k := range drivers {
		if len(d.now[k]) == 0 { // spread idle drivers evenly
			d.nearness[k] = d.distance(seed, c.below(len(d.Requests))) * c.unit()
		}
	}
	slices.SortFunc(drivers, func(a, b int) int { return cmp.Or(cmp.Compare(d.nearness[a], d.nearness[b]), a-b) })
	half := groups / 2
	cut := len(drivers) * half / groups
	d.deal(drivers[:cut], half)
	d.deal(drivers[cut:], groups-half)
}

// share returns the part-th of parts nearly equal runs of items.
func share[T any](items []T, part, parts int) []T {
	return items[len(items)*part/parts : len(items)*(part+1)/parts]
}

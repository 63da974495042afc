package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// A group needs this many drivers and requests to be worth a thread.
	driversPerThread  = 4
	requestsPerThread = 100
	// A day is split further, for the cache's sake, into groups of at least this size.
	driversPerGroup  = 20
	requestsPerGroup = 100
)

// decomposition shares one solution among threads. Each epoch divides its drivers
// into groups of related tours, and each group is annealed alone, so that every
// thread's work counts.
type decomposition struct {
	*Search
	threads   int
	now, best []model.Tour
	// outcomes has an entry for each group.
	outcomes []outcome
	order    []int
	nearness []float64
}

// outcome is how a group ended an epoch.
type outcome struct {
	energy float64
	// hasBest says that it passed through some valid solution.
	hasBest bool
}

// groups returns how many parts the problem splits into.
func (s *Search) groups(threads int) int {
	if groups := min(len(s.Requests)/requestsPerGroup, len(s.Drivers)/driversPerGroup); groups >= threads {
		return groups - groups%threads
	}
	return min(threads, len(s.Requests)/requestsPerThread, len(s.Drivers)/driversPerThread)
}

func newDecomposition(s *Search, threads, groups int) *decomposition {
	return &decomposition{
		Search:   s,
		threads:  min(threads, groups),
		best:     make([]model.Tour, len(s.Drivers)),
		outcomes: make([]outcome, groups),
		order:    slices.Clone(s.everyone),
		nearness: make([]float64, len(s.Drivers)),
	}
}

func (d *decomposition) restart(from model.Solution) {
	d.now = from.Clone().Tours
	clear(d.outcomes)
	d.outcomes[0].energy = energy(from.Rank)
}

func (d *decomposition) current() []model.Tour { return d.now }

func (d *decomposition) energy() (total float64) {
	for _, o := range d.outcomes {
		total += o.energy
	}
	return total
}

func (d *decomposition) advance(ctx context.Context, e epoch, _ model.Rank) []model.Tour {
	groups := len(d.outcomes)
	d.partition(d.order, groups)
	rest := d.unserved(d.now)
	for i := range rest {
		j := d.chain(0).below(i + 1)
		rest[i], rest[j] = rest[j], rest[i]
	}
	d.onEach(d.threads, func(thread int, c *chain) {
		for g := thread; g < groups; g += d.threads {
			c.load(d.now, share(d.order, g, groups), share(rest, g, groups), e.penalties)
			c.run(ctx, e, 1+e.iterations*int64(d.threads)/int64(groups))
			c.store(d.now)
			d.outcomes[g] = outcome{energy: c.energy, hasBest: c.hasBest}
			if c.hasBest {
				c.storeBest(d.best)
			}
		}
	})
	for _, o := range d.outcomes {
		if !o.hasBest {
			return nil
		}
	}
	return d.best
}

// partition orders drivers so that equal runs of them form related groups. It
// halves them again and again, by nearness to a random request.
func (d *decomposition) partition(drivers []int, groups int) {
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
		if len(d.now[k]) == 0 { // spread idle drivers evenly
			d.nearness[k] = d.distance(seed, c.below(len(d.Requests))) * c.unit()
		}
	}
	slices.SortFunc(drivers, func(a, b int) int { return cmp.Or(cmp.Compare(d.nearness[a], d.nearness[b]), a-b) })
	half := groups / 2
	cut := len(drivers) * half / groups
	d.partition(drivers[:cut], half)
	d.partition(drivers[cut:], groups-half)
}

// share returns the part-th of parts nearly equal runs of items.
func share[T any](items []T, part, parts int) []T {
	return items[len(items)*part/parts : len(items)*(part+1)/parts]
}

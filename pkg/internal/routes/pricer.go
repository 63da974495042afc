package routes

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/labroute/labroute/pkg/internal/model"
)

// kind is a group of interchangeable drivers.
type kind struct {
	model.Driver
	drivers []int
	// starts divides the possible starts of a tour into spans, each up to the
	// next. A span is priced as if a tour could start at its beginning and end
	// a whole shift after its end, which can only flatter the tour.
	starts []float64
	// overworked says that pricing has found a tour whose driving alone is
	// longer than the shift, and now keeps count of driving.
	overworked bool
}

// span bounds the start, the end and the driving of the tours of one job.
type span struct{ start, end, driving float64 }

// hair separates the spans on each side of a start.
const hair = 3 * model.Slack

// job is one span of one kind, and what pricing found there.
type job struct {
	kind int
	span

	outcome outcome
	labels  int
	least   float64
	best    model.Tour
	columns []*column
	loops   []model.Tour
}

// pricer finds columns of negative reduced cost, and bounds the least of them.
type pricer struct {
	prices
	kinds     []kind
	labellers []*labeller
	// scale is 1 when tours cost their waiting, and 0 when they are free.
	scale float64
	// noise is the reduced cost that counts as 0.
	noise float64
	Labels, Pushed, Jobs int
}

// round is the result of pricing every job once.
type round struct {
	columns []*column
	// least bounds, by kind, the cost of any tour less its requests' and rules'
	// duals. It is a guess unless proven.
	least  []float64
	proven bool
	exact bool
	// refined says that the memory or the spans changed, so that the same duals
	// may now give a better bound.
	refined bool
	// labels is the size of the largest job.
	labels int
}

// settled reports whether the round found nothing to change.
func (r *round) settled() bool { return len(r.columns) == 0 && !r.refined }

func newPricer(g *graph, threads int) *pricer {
	p := &pricer{prices: prices{graph: g, memory: newMemory(g)}}
	for range threads {
		p.labellers = append(p.labellers, &labeller{})
	}
	for _, drivers := range g.Kinds() {
		k := kind{Driver: g.Drivers[drivers[0]], drivers: drivers}
		k.starts = []float64{k.From}
		latest := sooner(k.Until, g.horizon) - k.MaxShift
		step := later(k.MaxShift/Tune.Spans, (latest-k.From)/64)
		for start := k.From + step; start < latest; start += step {
			k.starts = append(k.starts, start)
		}
		p.kinds = append(p.kinds, k)
	}
	return p
}

func (p *pricer) jobs() []job {
	var jobs []job
	for k, kind := range p.kinds {
		for at, start := range kind.starts {
			s := span{start: start, end: sooner(kind.Until, p.horizon), driving: inf}
			if at+1 < len(kind.starts) {
				s.end = sooner(s.end, kind.starts[at+1]+kind.MaxShift)
			}
			if kind.overworked {
				s.driving = kind.MaxShift
			}
			jobs = append(jobs, job{kind: k, span: s})
		}
	}
	return jobs
}

// label runs every job, and has collect read the labels of each.
func (p *pricer) label(ctx context.Context, d *duals, e effort, collect func(l *labeller, at int, j *job)) ([]job, round) {
	p.set(d, p.scale, e)
	jobs := p.jobs()
	var next atomic.Int32
	work := func(l *labeller) {
		for at := int(next.Add(1)) - 1; at < len(jobs); at = int(next.Add(1)) - 1 {
			j := &jobs[at]
			l.Pushed = 0
			j.outcome = l.run(ctx, &p.prices, j.span)
			p.Labels += len(l.labels)
			p.Pushed += l.Pushed
			p.Jobs++
			if j.least, j.labels = l.least, len(l.labels); j.outcome == looping {
				j.loops = append(j.loops, l.path(l.best))
			} else if ctx.Err() == nil {
				collect(l, at, j)
			}
		}
	}
	var wg sync.WaitGroup
	for _, l := range p.labellers[1:max(1, min(len(jobs), len(p.labellers)))] {
		wg.Go(func() { work(l) })
	}
	work(p.labellers[0])
	wg.Wait()

	r := round{least: make([]float64, len(p.kinds)), proven: e.exact, exact: e.exact}
	for _, j := range jobs {
		r.least[j.kind] = sooner(r.least[j.kind], j.least)
		r.labels = max(r.labels, j.labels)
		r.proven = r.proven && j.outcome == complete
		for _, tour := range j.loops {
			r.refined = p.memory.forbid(tour, j.outcome == looping) || r.refined
		}
	}
	return jobs, r
}

// priceTrips runs one round, and adds the good trips of each job to its network.
func (p *pricer) priceTrips(ctx context.Context, d *duals, e effort, networks []*network, margin float64) round {
	_, r := p.label(ctx, d, e, func(l *labeller, at int, j *job) {
		l.harvestTrips(margin, Tune.Trips*p.n, func(trip model.Tour, earliest float64) {
			if clean := withoutRepeats(trip); len(clean) < len(trip) {
				if len(j.loops) < Tune.LoopsA {
					j.loops = append(j.loops, trip)
				}
				trip = clean
			}
			networks[at].add(p, trip, earliest)
		})
	})
	return r
}

// price runs one round, and returns at most the given number of columns.
func (p *pricer) price(ctx context.Context, d *duals, e effort, most int) round {
	jobs, r := p.label(ctx, d, e, func(l *labeller, _ int, j *job) { p.collect(l, j, d, most) })
	for _, j := range jobs {
		r.columns = append(r.columns, j.columns...)
	}
	sortColumns(r.columns)
	r.columns = slices.CompactFunc(r.columns, func(a, b *column) bool { return a.key == b.key })
	r.columns = r.columns[:min(most, len(r.columns))]

	// Split a span whose best tour is flattered more than any true one is good.
	for _, j := range jobs {
		best := 0.0
		if len(r.columns) > 0 {
			best = r.columns[0].reduced
		}
		if j.best != nil && j.least-d.kind[j.kind] < Tune.Split*best-p.noise {
			r.refined = p.split(&j) || r.refined
		}
	}
	return r
}

func (p *pricer) collect(l *labeller, j *job, d *duals, most int) {
	for at, tour := range l.harvest(d.kind[j.kind]-p.noise, most) {
		inTrip := false
		eachLoop(tour, func(loop model.Tour) { inTrip = inTrip || !passesLab(loop) })
		if at == 0 {
			j.best = tour
		}
		if inTrip && at < Tune.Loops {
			j.loops = append(j.loops, tour)
		}
		if inTrip || !p.memory.allows(tour) {
			tour = withoutRepeats(tour)
		}
		if c := p.column(j.kind, tour); c != nil {
			if c.reduced = c.reducedCost(d); c.reduced < -p.noise {
				j.columns = append(j.columns, c)
			}
		}
	}
}

// split divides a job's span at the true start of its best tour. The earlier
// part then ends too soon for that tour, and the later part prices it exactly.
func (p *pricer) split(j *job) bool {
	k := &p.kinds[j.kind]
	timing, _ := p.Drive(j.start, j.best)
	start := timing.End - k.MaxShift - hair
	if start <= j.start+hair {
		return false
	}
	if late, _ := p.Drive(start, j.best); j.driving == inf && late.End > timing.End+hair {
		k.overworked = true
		return true
	}
	return k.divide(start)
}

// divide begins a span at start, and reports whether that is new.
func (k *kind) divide(start float64) bool {
	at, found := slices.BinarySearch(k.starts, start)
	if !found {
		k.starts = slices.Insert(k.starts, at, start)
	}
	return !found
}

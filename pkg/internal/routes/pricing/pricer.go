// Package pricing finds the tours of least reduced cost, and bounds that cost
// from below. One labelling algorithm serves every kind of day.
//
// It prices a relaxation, which holds every valid tour and some that are not.
// The relaxation is tightened only where a priced tour makes use of it. docs/developer/proofs.md
// argues for every rule that prunes.
package pricing

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/labroute/labroute/pkg/internal/model"
)

var inf = math.Inf(1)

// Duals is a price for each row of a master. Any values with the stated signs
// give a valid bound.
type Duals struct {
	// CostScale is 1 when tours count at their cost, and 0 when they are free.
	CostScale float64
	// Request is what a tour gains by collecting each request.
	Request []float64
	// MissedBreak is, by vehicle type, what a tour pays for giving up its break.
	// It is at least 0, and +Inf forbids that.
	MissedBreak []float64
	// Constraints holds the cuts and branches whose dual is not 0, and Penalty those
	// duals, made positive.
	Constraints []*Constraint
	Penalty     []float64
}

// Effort says how hard a round of pricing looks.
type Effort struct {
	// Exact rounds give a bound. The others use a loose test of dominance.
	Exact bool
	// NearArcs leaves out the far arcs that have not been promoted. It must be false
	// in an exact round.
	NearArcs bool
	// Detours lets a tour collect a request that is not worth its waiting, as a short
	// cut or as a place to rest. It must be true in an exact round.
	Detours bool
	// Tolerance is the cost by which a label may be worse than one that it
	// dominates. It must be 0 in an exact round.
	Tolerance float64
	// PriceOfBlocking is by how much a label must be cheaper than another to dominate
	// it, if its memory or its deadline bars some way on that is open to the other. In
	// an exact round no amount is enough.
	PriceOfBlocking float64
	// MostLabels ends a job that needs more labels.
	MostLabels int
	// Margin is how much worse than the best a trip may be, and still be harvested.
	Margin float64
}

// Pricer prices the tours of one problem. It is not safe for concurrent use.
type Pricer struct {
	// Problem times every tour as the problem given to New does.
	*model.Problem
	// Types groups the problem's interchangeable drivers.
	Types []VehicleType

	reach   model.Reach
	horizon float64
	// firstPickup is, by request, a time before which no driver can collect it.
	firstPickup []float64
	// successors lists, by request, those that can follow it in a trip, the soonest
	// way home first.
	successors [][]successor
	// neighbours lists, by request, the nearest that are ready at about its time.
	neighbours [][]int
	// shortCuts waits for them, as they are found in the background.
	shortCuts func() []shortCut
	// bucketWidth is the stretch of time that labelling handles in one step.
	bucketWidth float64
	// rateStep is the least positive rate of a request, or 1 if there is none.
	rateStep float64

	// These say how tight the relaxation is.
	ngMemory *ngMemory
	// countsLoad says that labels keep to capacities.
	countsLoad bool
	// forbidsEmptyTrips says that no label drives empty from one depot to a lab.
	forbidsEmptyTrips bool

	graphs    []*graph
	labellers []*labeller
}

// VehicleType is a group of interchangeable drivers.
type VehicleType struct {
	*model.Driver
	// Drivers holds their numbers.
	Drivers []int
}

// New returns a pricer that runs up to the given number of jobs at once.
func New(p *model.Problem, threads int) *Pricer {
	p = withTwinsMerged(p)
	pricer := &Pricer{Problem: p, reach: p.Shortest(), horizon: p.Horizon(), rateStep: leastRate(p)}
	pricer.shortCuts = sync.OnceValue(func() []shortCut { return findShortCuts(p) })
	go pricer.shortCuts()

	for _, drivers := range p.VehicleTypes() {
		pricer.Types = append(pricer.Types, VehicleType{Driver: &p.Drivers[drivers[0]], Drivers: drivers})
	}
	earliest := p.Earliest()
	for j := range p.Requests {
		r := &p.Requests[j]
		pricer.firstPickup = append(pricer.firstPickup, r.PickupTime(earliest[r.Place]-model.Slack/2))
	}
	pricer.findSuccessors()
	pricer.ngMemory = pricer.newNgMemory()
	for range max(1, threads) {
		pricer.labellers = append(pricer.labellers, &labeller{})
	}
	return pricer
}

func leastRate(p *model.Problem) float64 {
	least := inf
	for j := range p.Requests {
		if rate := p.Requests[j].Rate; rate > 0 {
			least = min(least, rate)
		}
	}
	if least == inf {
		return 1
	}
	return least
}

// LeastWait returns a finite time that request j waits at least, if it is served.
func (p *Pricer) LeastWait(j int) float64 {
	return max(0, min(p.firstPickup[j]+p.reach.Home[j], p.horizon)-p.Requests[j].Ready)
}

// PrepareExact waits until an exact round can begin at once.
func (p *Pricer) PrepareExact() { p.shortCuts() }

// Round is the outcome of pricing some jobs once.
type Round struct {
	// Least is, by vehicle type, the least cost of a tour less the duals of its
	// requests and constraints. The empty tour counts too. It is a lower bound if Proven.
	Least []float64
	// Complete says that every job ran to its end, and Proven that the round was
	// exact as well.
	Complete, Proven bool
	// Labels is the number of labels of the largest job.
	Labels int
	// Tightened says that a job was caught in a loop, which is now ruled out.
	Tightened bool
}

// Price runs one labelling for each job. The jobs must hold every span of every
// vehicle type between them. It calls collect with the outcome of each job that
// has one, from several goroutines at once. A harvest is good only until collect
// returns.
func (p *Pricer) Price(ctx context.Context, d *Duals, e Effort, jobs []Job, collect func(job int, h *Harvest)) Round {
	graphs := p.graphsFor(d, e, jobs)
	round := Round{Least: make([]float64, len(p.Types)), Complete: true}
	for k := range p.Types {
		round.Least[k] = p.IdleCost(k, d.CostScale)
	}

	var mu sync.Mutex
	var loops []model.Tour
	var next atomic.Int32
	work := func(l *labeller) {
		for at := int(next.Add(1)) - 1; at < len(jobs); at = int(next.Add(1)) - 1 {
			outcome := l.run(ctx, graphs[at], jobs[at])
			if outcome != looping && ctx.Err() == nil {
				collect(at, &Harvest{l})
			}
			mu.Lock()
			for s, span := range jobs[at] {
				round.Least[span.Type] = min(round.Least[span.Type], l.endings[s].cost)
			}
			round.Labels = max(round.Labels, l.labelCount)
			round.Complete = round.Complete && outcome == complete
			if outcome == looping {
				loops = append(loops, l.loop)
			}
			mu.Unlock()
		}
	}
	var others sync.WaitGroup
	for _, l := range p.labellers[1:max(1, min(len(jobs), len(p.labellers)))] {
		others.Go(func() { work(l) })
	}
	work(p.labellers[0])
	others.Wait()

	round.Proven = round.Complete && e.Exact
	for _, tour := range loops {
		round.Tightened = p.ForbidRepeats(tour, AcrossTrips) || round.Tightened
	}
	return round
}

// IdleCost returns the cost of a vehicle type's empty tour, or +Inf if its
// drivers are on the road.
func (p *Pricer) IdleCost(vehicleType int, costScale float64) float64 {
	timing, valid := p.Time(p.Types[vehicleType].Driver, nil)
	if !valid {
		return inf
	}
	return costScale * timing.Cost
}

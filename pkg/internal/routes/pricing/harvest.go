package pricing

import (
	"cmp"
	"slices"
	"sort"

	"github.com/labroute/labroute/pkg/internal/model"
)

// Harvest reads the tours and trips that one job has found.
//
// The cheapest labels all share one beginning, and make poor columns together. So
// each good trip that the labelling saw is valued with the best trips that can
// follow it. Such a splice ignores memory and constraints, and must be priced anew.
type Harvest struct{ l *labeller }

// Trip is a trip at a time. A break at the lab where it ends is part of it.
type Trip struct {
	// From is the place that it leaves, no sooner than Leave.
	From   int
	Leave  float64
	Visits model.Tour
}

// harvester holds what a harvest needs beside the labels.
type harvester struct {
	deliveries []delivery
	steps      []onwardStep
	// onward holds, by lab and by whether the break is owed, the best ways on from
	// ever earlier times.
	onward [][2][]onwardStep
	ranked []int32
}

// delivery is the end of a trip that was nearly as good as any by its time.
type delivery struct {
	// last is the trip's last label before the lab, and depot the one that it left.
	last, depot labelRef
	station     int32
	owesBreak   bool
	// free is when the next trip can leave, and cost the reduced cost by then.
	free, cost float64
	// onward is the best way on from there.
	onward onwardStep
}

// onwardStep is a way to go on from a lab: by a delivery's trip, or by an exit.
type onwardStep struct {
	// leave is the latest that it can begin.
	leave float64
	// cost is the reduced cost from then on, less that of the vehicle type's best tour.
	cost float64
	// delivery is endOfTour for an exit.
	delivery int32
	lab      int32
	// These say which labels can take it.
	ifRested, ifOwing bool
}

const endOfTour = -1

// slack is how much worse than the best is the best tour that holds the trip.
func (d *delivery) slack() float64 { return d.cost + d.onward.cost }

// noteDelivery keeps a label at a lab for the harvest, dominated or not.
func (l *labeller) noteDelivery(at int32, b *label) {
	s := &l.stations[at]
	if b.cost <= s.filter.limit[l.levelOf(b)] {
		d := delivery{last: b.parent, station: at, owesBreak: b.owesBreak, free: b.time + s.dwell, cost: b.cost}
		l.deliveries = append(l.deliveries, d)
	}
}

// Best returns the best path that ends in one of the job's spans, and its cost
// less the duals of its requests and constraints. The cost is +Inf if there is none.
// The path may be no valid tour.
func (h *Harvest) Best(span int) (path model.Tour, cost float64) {
	e := h.l.endings[span]
	if e.cost == inf {
		return nil, inf
	}
	return h.l.path(e.last), e.cost
}

// Cost returns the cost that Best does.
func (h *Harvest) Cost(span int) float64 { return h.l.endings[span].cost }

// Tours returns up to most paths that seem to cost no more than margin above the
// best. Each is the best through some request.
func (h *Harvest) Tours(margin float64, most int) []model.Tour {
	l := h.l
	var tours []model.Tour
	for _, at := range l.bestThroughEachRequest(l.rankDeliveries()) {
		d := &l.deliveries[at]
		if d.slack() >= margin || len(tours) == most {
			break
		}
		tour := append(l.path(d.depot), l.tripVisits(d)...)
		for d.onward.delivery != endOfTour {
			d = &l.deliveries[d.onward.delivery]
			tour = append(tour, l.tripVisits(d)...)
		}
		tours = append(tours, tour)
	}
	return tours
}

// Trips returns the trips of the best paths, the best trip through each request,
// and up to most others whose paths cost no more than margin above the best.
func (h *Harvest) Trips(margin float64, most int) []Trip {
	l := h.l
	ranked := l.rankDeliveries()
	good := sort.Search(min(most, len(ranked)), func(k int) bool { return l.deliveries[ranked[k]].slack() > margin })
	chosen := append(l.bestThroughEachRequest(ranked), ranked[:good]...)

	var trips []Trip
	taken := map[[2]labelRef]bool{}
	take := func(d *delivery) bool {
		key := [2]labelRef{d.last, {station: d.station}}
		if taken[key] {
			return false
		}
		taken[key] = true
		depot := &l.stations[d.depot.station]
		leave := l.labelAt(d.depot).time + depot.dwell
		trips = append(trips, Trip{From: depot.place, Leave: leave, Visits: l.tripVisits(d)})
		return true
	}
	// A trip is of little use without those before and after it.
	for _, at := range chosen {
		d := &l.deliveries[at]
		for ref := d.depot; !l.stations[ref.station].isStart; {
			before := delivery{last: l.labelAt(ref).parent, station: ref.station}
			before.depot, _ = l.departure(before.last)
			if !take(&before) {
				break
			}
			ref = before.depot
		}
		take(d)
		for d.onward.delivery != endOfTour {
			d = &l.deliveries[d.onward.delivery]
			take(d)
		}
	}
	return trips
}

// departure returns the label from which a label's trip left its depot, and the
// latest that it could have left.
func (l *labeller) departure(ref labelRef) (depot labelRef, leave float64) {
	first := ref
	for l.stations[ref.station].request != nil {
		first = ref
		ref = l.labelAt(ref).parent
	}
	from := &l.stations[ref.station]
	to := &l.stations[first.station]
	leave = l.labelAt(ref).time + from.dwell
	if first != ref && !to.rests {
		leave = max(leave, l.Travel.Depart(from.place, to.place, l.labelAt(first).time))
	}
	return ref, leave
}

// tripVisits returns the visits of a delivery's trip.
func (l *labeller) tripVisits(d *delivery) model.Tour {
	reversed := l.stations[d.station].appendReversed(make(model.Tour, 0, 8))
	for ref := d.last; ref != d.depot; ref = l.labelAt(ref).parent {
		reversed = l.stations[ref.station].appendReversed(reversed)
	}
	slices.Reverse(reversed)
	return reversed
}

// rankDeliveries finds the best way on from each delivery, in one pass back
// through the day. It returns those that have one, the least slack first.
func (l *labeller) rankDeliveries() []int32 {
	l.listOnwardSteps()
	if len(l.onward) < len(l.Labs) {
		l.onward = make([][2][]onwardStep, len(l.Labs))
	}
	for lab := range l.onward {
		l.onward[lab][0] = l.onward[lab][0][:0]
		l.onward[lab][1] = l.onward[lab][1][:0]
	}

	l.ranked = l.ranked[:0]
	for _, step := range l.steps {
		if step.delivery != endOfTour {
			d := &l.deliveries[step.delivery]
			lab := l.stations[d.station].place
			d.onward = l.bestOnward(lab, d.owesBreak, d.free)
			if d.onward.cost < inf {
				l.ranked = append(l.ranked, step.delivery)
			}
			step.cost = d.cost - l.labelAt(d.depot).cost + d.onward.cost
		}
		if step.ifRested {
			l.offerOnward(false, step)
		}
		if step.ifOwing {
			l.offerOnward(true, step)
		}
	}
	slices.SortFunc(l.ranked, func(a, b int32) int {
		return cmp.Compare(l.deliveries[a].slack(), l.deliveries[b].slack())
	})
	return l.ranked
}

// listOnwardSteps lists the exits and the deliveries' trips, the latest first.
func (l *labeller) listOnwardSteps() {
	best := map[int]float64{} // by vehicle type
	for s, span := range l.job {
		if least, known := best[span.Type]; !known || l.endings[s].cost < least {
			best[span.Type] = l.endings[s].cost
		}
	}
	l.steps = l.steps[:0]
	for _, span := range l.job {
		if best[span.Type] == inf {
			continue
		}
		for _, exit := range l.Exits(span, l.Duals) {
			l.steps = append(l.steps, onwardStep{
				leave:    exit.LastFree,
				cost:     exit.Cost - span.Offset - best[span.Type],
				delivery: endOfTour,
				lab:      int32(exit.Lab),
				ifRested: !exit.OwesBreak,
				ifOwing:  exit.OwesBreak,
			})
		}
	}
	for at := range l.deliveries {
		d := &l.deliveries[at]
		step := onwardStep{delivery: int32(at)}
		d.depot, step.leave = l.departure(d.last)
		if depot := &l.stations[d.depot.station]; depot.place < len(l.Labs) {
			step.lab = int32(depot.place)
			step.ifOwing = l.labelAt(d.depot).owesBreak
			step.ifRested = !step.ifOwing
		}
		l.steps = append(l.steps, step)
	}
	slices.SortFunc(l.steps, func(a, b onwardStep) int { return cmp.Compare(b.leave, a.leave) })
}

func layerOf(owesBreak bool) int {
	if owesBreak {
		return 1
	}
	return 0
}

// offerOnward keeps a step if it is better than all that leave later.
func (l *labeller) offerOnward(owesBreak bool, step onwardStep) {
	steps := &l.onward[step.lab][layerOf(owesBreak)]
	if step.cost < inf && (len(*steps) == 0 || step.cost < (*steps)[len(*steps)-1].cost) {
		*steps = append(*steps, step)
	}
}

// bestOnward returns the best step known so far for a driver who is free at a lab.
func (l *labeller) bestOnward(lab int, owesBreak bool, free float64) onwardStep {
	steps := l.onward[lab][layerOf(owesBreak)]
	inTime := sort.Search(len(steps), func(k int) bool { return steps[k].leave < free })
	if inTime == 0 {
		return onwardStep{cost: inf, delivery: endOfTour}
	}
	return steps[inTime-1]
}

// bestThroughEachRequest keeps the ranked deliveries whose trip is the first to
// hold some request.
func (l *labeller) bestThroughEachRequest(ranked []int32) []int32 {
	var best []int32
	covered := make([]bool, len(l.Requests))
	for _, at := range ranked {
		d := &l.deliveries[at]
		first := false
		for ref := d.last; ref != d.depot; ref = l.labelAt(ref).parent {
			j := l.stations[ref.station].row
			first = first || !covered[j]
			covered[j] = true
		}
		if first {
			best = append(best, at)
		}
	}
	return best
}

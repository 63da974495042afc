package pricing

import (
	"math/bits"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// candidate is a label that no settled one dominates.
type candidate struct {
	label
	// reach is when it got to the station's place.
	reach float64
}

// pull extends to a station the labels that get there, along some of its arcs,
// for a time before until.
func (l *labeller) pull(at int32, arcs []arc, until float64) {
	head := &l.stations[at]
	l.candidates = l.candidates[:0]
	for k := range arcs {
		a := &arcs[k]
		if int(a.next) < int(l.counts[a.tail]) && a.lastTime >= l.watermark {
			l.pullArc(at, a, until-head.lead)
		}
	}
	if len(l.candidates) > 0 {
		l.settle(at)
	}
}

// pullArc extends the labels of an arc's tail that reach its head's place before
// a given time. This loop is where pricing spends its time.
func (l *labeller) pullArc(at int32, a *arc, reachBefore float64) {
	head, tail := &l.stations[at], &l.stations[a.tail]
	if reach := l.reachOf(tail, head, tail.labels[a.next].time); reach >= reachBefore {
		l.pending = model.Sooner(l.pending, reach+head.lead)
		return
	}
	f := &head.filter
	lastTime := reachBefore
	filteredFrom := f.from
	driveCost := 0.0
	if tail.stop != head.place {
		lastTime = l.roads.Travel.Depart(tail.place, head.place, reachBefore) - tail.dwell
		filteredFrom = l.roads.Travel.Depart(tail.place, head.place, f.from) - tail.dwell
		driveCost = l.CostScale * l.DrivingPrice * l.roads.Driving(tail.place, head.place)
	}

	labels := tail.labels
	next := int(a.next)
	for {
		from := &labels[next]
		dismissed := from.cost+driveCost+from.rate*f.soonest >= f.limit[from.level] && from.time >= filteredFrom
		if !dismissed {
			l.consider(at, labelRef{a.tail, int32(next)}, driveCost)
		}
		next++
		if next == len(labels) {
			break
		}
		if labels[next].time >= lastTime {
			l.pending = model.Sooner(l.pending, reachBefore+head.lead)
			break
		}
	}
	a.next = int32(next)
}

// reachOf returns when a label at tail, with the given time, is at head's place.
func (l *labeller) reachOf(tail, head *station, time float64) float64 {
	if tail.stop == head.place {
		return time
	}
	return l.roads.Travel.Arrive(tail.place, head.place, time+tail.dwell)
}

// consider extends a label to a station, and makes the result a candidate unless
// it is invalid or dominated.
func (l *labeller) consider(at int32, parent labelRef, driveCost float64) {
	head, tail := &l.stations[at], &l.stations[parent.station]
	from := &tail.labels[parent.at]
	if head.rests && !from.owesBreak {
		return
	}
	reach := l.reachOf(tail, head, from.time)
	next := *from
	next.parent = parent
	next.visits++
	next.cost += driveCost

	var valid bool
	if head.request != nil {
		valid = l.pickUp(tail, head, &next, reach)
	} else {
		valid = l.deliver(tail, head, &next, reach)
	}
	if !valid || next.time > head.latest || l.mostBusy < inf && !l.countBusy(tail, head, &next) {
		return
	}
	if next.owesBreak && next.time > l.lastOwing {
		return
	}
	if head.request == nil {
		l.noteDelivery(at, &next)
	}
	if !l.dominated(head, head.front, &next) {
		l.candidates = append(l.candidates, candidate{next, reach})
	}
}

// pickUp moves a label on to a pickup, and reports whether a best tour can.
func (l *labeller) pickUp(tail, head *station, b *label, reach float64) bool {
	r := head.request
	if b.ngMemory>>l.ngMemory.row(tail.row)[head.row]&1 != 0 {
		return false
	}
	pickup := r.PickupTime(reach)
	if pickup > head.due {
		return false
	}
	// A request that is not worth its waiting can be needed as a place to rest, but
	// only if the break could not have begun at the place before.
	if head.rests && pickup > l.nodes[head.row].due && b.time+tail.dwell >= l.rest.From {
		return false
	}
	l.carryMemory(tail, head, b, pickup)
	b.cost -= head.gain
	b.rate += l.CostScale * r.Rate
	b.deadline = model.Sooner(b.deadline, r.DeliverBy+model.Slack)
	b.labs &= r.Labs
	if l.countsLoad {
		b.load += r.Size
	}
	l.restAfter(head, b, pickup)
	return b.time+head.home <= model.Sooner(b.deadline, tail.deliverBy) && b.labs != 0 &&
		b.load <= l.driver.Capacity+model.Slack
}

// deliver moves a label on to a lab, and reports whether a best tour can.
func (l *labeller) deliver(tail, head *station, b *label, reach float64) bool {
	arrive := model.Later(reach, l.Labs[head.place].Opens)
	if !b.labs.Has(head.place) || arrive > head.due || arrive > model.Sooner(b.deadline, tail.deliverBy) {
		return false
	}
	l.carryMemory(tail, head, b, arrive)
	b.cost += b.rate * arrive
	b.rate = 0
	b.deadline = inf
	b.labs = model.AnyLab
	b.load = 0
	l.restAfter(head, b, arrive)
	return true
}

// restAfter sets a label's time, given that of its visit.
func (l *labeller) restAfter(head *station, b *label, visit float64) {
	b.time = visit
	if head.rests {
		b.time = l.rest.Begin(visit+l.Places[head.place].Service) + l.rest.Minutes
		b.owesBreak = false
	}
}

// carryMemory moves a label's memory and its rules to the next node. It forgets
// the requests that are out of reach from the given time on.
func (l *labeller) carryMemory(tail, head *station, b *label, time float64) {
	slots, names := l.ngMemory.row(head.row), l.ngMemory.names[tail.row]
	var memory uint64
	for set := b.ngMemory; set != 0; set &= set - 1 {
		if j := names[bits.TrailingZeros64(set)]; time <= l.lastPickup[j] {
			memory |= 1 << slots[j]
		}
	}
	if tail.request != nil && time <= l.lastPickup[tail.row] {
		memory |= 1 << slots[tail.row]
	}
	b.ngMemory = memory

	if b.oddRules|l.rules.rows[head.row].members != 0 {
		odd, charge := l.rules.advance(b.oddRules, tail.row, head.row, time)
		b.oddRules = odd
		b.cost += charge
	}
}

// countBusy adds an arc to a label's busy time, and reports whether that is
// within the limit. Below a floor the span ends before the limit can be reached,
// so all labels are alike there.
func (l *labeller) countBusy(tail, head *station, b *label) bool {
	b.busy += head.lead
	if tail.stop != head.place {
		b.busy += tail.dwell + l.roads.Travel.Least(tail.place, head.place)
	}
	b.busy = model.Later(b.busy, l.mostBusy-(l.end-b.time))
	return b.busy+head.home <= l.mostBusy+model.Slack
}

// settle gives a station those of the candidates that no other dominates.
func (l *labeller) settle(at int32) {
	s := &l.stations[at]
	l.sorted = l.sorted[:0]
	for k := range l.candidates {
		c := &l.candidates[k]
		l.sorted = append(l.sorted, sortKey{c.time, float32(c.cost + c.rate*(c.time+s.home)), int32(k)})
	}
	slices.SortFunc(l.sorted, func(a, b sortKey) int {
		if a.time != b.time {
			return compare(a.time, b.time)
		}
		return compare(float64(a.value), float64(b.value))
	})

	l.newest = l.newest[:0]
	for _, key := range l.sorted {
		c := &l.candidates[key.candidate]
		if l.dominated(s, l.newest, &c.label) || c.visits%loopCheckEvery == 0 && l.caughtInLoop(c.parent) {
			continue
		}
		c.level = l.levelOf(&c.label)
		s.labels = append(s.labels, c.label)
		l.newest = append(l.newest, c.label)
		l.joinFront(s, &c.label)
		l.oldestNew = model.Sooner(l.oldestNew, c.time)
		if c.time > s.earliest || s.request == nil {
			s.filter.from = model.Later(s.filter.from, c.reach)
		}
		s.lastTime = model.Later(s.lastTime, c.time)
	}
	l.labelCount += len(l.newest)
	l.counts[at] = int32(len(s.labels))
	l.refreshFilter(s, s.lastTime)
}

// sortKey orders candidates by time, and the strong first among equal times.
type sortKey struct {
	time      float64
	value     float32
	candidate int32
}

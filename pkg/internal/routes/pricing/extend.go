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
	reachBefore := until - head.lead
	for k := range arcs {
		a := &arcs[k]
		if digests := l.digests[a.list]; int(a.next) < len(digests) && a.lastTime >= l.settledBefore {
			l.pullArc(at, a, digests, reachBefore)
		}
	}
	if len(l.candidates) > 0 {
		l.settle(at)
	}
}

// pullArc extends the labels of an arc's tail that reach its head's place before
// a given time. This loop is where pricing spends its time.
func (l *labeller) pullArc(at int32, a *arc, digests []digest, reachBefore float64) {
	head := &l.stations[at]
	f := &head.filter
	leftBefore := a.road.Depart(reachBefore) - a.dwell
	filteredFrom := a.road.Depart(f.from) - a.dwell
	next := int(a.next)
	for ; next < len(digests); next++ {
		from := &digests[next]
		if from.time >= leftBefore {
			l.pending = model.Sooner(l.pending, a.road.Arrive(from.time+a.dwell)+head.lead)
			break
		}
		if from.cost+a.cost+from.rate*f.soonest < f.limit[from.level] || from.time < filteredFrom {
			l.consider(at, a, from.label)
		}
	}
	a.next = int32(next)
}

// consider extends a label to a station, and makes the result a candidate unless
// it is invalid or dominated.
func (l *labeller) consider(at int32, a *arc, position int32) {
	head := &l.stations[at]
	tail := &l.stations[a.tail]
	from := &tail.labels[position]
	if head.rests && !from.owesBreak {
		return
	}
	reach := a.road.Arrive(from.time + a.dwell)
	next := *from
	next.parent = labelRef{a.tail, position}
	next.visits++
	next.cost += a.cost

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
	if !l.dominated(head, &next, false) {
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
	// only if the break could not have begun at the place before, or on a short cut.
	if head.rests && pickup > l.nodes[head.row].due && b.time+tail.dwell >= l.rest.From &&
		!head.shortCut.leadsFrom(tail.place) {
		return false
	}
	l.carryMemory(tail, head, b, pickup)
	b.cost -= head.gain
	b.rate += l.CostScale * r.Rate
	b.deadline = model.Sooner(b.deadline, r.DeliverBy+model.Slack)
	b.labs &= r.Labs
	if b.deadline < head.deliverAfter {
		return false
	}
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

// carryMemory moves a label's memory and its constraints to the next node. It forgets
// the requests that are out of reach from the given time on.
func (l *labeller) carryMemory(tail, head *station, b *label, time float64) {
	slots := l.ngMemory.row(head.row)
	names := l.ngMemory.names[tail.row]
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

	if b.parity|l.constraints.rows[head.row].members != 0 {
		odd, charge := l.constraints.advance(b.parity, tail.row, head.row, time)
		b.parity = odd
		b.cost += charge
	}
}

// countBusy adds an arc to a label's busy time, and reports whether that is
// within the limit. Below a floor the span ends before the limit can be reached,
// so all labels are alike there.
func (l *labeller) countBusy(tail, head *station, b *label) bool {
	b.busy += head.lead
	if tail.stop != head.place {
		b.busy += tail.dwell + l.Travel.Least(tail.place, head.place)
	}
	b.busy = model.Later(b.busy, l.mostBusy-(l.end-b.time))
	return b.busy+head.home <= l.mostBusy+model.Slack
}

// settle gives a station those of the candidates that no other dominates.
func (l *labeller) settle(at int32) {
	s := &l.stations[at]
	before := len(s.labels)
	for _, key := range l.sortCandidates(s) {
		c := &l.candidates[key&positionBits]
		if len(s.labels) > before && l.dominated(s, &c.label, false) {
			continue
		}
		if c.visits%loopCheckEvery == 0 && l.caughtInLoop(c.parent) {
			continue
		}
		s.labels = append(s.labels, c.label)
		l.addDigest(at, allLabels, len(s.labels)-1)
		if l.priceOfBlocking > 0 && !l.dominated(s, &c.label, true) {
			l.addDigest(at, forgetfulLabels, len(s.labels)-1)
		}
		l.joinFront(s)
		l.oldestNew = model.Sooner(l.oldestNew, c.time)
		if c.time > s.earliest || s.request == nil {
			s.filter.from = model.Later(s.filter.from, c.reach)
		}
		s.lastTime = model.Later(s.lastTime, c.time)
	}
	l.labelCount += len(s.labels) - before
	l.refreshFilter(s, s.lastTime)
}

// positionBits are those of a sort key that hold a candidate's position.
const positionBits = 1<<24 - 1

// sortCandidates orders the candidates roughly by time, and the strong first among
// equal times. The order affects only speed. It packs both into the high bits of
// one integer, since integers sort several times faster.
func (l *labeller) sortCandidates(s *station) []uint64 {
	const levels = 1<<20 - 1
	valueOf := func(c *candidate) float64 { return c.cost + c.rate*(c.time+s.home) }
	first, last := inf, -inf
	least, most := inf, -inf
	for k := range l.candidates {
		c := &l.candidates[k]
		first = model.Sooner(first, c.time)
		last = model.Later(last, c.time)
		least = model.Sooner(least, valueOf(c))
		most = model.Later(most, valueOf(c))
	}
	perMinute := levels / (last - first + 1)
	perCost := levels / (most - least + 1)
	l.sortKeys = l.sortKeys[:0]
	for k := range l.candidates {
		c := &l.candidates[k]
		time := uint64((c.time-first)*perMinute + 0.5)
		value := uint64((valueOf(c) - least) * perCost)
		l.sortKeys = append(l.sortKeys, time<<44|value<<24|uint64(k))
	}
	slices.Sort(l.sortKeys)
	return l.sortKeys
}

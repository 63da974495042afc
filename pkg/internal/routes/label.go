package routes

import (
	"context"
	"math/bits"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// state is what decides a label's future. Its reduced cost, once the cargo
// reaches the lab at time A, is base + aboard × A.
type state struct {
	base, aboard float64
	deadline     float64
	// driven is the time so far, less waiting.
	driven float64
	memory       uint64
	odd          ruleSet
}

// label is the start of a tour: up to a pickup, or to being free at the lab.
type label struct {
	state
	time   float64
	parent int32
	node   int32
	visits int32
	// departure numbers the moment at which the trip left the lab.
	departure int32
}

// rival is a label on its node's front.
type rival struct {
	state
	label int32
}

// outcome says how a labelling ended.
type outcome int

const (
	complete outcome = iota
	// cutShort: by the cap on labels, or by the context.
	cutShort
	// looping: a label kept returning to the same requests.
	looping
)

// labeller finds the tour of least reduced cost that starts at a given time and
// ends by another. It settles labels in order of time, so each node needs only
// its front: the settled labels that no other beats when time is ignored.
type labeller struct {
	*prices
	span
	now float64

	queue  queue
	labels []label
	fronts [][]rival
	// open lists the requests that a trip leaving now reaches without waiting.
	open     []int32
	openedAt []int32
	// departures holds the times of lab labels and openings, in order.
	departures []float64
	// free[b] is the least cost, rules' handicap included, of a lab label with
	// no memory from before bucket b. freeNow is the same up to now.
	free    []float64
	freeNow float64

	// least is the least reduced cost of a tour, and best its last label.
	least float64
	best  int32

	harvester
	Pushed int
}

func (l *labeller) run(ctx context.Context, p *prices, s span) outcome {
	l.reset(p, s)
	l.settle(label{state: state{deadline: inf}, time: s.start, parent: -1, node: l.lab})
	l.free = append(l.free, l.freeNow)
	for examined := 0; ; examined++ {
		c, ok := l.queue.pop()
		for ; !ok; c, ok = l.queue.pop() {
			if !l.queue.advance(l.dismiss) {
				return complete
			}
			l.free = append(l.free, l.freeNow)
		}
		if examined&1023 == 0 && (len(l.labels) > l.effort.labels || ctx.Err() != nil) {
			return cutShort
		}
		l.Pushed++
		if l.now = c.time; c.parent == opening {
			l.openUp(c.node, c.time)
			continue
		}
		next, ok := l.admit(c)
		if !ok {
			continue
		}
		if next.visits%16 == 0 && next.node != l.lab && l.mostlyRepeats(c.parent) {
			if !l.exact {
				continue
			}
			l.best = c.parent
			return looping
		}
		l.settle(next)
	}
}

func (l *labeller) reset(p *prices, s span) {
	start, end := s.start, s.end
	l.prices, l.now, l.span = p, start, span{start, end + model.Slack, s.driving + model.Slack}
	l.labels, l.open, l.departures = l.labels[:0], l.open[:0], l.departures[:0]
	l.free, l.freeNow, l.least, l.best = l.free[:0], inf, 0, -1
	if l.fronts == nil {
		l.fronts, l.openedAt = make([][]rival, p.n+1), make([]int32, p.n)
	}
	for at := range l.fronts {
		l.fronts[at] = l.fronts[at][:0]
	}
	until, count := start, 0
	for j := range l.nodes {
		if v := &l.nodes[j]; l.inReach(v, start+l.out[j]) {
			until, count = later(until, sooner(v.deadline, end)), count+1
		}
	}
	l.queue.reset(start, until, 16+Tune.Buckets*count)
	for j := range l.nodes {
		if v := &l.nodes[j]; l.inReach(v, start+v.out) {
			l.queue.push(candidate{time: later(start, v.ready-v.out), parent: opening, node: int32(j)})
		}
	}
}

func (l *labeller) inReach(v *node, reach float64) bool {
	pickup := later(reach, v.ready)
	return pickup <= v.due && pickup+v.home <= l.end
}

func (l *labeller) dismiss(c candidate) bool {
	if c.parent == opening {
		return false
	}
	l.now = c.time
	l.Pushed++
	_, ok := l.admit(c)
	return !ok
}

// admit builds a candidate's label, unless a settled one dominates it.
func (l *labeller) admit(c candidate) (next label, ok bool) {
	from := &l.labels[c.parent]
	next = label{state: from.state, time: c.time, parent: c.parent, node: c.node, visits: from.visits, departure: from.departure}
	if c.node == l.lab {
		next.base += from.aboard * (from.time + l.nodes[from.node].back)
		next.aboard, next.deadline = 0, inf
		next.driven += l.nodes[from.node].back + l.Unload
	} else {
		v := &l.nodes[c.node]
		next.base -= v.gain
		next.aboard += v.weight
		next.deadline = sooner(next.deadline, v.deliverBy)
		next.visits++
		if v.rules != (ruleSet{}) {
			next.base += l.toll(next.odd, v)
			next.odd = ruleSet{next.odd[0] ^ v.rules[0], next.odd[1] ^ v.rules[1]}
		}
		if from.node == l.lab {
			next.departure = max(next.departure, l.openedAt[c.node])
			next.driven += v.out
		} else if l.driving < inf {
			next.driven += l.Direct(from.node, c.node)
		}
		if next.driven+v.home > l.driving {
			return next, false
		}
		if c.time+v.home > next.deadline {
			return next, false
		}
	}
	if next.odd != (ruleSet{}) {
		next.odd = l.unlapsed(next.odd, c.node, c.time)
	}
	next.memory = l.remembered(from, c.node, c.time)

	front, home := l.fronts[c.node], l.homecoming(&next)
	for at := len(front) - 1; at >= 0; at-- {
		if r := &front[at].state; excess(r, &next.state, home) <= l.tolerance && l.covers(r, &next.state, home) {
			if at+1 < len(front) { // it is likely to dominate again
				front[at], front[(at+len(front))/2] = front[(at+len(front))/2], front[at]
			}
			return next, false
		}
	}
	return next, true
}

// window is the times at which a label's cargo can reach the lab.
type window struct{ soonest, latest float64 }

func (l *labeller) homecoming(at *label) window {
	if at.node == l.lab {
		return window{}
	}
	v := &l.nodes[at.node]
	return window{at.time + v.home, sooner(at.deadline, sooner(v.deadline, l.end))}
}

// excess returns the most by which a's cost can pass b's, when both bring their
// cargo home at one time in the window.
func excess(a, b *state, home window) float64 {
	if a.aboard > b.aboard {
		return a.base - b.base + (a.aboard-b.aboard)*home.latest
	}
	return a.base - b.base + (a.aboard-b.aboard)*home.soonest
}

// covers completes the test of dominance, for an a that is no later than b and
// whose excess is within the tolerance.
func (l *labeller) covers(a, b *state, home window) bool {
	if a.driven > b.driven && !l.rested(a) {
		return false
	}
	if !l.exact {
		return true
	}
	if a.memory&^b.memory != 0 || a.deadline < home.latest {
		return false
	}
	return a.odd == b.odd || excess(a, b, home)+l.handicap(a.odd, b.odd) <= 0
}

// rested reports whether a label has waited so long by now that the span's end
// comes before the limit on driving can.
func (l *labeller) rested(s *state) bool { return l.driving == inf || s.driven+l.end-l.now <= l.driving }

// remembered carries a label's memory to the next node. It drops what is out
// of reach, which no tour could revisit.
func (l *labeller) remembered(from *label, to int32, t float64) (memory uint64) {
	slots, names := l.memory.row(to), l.memory.names[from.node]
	for set := from.memory; set != 0; set &= set - 1 {
		if j := names[bits.TrailingZeros64(set)]; slots[j] != noSlot && t <= l.lastChance(to, j) {
			memory |= 1 << slots[j]
		}
	}
	if j := from.node; j != l.lab && slots[j] != noSlot && t <= l.lastChance(to, j) {
		memory |= 1 << slots[j]
	}
	return memory
}

// settle keeps a label and extends it.
func (l *labeller) settle(next label) {
	id := int32(len(l.labels))
	if next.node == l.lab {
		next.departure = int32(len(l.departures))
		l.departures = append(l.departures, next.time)
	}
	l.labels = append(l.labels, next)

	// A rival that is outdone from now on has nothing left to dominate.
	front, kept := l.fronts[next.node], 0
	home := l.homecoming(&next)
	if next.node != l.lab {
		home.latest = sooner(l.nodes[next.node].deadline, l.end)
	}
	for at := range front {
		r := &front[at].state
		theirs := window{home.soonest, sooner(home.latest, r.deadline)}
		if r.deadline >= home.soonest && (excess(&next.state, r, theirs) > 0 || !l.covers(&next.state, r, theirs)) {
			front[kept] = front[at]
			kept++
		}
	}
	l.fronts[next.node] = append(front[:kept], rival{next.state, id})

	if next.node == l.lab {
		l.leaveLab(id)
	} else {
		l.leaveRequest(id)
	}
}

// openUp starts trips to request j from every lab label so far. Later lab
// labels start their own.
func (l *labeller) openUp(j int32, now float64) {
	l.openedAt[j] = int32(len(l.departures))
	l.departures = append(l.departures, now)
	l.open = append(l.open, j)
	for _, r := range l.fronts[l.lab] {
		l.startTrip(r.label, j)
	}
}

func (l *labeller) leaveLab(id int32) {
	from := &l.labels[id]
	if from.memory == 0 && l.rested(&from.state) {
		l.freeNow = sooner(l.freeNow, from.base+l.handicap(from.odd, ruleSet{}))
	}
	l.open = slices.DeleteFunc(l.open, func(j int32) bool { return !l.inReach(&l.nodes[j], from.time+l.nodes[j].out) })
	for _, j := range l.open {
		l.startTrip(id, j)
	}
}

func (l *labeller) startTrip(id, j int32) {
	from, v := &l.labels[id], &l.nodes[j]
	if from.memory>>l.memory.row(l.lab)[j]&1 == 0 {
		pickup := later(from.time+v.out, v.ready)
		l.queue.push(candidate{time: pickup, value: float32(from.base + v.weight*(pickup+v.home) - v.gain), parent: id, node: j})
	}
}

// leaveRequest extends a label home and along its direct arcs. It skips an arc
// if some trip that starts with the arc's head does as well.
func (l *labeller) leaveRequest(id int32) {
	from := &l.labels[id]
	v := &l.nodes[from.node]
	base := from.base
	if from.odd != (ruleSet{}) {
		base -= l.handicap(ruleSet{}, from.odd)
	}
	home, latest := from.time+v.back, l.homecoming(from).latest
	if l.canGoHome(from) {
		cost := from.base + from.aboard*home
		if cost < l.least {
			l.least, l.best = cost, id
		}
		if base+from.aboard*home < l.freeNow {
			l.queue.push(candidate{time: home + l.Unload, value: float32(cost), parent: id, node: l.lab})
		}
	}

	ceiling := l.freeBy(from.time - v.lead)
	for _, a := range v.arcs {
		w := &l.nodes[a.to]
		pickup := from.time + a.minutes
		if arrive := pickup + w.home; arrive > latest || base+from.aboard*arrive >= ceiling {
			return
		}
		if pickup < w.ready {
			if pickup = w.ready; home+l.Unload+w.out <= pickup && l.rested(&from.state) {
				continue // there is time to call at the lab first
			}
		}
		arrive := pickup + w.home
		if pickup > w.due || arrive > latest || from.memory>>a.slot&1 != 0 {
			continue
		}
		if cost := base + from.aboard*arrive; cost < l.freeBy(pickup-w.out) {
			l.queue.push(candidate{time: pickup, value: float32(cost + w.weight*arrive - w.gain), parent: id, node: a.to})
		}
	}
}

func (l *labeller) canGoHome(at *label) bool {
	back := l.nodes[at.node].back
	return at.time+back <= l.homecoming(at).latest && at.driven+back <= l.driving
}

// freeBy returns a cost at which a driver is known to be free at the lab by
// time t, with nothing remembered.
func (l *labeller) freeBy(t float64) float64 {
	switch b := l.queue.bucket(t); {
	case b < 0:
		return inf
	case b > l.queue.current:
		return l.freeNow
	default:
		return l.free[b]
	}
}

// path returns the visits up to a label.
func (l *labeller) path(id int32) model.Tour {
	tour := make(model.Tour, l.labels[id].visits)
	toLab := true
	for ; id > 0; id = l.labels[id].parent {
		at := &l.labels[id]
		if at.node != l.lab {
			tour[at.visits-1] = model.Visit{Request: at.node, ToLab: toLab}
		}
		toLab = at.node == l.lab
	}
	return tour
}

// mostlyRepeats catches a label that circles a cheap loop, which in no time at
// all would never end.
func (l *labeller) mostlyRepeats(id int32) bool {
	tour := l.path(id)
	repeats := 0
	eachLoop(tour, func(model.Tour) { repeats++ })
	return 2*repeats > len(tour)
}

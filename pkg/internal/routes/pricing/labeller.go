package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// outcome says how a labelling ended.
type outcome int

const (
	complete outcome = iota
	// cutShort: by the cap on labels, or by the context.
	cutShort
	// looping: a label kept returning to the same requests.
	looping
)

// labeller finds the tours of least reduced cost of one job.
//
// It sweeps through the day in buckets of time, after the bucket graph of
// Sadykov, Uchoa and Pessoa (2021). In each bucket every node pulls in the labels
// that reach it then. So a label is tested against a front that is up to date,
// and no label waits in a queue.
type labeller struct {
	*graph
	job Job
	// driver stands for all of the job's, between the start and the end of a tour.
	driver *model.Driver
	// end is the latest end of any span, and mostBusy the loosest limit of any.
	end, mostBusy float64
	// lastOwing is the last time at which a label can still owe its break.
	lastOwing float64
	// priceOfBlocking is the effort's, and +Inf in an exact round.
	priceOfBlocking float64
	// loadTolerance is the load by which a label may pass one that it dominates. It
	// is 0 in an exact round.
	loadTolerance float64
	// decisiveRestrictions has the restrictions that no gain in cost makes up for.
	decisiveRestrictions uint64

	// stations holds those of the graph's nodes, and then those of the starts.
	stations []station
	// digests holds the lists of each station in turn.
	digests    [][]digest
	labelCount int
	// depots lists the stations from which a trip can leave.
	depots []int32
	// active lists the stations that can still get labels.
	active []int32

	// No label is still to be made with a time before settledBefore.
	settledBefore float64
	// These are the least times of the labels that the bucket in hand has made, and
	// of those that it has left for later.
	oldestNew, pending float64

	// loop is the tour of a label that was caught in a loop, or nil.
	loop model.Tour
	// endings holds the best path that ends in each span.
	endings []ending

	candidates []candidate
	sortKeys   []uint64
	harvester
}

// ending is the last label of a path, and the path's reduced cost.
type ending struct {
	last labelRef
	cost float64
}

func (l *labeller) run(ctx context.Context, g *graph, job Job) outcome {
	l.reset(g, job)
	outcome := l.sweep(ctx)
	l.findEndings()
	return outcome
}

func (l *labeller) reset(g *graph, job Job) {
	l.graph = g
	l.job = job
	l.driver = g.Types[job[0].Type].Driver
	l.labelCount = 0
	l.loop = nil
	l.deliveries = l.deliveries[:0]
	l.priceOfBlocking = g.PriceOfBlocking
	l.loadTolerance = l.driver.Capacity / 12
	l.decisiveRestrictions = breakRestriction
	if g.Exact {
		l.loadTolerance = 0
		l.priceOfBlocking = inf
		l.decisiveRestrictions = math.MaxUint64
	}

	l.end = -inf
	l.mostBusy = -inf
	l.lastOwing = g.rest.Until - g.rest.Minutes + model.Slack
	for _, span := range job {
		l.end = max(l.end, span.End+model.Slack)
		l.mostBusy = max(l.mostBusy, span.MostBusy)
		if g.MissedBreak[span.Type] < inf {
			l.lastOwing = inf
		}
	}

	l.stations = l.stations[:0]
	l.depots = l.depots[:0]
	l.active = l.active[:0]
	for at := range g.nodes {
		l.addStation(g.nodes[at])
	}
	l.addStarts()
	lists := digestLists * len(l.stations)
	l.digests = slices.Grow(l.digests[:0], lists)[:lists]
	for list := range l.digests {
		l.digests[list] = l.digests[list][:0]
	}
	for at := range l.stations {
		for position := range l.stations[at].labels {
			l.addDigest(int32(at), allLabels, position)
		}
	}
}

// addStation adds an empty station, with the limits of the job's drivers.
func (l *labeller) addStation(v node) *station {
	at := len(l.stations)
	l.stations = slices.Grow(l.stations, 1)[:at+1] // which keeps the buffers of earlier jobs
	s := &l.stations[at]
	s.node = v
	s.labels = s.labels[:0]
	s.front = s.front[:0]
	s.gain = 0
	s.lastTime = -inf
	s.latest = min(s.latest, l.end-s.home)
	switch {
	case v.request == nil:
		l.depots = append(l.depots, int32(at))
		if !v.isStart {
			s.due = min(s.due, l.Labs[v.place].Closes+l.driver.Grace+model.Slack)
		}
	case !l.driver.Takes(v.request):
		s.latest = -inf
	default:
		s.deliverBy = min(s.deliverBy, l.end)
		s.gain = l.Request[v.row] + l.CostScale*(v.request.Rate*v.request.Ready-l.Fee(l.driver, v.request))
	}
	return s
}

// addStarts gives each span its first label, and another that rests before it
// leaves.
func (l *labeller) addStarts() {
	for _, span := range l.job {
		d := l.Types[span.Type].Driver
		state := d.StartingAt(span.Start)
		l.addStart(state, span.Offset)
		if l.hasBreak() && l.Step(d, &state, model.Break) {
			l.addStart(state, span.Offset)
		}
	}
	for at := len(l.nodes); at < len(l.stations); at++ {
		slices.SortFunc(l.stations[at].labels, func(a, b label) int { return cmp.Compare(a.time, b.time) })
	}
}

func (l *labeller) addStart(state model.State, offset float64) {
	first := label{
		time:      state.Free,
		cost:      offset + l.CostScale*(state.Cost+l.DrivingPrice*state.Driving),
		rate:      l.CostScale * state.Rate,
		owesBreak: l.hasBreak() && !state.Rested,
		labs:      state.Labs,
		deadline:  state.Deadline + model.Slack,
	}
	if l.countsLoad {
		first.load = state.Load
	}
	v := node{
		isStart:   true,
		onTrip:    state.OnTrip,
		rests:     state.Rested,
		place:     state.Place,
		stop:      state.Stop,
		row:       len(l.Requests),
		deliverBy: inf,
	}
	if state.Stop != model.NoStop {
		first.time = state.Time
		v.dwell = state.Free - state.Time
	}

	for at := len(l.nodes); at < len(l.stations); at++ {
		if s := &l.stations[at]; s.place == v.place && s.rests == v.rests && !s.onTrip && !v.onTrip {
			s.labels = append(s.labels, first)
			return
		}
	}
	s := l.addStation(v)
	s.labels = append(s.labels, first)
}

// sweep makes the labels, one bucket of time after another.
func (l *labeller) sweep(ctx context.Context) outcome {
	start := inf
	for at := len(l.nodes); at < len(l.stations); at++ {
		start = min(start, l.stations[at].labels[0].time)
	}
	waiting := l.order
	l.settledBefore = start
	for until := start + l.bucketWidth; until < inf; until += l.bucketWidth {
		if l.labelCount > l.MostLabels || ctx.Err() != nil {
			return cutShort
		}
		l.oldestNew = inf
		l.pending = inf
		for len(waiting) > 0 && l.nodes[waiting[0]].earliest < until {
			l.activate(waiting[0])
			waiting = waiting[1:]
		}
		for _, at := range l.active {
			l.pull(at, l.stations[at].arcs, until)
		}
		if l.loop != nil {
			return looping
		}

		l.settledBefore = min(until, l.oldestNew)
		l.active = slices.DeleteFunc(l.active, func(at int32) bool { return l.stations[at].latest < l.settledBefore })
		if len(waiting) > 0 {
			l.pending = min(l.pending, l.nodes[waiting[0]].earliest)
		}
		if l.oldestNew == inf {
			until = max(until, l.pending) // nothing happens before then
		}
		if l.settledBefore > l.end {
			break
		}
	}
	return complete
}

// activate gives a station its arcs, and the labels that wait for it at a depot.
// Those then dismiss most of the others that wait for it.
func (l *labeller) activate(at int32) {
	head := &l.stations[at]
	if head.latest < model.Later(head.earliest, l.settledBefore) {
		return
	}
	head.filter.open()
	head.arcs = head.arcs[:0]
	for _, depot := range l.depots {
		if l.leadsTo(&l.stations[depot], head) {
			head.arcs = append(head.arcs, l.newArc(depot, head))
		}
	}
	fromDepots := len(head.arcs)
	for _, tail := range head.tails {
		head.arcs = append(head.arcs, l.newArc(tail, head))
	}
	l.pull(at, head.arcs[:fromDepots], head.earliest)
	l.active = append(l.active, at)
}

func (l *labeller) newArc(from int32, head *station) arc {
	tail := &l.stations[from]
	a := arc{tail: from, list: from*digestLists + allLabels, lastTime: tail.deliverBy - head.home}
	if l.priceOfBlocking > 0 && !tail.isStart && l.ngMemory.forgetsAll(tail.row, head.row) {
		a.list = from*digestLists + forgetfulLabels
	}
	if head.request == nil && head.rests {
		a.lastTime = l.rest.Begin(a.lastTime+l.Places[head.place].Service) + l.rest.Minutes
	}
	if tail.stop != head.place {
		a.dwell = tail.dwell
		a.road = l.Travel.Road(tail.place, head.place)
		a.cost = l.CostScale * l.DrivingPrice * l.Driving(tail.place, head.place)
	}
	return a
}

// leadsTo reports whether a label can go from a depot's station to another station.
func (l *labeller) leadsTo(depot, head *station) bool {
	switch {
	case depot.rests && head.rests || !mayFollow(&depot.node, &head.node):
		return false
	case depot.stop != head.place && l.Travel.Least(depot.place, head.place) == inf:
		return false
	case head.request != nil || depot.onTrip:
		return true
	}
	// An empty trip is what remains of a trip whose only request is left out. It
	// matters if it ends elsewhere, or lets a tour end after a break at a lab.
	return l.Exact && !l.forbidsEmptyTrips && (depot.place != head.place || depot.rests && !depot.isStart)
}

// findEndings finds the best way to end a tour of each span.
func (l *labeller) findEndings() {
	l.endings = filled(l.endings, len(l.job), ending{cost: inf})
	for s, span := range l.job {
		d := l.Types[span.Type].Driver
		for _, exit := range l.Exits(span, l.Duals) {
			at := len(l.Requests) + exit.Lab
			lab := &l.stations[at]
			mostBusy := span.MostBusy - l.LeastFinish(d, exit.Lab) + model.Slack
			for k := len(lab.labels) - 1; k >= 0; k-- {
				last := &lab.labels[k]
				cost := last.cost + exit.Cost - span.Offset
				if cost < l.endings[s].cost && last.time+lab.dwell <= exit.LastFree &&
					(exit.OwesBreak || !last.owesBreak) && last.busy <= mostBusy {
					l.endings[s] = ending{labelRef{int32(at), int32(k)}, cost}
				}
			}
		}
	}
}

func (l *labeller) labelAt(ref labelRef) *label { return &l.stations[ref.station].labels[ref.at] }

// path returns the visits up to a label.
func (l *labeller) path(ref labelRef) model.Tour {
	var reversed model.Tour
	for ; !l.stations[ref.station].isStart; ref = l.labelAt(ref).parent {
		reversed = l.stations[ref.station].appendReversed(reversed)
	}
	if l.stations[ref.station].rests {
		reversed = append(reversed, model.Break)
	}
	slices.Reverse(reversed)
	return reversed
}

// appendReversed appends the visits of a node that is no start, the last first.
func (v *node) appendReversed(visits model.Tour) model.Tour {
	if v.rests {
		visits = append(visits, model.Break)
	}
	return append(visits, v.visit)
}

// loopCheckEvery is the number of visits between two checks of a label for loops.
const loopCheckEvery = 16

// caughtInLoop reports whether a label goes round a loop of next to no time,
// which might never end, or whether its tour is mostly repeats even for the whole
// day. An exact round cannot go on then.
func (l *labeller) caughtInLoop(ref labelRef) bool {
	const recent = 12
	last := l.labelAt(ref)
	earlier := last
	for range recent {
		earlier = l.labelAt(earlier.parent)
	}
	if last.time-earlier.time > recent && int(last.visits) <= 4*len(l.Requests) {
		return false
	}
	tour := l.path(ref)
	pickups, repeats := 0, 0
	for range tour.Requests() {
		pickups++
	}
	for range loops(tour) {
		repeats++
	}
	if 2*repeats <= pickups {
		return false
	}
	if l.Exact {
		l.loop = tour
	}
	return true
}

package pricing

import "github.com/labroute/labroute/pkg/internal/model"

// window is the times at which a label's cargo can be delivered.
type window struct{ soonest, latest float64 }

// deliveryWindow returns the window of a label at a station. At a lab nothing is
// aboard, so any window will do.
func (s *station) deliveryWindow(b *label) window {
	if s.request == nil {
		return window{}
	}
	return window{b.time + s.home, model.Sooner(b.deadline, s.deliverBy)}
}

// excess returns the most by which a's cost can pass b's, when both deliver
// their cargo at one time in a window.
func excess(a, b *label, w window) float64 {
	difference := a.rate - b.rate
	if difference > 0 {
		return a.cost - b.cost + difference*w.latest
	}
	return a.cost - b.cost + difference*w.soonest
}

// covers completes the test that a dominates b, given a's excess over b within
// the tolerance. It leaves their times aside.
func (l *labeller) covers(s *station, a, b *label, w window, excess float64) bool {
	if a.owesBreak && !b.owesBreak || a.load > b.load || a.busy > b.busy || b.labs&^a.labs != 0 {
		return false
	}
	if !l.Exact {
		return true
	}
	if a.deadline < w.latest {
		return false
	}
	return a.oddRules == b.oddRules || excess+l.rules.rows[s.row].handicap(a.oddRules, b.oddRules) <= 0
}

// dominated reports whether one of some labels at a station dominates b. It moves
// that one forward, since it is likely to dominate again.
func (l *labeller) dominated(s *station, rivals []label, b *label) bool {
	w := s.deliveryWindow(b)
	forgotten := ^b.ngMemory & l.comparedMemory
	for at := range rivals {
		a := &rivals[at]
		if a.ngMemory&forgotten != 0 {
			continue
		}
		if more := excess(a, b, w); more <= l.Tolerance && a.time <= b.time && l.covers(s, a, b, w, more) {
			if at > 3 {
				rivals[at], rivals[at/2] = rivals[at/2], rivals[at]
			}
			return true
		}
	}
	return false
}

// joinFront puts a label on its station's front. It drops the labels that it
// outdoes from its own time on, since those have little left to dominate.
func (l *labeller) joinFront(s *station, a *label) {
	own := s.deliveryWindow(a)
	kept := 0
	for at := range s.front {
		b := &s.front[at]
		if a.ngMemory&^b.ngMemory&l.comparedMemory == 0 && b.time <= a.time {
			w := window{own.soonest, s.deliveryWindow(b).latest}
			if more := excess(a, b, w); w.latest < w.soonest || more <= 0 && l.covers(s, a, b, w, more) {
				continue
			}
		}
		if kept != at {
			s.front[kept] = *b
		}
		kept++
	}
	s.front = append(s.front[:kept], *a)
}

// rateLevels is how many rates a filter tells apart.
const rateLevels = 24

// filter dismisses most labels before they are extended to a station. It sums up
// the part of the front that beats any label on everything but cost and the break.
type filter struct {
	// It holds for labels that reach the station's place from this time on.
	from float64
	// A label is dominated if its cost + rate × soonest, with the drive and before
	// the station's own request is counted, is at least limit[level].
	soonest float64
	limit   [2 * rateLevels]float64
}

// levelOf returns the entry of a filter that applies to a label.
func (l *labeller) levelOf(b *label) uint8 {
	level := uint8(model.Sooner(b.rate/l.rateStep, rateLevels-1))
	if b.owesBreak {
		level += rateLevels
	}
	return level
}

func (f *filter) open() {
	f.from = -inf
	f.soonest = 0
	for level := range f.limit {
		f.limit[level] = inf
	}
}

// refreshFilter rebuilds a station's filter from its front. The station's last
// label has the given time.
func (l *labeller) refreshFilter(s *station, time float64) {
	f := &s.filter
	from := f.from
	f.open()
	f.from = from
	if l.mostBusy < inf {
		return
	}

	// alone is the cargo of a trip that begins here.
	alone := model.NoCargo()
	f.soonest = time + s.home
	if s.request != nil {
		alone.Add(s.request)
	} else {
		// A delivery costs rate × its own time, which is at least soonest. Labels
		// within the margin must pass, to be harvested.
		f.soonest = model.Later(from, l.Labs[s.place].Opens)
	}
	perLevel := l.rateStep * model.Later(0, s.deliverBy-f.soonest)
	shift := s.gain - l.CostScale*alone.Rate*f.soonest - l.Tolerance
	if s.request == nil {
		perLevel = 0
		shift += l.Margin
	}

	charges := &l.rules.rows[s.row]
	for at := range s.front {
		a := &s.front[at]
		if a.ngMemory&l.comparedMemory != 0 || a.load > alone.Load || alone.Labs&^a.labs != 0 {
			continue
		}
		value := a.cost + a.rate*f.soonest + shift
		if l.Exact {
			if a.deadline < s.deliverBy {
				continue
			}
			// The rules may charge a more from here on, and may repay the other here.
			value += charges.sum(a.oddRules&^charges.together) + 3*charges.sum(charges.together)
		}
		// The first level whose rate is no lower than a's before this pickup.
		steps := (a.rate - l.CostScale*alone.Rate) / l.rateStep
		level := int(model.Sooner(steps+1-1e-9, rateLevels-1))
		value += model.Later(0, steps-float64(level)) * perLevel
		if a.owesBreak {
			level += rateLevels
		}
		f.limit[level] = model.Sooner(f.limit[level], value)
	}

	rested, owing := f.limit[:rateLevels], f.limit[rateLevels:]
	spread(rested, perLevel)
	if !l.hasBreak() {
		return
	}
	spread(owing, perLevel)
	for level := range owing {
		owing[level] = model.Sooner(owing[level], rested[level])
	}
}

// spread lets each level's limit serve the other levels: a higher one as it is,
// and a lower one at a price for each level between.
func spread(limits []float64, perLevel float64) {
	for level := 1; level < len(limits); level++ {
		limits[level] = model.Sooner(limits[level], limits[level-1])
	}
	for level := len(limits) - 2; level >= 0; level-- {
		limits[level] = model.Sooner(limits[level], limits[level+1]+perLevel)
	}
}

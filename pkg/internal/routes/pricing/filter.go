package pricing

import "github.com/labroute/labroute/pkg/internal/model"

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

// addDigest adds a station's label to one of its lists of digests.
func (l *labeller) addDigest(at int32, list int32, position int) {
	b := &l.stations[at].labels[position]
	digests := &l.digests[at*digestLists+list]
	*digests = append(*digests, digest{b.time, b.cost, b.rate, l.levelOf(b), int32(position)})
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
		f.soonest = model.Later(f.soonest, s.deliverAfter)
	} else {
		// A delivery costs rate × its own time, which is at least soonest. Labels
		// within the margin must pass, to be harvested.
		f.soonest = model.Later(from, l.Labs[s.place].Opens)
	}
	perLevel := l.rateStep * model.Later(0, s.deliverBy-f.soonest)
	shift := s.gain - l.CostScale*alone.Rate*f.soonest - l.Tolerance - tie
	if s.request == nil {
		perLevel = 0
		shift += l.Margin
	}

	charges := &l.constraints.rows[s.row]
	for _, r := range s.front {
		if r.restrictions&l.decisiveRestrictions&^breakRestriction != 0 {
			continue
		}
		a := &s.labels[r.label]
		if a.load > alone.Load+l.loadTolerance || alone.Labs&^a.labs != 0 {
			continue
		}
		value := a.cost + a.rate*f.soonest + shift
		if a.ngMemory != 0 || a.deadline < s.deliverBy {
			value += l.priceOfBlocking
		}
		// The constraints may charge a more from here on, and may repay the other here.
		value += charges.sum(a.parity&^charges.together) + 3*charges.sum(charges.together)
		// The first level whose rate is no lower than a's before this pickup.
		steps := (a.rate - l.CostScale*alone.Rate) / l.rateStep
		level := int(model.Sooner(steps+1-1e-9, rateLevels-1))
		value += model.Later(0, steps-float64(level)) * perLevel
		if a.owesBreak {
			level += rateLevels
		}
		f.limit[level] = model.Sooner(f.limit[level], value)
	}

	rested := f.limit[:rateLevels]
	owing := f.limit[rateLevels:]
	makeConvex(rested, perLevel)
	if !l.hasBreak() {
		return
	}
	makeConvex(owing, perLevel)
	for level := range owing {
		owing[level] = model.Sooner(owing[level], rested[level])
	}
}

// makeConvex lets each level's limit serve the other levels. It serves a higher one as
// it is, and a lower one at a price for each level between. Two labels together
// dominate any that lies above the line between them, so the limits become convex.
func makeConvex(limits []float64, perLevel float64) {
	// The corners of the lower convex hull.
	var buffer [rateLevels]int
	hull := buffer[:0]
	for level, limit := range limits {
		if limit == inf || len(hull) > 0 && limit >= limits[hull[len(hull)-1]] {
			continue
		}
		for len(hull) >= 2 {
			a := hull[len(hull)-2]
			b := hull[len(hull)-1]
			if (limits[b]-limits[a])*float64(level-a) < (limit-limits[a])*float64(b-a) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, level)
	}
	if len(hull) == 0 {
		return
	}
	for k, b := range hull[1:] {
		a := hull[k]
		slope := (limits[b] - limits[a]) / float64(b-a)
		for level := a + 1; level < b; level++ {
			limits[level] = limits[level-1] + slope
		}
	}
	last := hull[len(hull)-1]
	for level := last + 1; level < len(limits); level++ {
		limits[level] = limits[last]
	}
	for level := last - 1; level >= 0; level-- {
		limits[level] = model.Sooner(limits[level], limits[level+1]+perLevel)
	}
}

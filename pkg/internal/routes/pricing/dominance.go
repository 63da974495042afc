package pricing

import "github.com/labroute/labroute/pkg/internal/model"

// tie is the rounding error below which two times, or two costs, count as equal.
const tie = 1e-10

// frontEntry is a label on a station's front, with what most tests of dominance need.
type frontEntry struct {
	cost, rate float64
	// restrictions has the bits of the label's memory, and one more if it owes its break.
	restrictions uint64
	label        int32
}

// breakRestriction is the bit of a label that owes its break. No slot has it.
const breakRestriction = 1 << slotCount

func restrictionsOf(b *label) uint64 {
	restrictions := b.ngMemory
	if b.owesBreak {
		restrictions |= breakRestriction
	}
	return restrictions
}

// window is the times at which a label's cargo can be delivered.
type window struct{ soonest, latest float64 }

// deliveryWindow returns the window of a label at a station. At a lab nothing is
// aboard, so any window will do.
func (s *station) deliveryWindow(b *label) window {
	if s.request == nil {
		return window{}
	}
	latest := model.Sooner(b.deadline, s.deliverBy)
	return window{model.Later(b.time+s.home, s.deliverAfter), latest}
}

// dominanceMargin returns the most that a can lose against b on any one way on, beside
// what their costs and rates say. It leaves their times and breaks aside. Of a's
// memory only the bits of barred count.
func (l *labeller) dominanceMargin(s *station, a, b *label, barred uint64, latest float64) (most float64) {
	if a.load > b.load+l.loadTolerance || a.busy > b.busy || b.labs&^a.labs != 0 {
		return inf
	}
	if a.ngMemory&barred != 0 || a.deadline < latest {
		most = l.priceOfBlocking
	}
	if a.parity != b.parity {
		most += l.constraints.rows[s.row].dominanceMargin(a.parity, b.parity)
	}
	return most
}

// dominated reports whether, for every time at which b's cargo can be delivered,
// some label on a station's front does as well as b.
//
// A label's cost is a line in that time. An entry with a lower rate does as well
// from some delay on, and one with a higher rate up to some delay. So one entry
// may dominate b alone, or two may together.
//
// With forgetting, it compares them on the ways on that forget all their memory.
func (l *labeller) dominated(s *station, b *label, forgetting bool) bool {
	w := s.deliveryWindow(b)
	width := w.latest - w.soonest
	absent := ^restrictionsOf(b)
	if forgetting {
		absent &= breakRestriction
	}
	decisive := absent & l.decisiveRestrictions
	value := b.cost + b.rate*w.soonest + l.Tolerance + tie
	// b is beaten at any delay up to beatenUntil, and from beatenFrom on.
	beatenUntil := -tie
	beatenFrom := width + tie
	front := s.front
	for at := len(front) - 1; at >= 0; at-- {
		r := &front[at]
		if r.restrictions&decisive != 0 {
			continue
		}
		excess := r.cost + r.rate*w.soonest - value
		slope := r.rate - b.rate
		delay := beatenUntil
		if slope < 0 {
			delay = beatenFrom
		}
		if excess+slope*delay >= 0 {
			continue
		}
		a := &s.labels[r.label]
		excess += l.dominanceMargin(s, a, b, absent, w.latest)
		if excess+slope*delay >= 0 || a.time > b.time+tie {
			continue
		}
		switch {
		case slope == 0:
			beatenUntil = inf
		case slope < 0:
			beatenFrom = -excess / slope
		default:
			beatenUntil = -excess / slope
		}
		if beatenFrom <= model.Later(0, beatenUntil) || beatenUntil >= width {
			later := (at + len(front)) / 2 // it is likely to dominate again
			front[at], front[later] = front[later], front[at]
			return true
		}
	}
	return false
}

// joinFront puts a station's last label on its front. It drops the entries that the
// label outdoes from its own time on, since those have little left to dominate.
func (l *labeller) joinFront(s *station) {
	last := len(s.labels) - 1
	a := &s.labels[last]
	own := frontEntry{cost: a.cost, rate: a.rate, restrictions: restrictionsOf(a), label: int32(last)}
	w := s.deliveryWindow(a)
	if s.request != nil {
		w.latest = s.deliverBy
	}
	kept := 0
	for _, r := range s.front {
		delivery := w.soonest
		if own.rate > r.rate {
			delivery = w.latest
		}
		excess := own.cost - r.cost + (own.rate-r.rate)*delivery
		if own.restrictions&^r.restrictions&l.decisiveRestrictions == 0 && excess <= tie {
			b := &s.labels[r.label]
			latest := s.deliveryWindow(b).latest
			if latest < w.soonest || excess+l.dominanceMargin(s, a, b, ^b.ngMemory, latest) <= tie {
				continue
			}
		}
		s.front[kept] = r
		kept++
	}
	s.front = append(s.front[:kept], own)
}

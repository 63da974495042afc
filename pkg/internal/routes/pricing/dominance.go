package pricing

import "github.com/labroute/labroute/pkg/internal/model"

// tie is the rounding error below which two times, or two costs, count as equal.
const tie = 1e-10

// rival is a label on a station's front, with what most tests of dominance need.
type rival struct {
	cost, rate float64
	// burdens has the bits of the label's memory, and one more if it owes its break.
	burdens uint64
	label   int32
}

// breakBurden is the bit of a label that owes its break. No slot has it.
const breakBurden = 1 << slotCount

func burdensOf(b *label) uint64 {
	burdens := b.ngMemory
	if b.owesBreak {
		burdens |= breakBurden
	}
	return burdens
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

// handicap returns the most that a can lose against b on any one way on, beside
// what their costs and rates say. It leaves their times and breaks aside. Of a's
// memory only the bits of barred count.
func (l *labeller) handicap(s *station, a, b *label, barred uint64, latest float64) (most float64) {
	if a.load > b.load+l.loadTolerance || a.busy > b.busy || b.labs&^a.labs != 0 {
		return inf
	}
	if a.ngMemory&barred != 0 || a.deadline < latest {
		most = l.priceOfBlocking
	}
	if a.oddRules != b.oddRules {
		most += l.rules.rows[s.row].handicap(a.oddRules, b.oddRules)
	}
	return most
}

// dominated reports whether, for every time at which b's cargo can be delivered,
// some label on a station's front does as well as b.
//
// A label's cost is a line in that time. A rival with a lower rate does as well
// from some delay on, and one with a higher rate up to some delay. So one rival
// may dominate b alone, or two may together.
//
// With forgetting, it compares them on the ways on that forget all their memory.
func (l *labeller) dominated(s *station, b *label, forgetting bool) bool {
	w := s.deliveryWindow(b)
	width := w.latest - w.soonest
	absent := ^burdensOf(b)
	if forgetting {
		absent &= breakBurden
	}
	decisive := absent & l.decisiveBurdens
	value := b.cost + b.rate*w.soonest + l.Tolerance + tie
	// b is beaten at any delay up to beatenUntil, and from beatenFrom on.
	beatenUntil := -tie
	beatenFrom := width + tie
	front := s.front
	for at := len(front) - 1; at >= 0; at-- {
		r := &front[at]
		if r.burdens&decisive != 0 {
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
		excess += l.handicap(s, a, b, absent, w.latest)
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

// joinFront puts a station's last label on its front. It drops the rivals that the
// label outdoes from its own time on, since those have little left to dominate.
func (l *labeller) joinFront(s *station) {
	last := len(s.labels) - 1
	a := &s.labels[last]
	own := rival{cost: a.cost, rate: a.rate, burdens: burdensOf(a), label: int32(last)}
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
		if own.burdens&^r.burdens&l.decisiveBurdens == 0 && excess <= tie {
			b := &s.labels[r.label]
			latest := s.deliveryWindow(b).latest
			if latest < w.soonest || excess+l.handicap(s, a, b, ^b.ngMemory, latest) <= tie {
				continue
			}
		}
		s.front[kept] = r
		kept++
	}
	s.front = append(s.front[:kept], own)
}

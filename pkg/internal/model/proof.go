package model

// Proof is what an exact engine has shown about a problem. Each part of the zero
// Proof is true of every problem.
type Proof struct {
	// LeastUnassigned is a weight that every valid solution leaves unassigned.
	LeastUnassigned float64
	Breaks          BreakBound
	Cost            CostBound
}

// BreakBound says that every valid solution that leaves at most the weight
// Unassigned gives up at least LeastMissed breaks.
type BreakBound struct {
	Unassigned  float64
	LeastMissed int
}

// CostBound says that every valid solution whose shortfall is within Within
// costs at least Bound.
type CostBound struct {
	Within Shortfall
	Bound  float64
}

// BoundFor returns the proven bound on the cost of solutions that fall no
// shorter than r does, and whether there is one.
func (p Proof) BoundFor(r Rank) (float64, bool) {
	if !r.Within(p.Cost.Within) {
		return 0, false
	}
	return p.Cost.Bound, true
}

// LeastMissedFor returns how many breaks a solution must give up if it leaves no
// more weight unassigned than r does.
func (p Proof) LeastMissedFor(r Rank) int {
	if r.Unassigned > p.Breaks.Unassigned {
		return 0
	}
	return p.Breaks.LeastMissed
}

// Closes reports whether the proof shows that nothing ranks better than r,
// driving aside.
func (p Proof) Closes(r Rank) bool {
	bound, _ := p.BoundFor(r)
	return r.Unassigned <= p.LeastUnassigned &&
		r.MissedBreaks <= p.LeastMissedFor(r) &&
		r.Cost-bound <= OptimalGap*r.Cost+1e-9
}

// RefutedBy reports whether a valid solution of rank r shows the proof false.
func (p Proof) RefutedBy(r Rank) bool {
	bound, _ := p.BoundFor(r)
	return r.Unassigned < p.LeastUnassigned ||
		r.MissedBreaks < p.LeastMissedFor(r) ||
		bound > r.Cost*(1+10*OptimalGap)+1e-3
}

// Merge returns the strongest proof about solutions like r that follows from p
// and q.
func (p Proof) Merge(q Proof, r Rank) Proof {
	p.LeastUnassigned = max(p.LeastUnassigned, q.LeastUnassigned)
	if q.LeastMissedFor(r) > p.LeastMissedFor(r) {
		p.Breaks = q.Breaks
	}
	old, had := p.BoundFor(r)
	bound, applies := q.BoundFor(r)
	if applies && (!had || bound > old) {
		p.Cost = q.Cost
	}
	return p
}

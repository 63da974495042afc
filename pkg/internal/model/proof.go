package model

// Proof is what an exact engine has shown about a problem.
type Proof struct {
	// LeastUnassigned: every valid solution leaves at least this weight
	// unassigned.
	LeastUnassigned float64
	// Bound: every valid solution that leaves at most the weight Within
	// unassigned costs at least Bound. The zero values state nothing.
	Within, Bound float64
}

// BoundFor returns the proven bound on solutions that leave no more weight
// unassigned than r does, and whether there is one.
func (p Proof) BoundFor(r Rank) (float64, bool) {
	if r.Unassigned > p.Within {
		return 0, false
	}
	return p.Bound, true
}

// Closes reports whether the proof shows that nothing ranks better than r.
func (p Proof) Closes(r Rank) bool {
	bound, _ := p.BoundFor(r)
	return r.Unassigned <= p.LeastUnassigned && r.Cost-bound <= OptimalGap*r.Cost+1e-9
}

// RefutedBy reports whether a valid solution of rank r shows the proof false.
func (p Proof) RefutedBy(r Rank) bool {
	bound, _ := p.BoundFor(r)
	return r.Unassigned < p.LeastUnassigned || bound > r.Cost*(1+10*OptimalGap)+1e-3
}

// Merge returns the strongest proof about solutions like r that follows from p
// and q.
func (p Proof) Merge(q Proof, r Rank) Proof {
	p.LeastUnassigned = max(p.LeastUnassigned, q.LeastUnassigned)
	old, had := p.BoundFor(r)
	if bound, ok := q.BoundFor(r); ok && (!had || bound > old) {
		p.Within, p.Bound = q.Within, q.Bound
	}
	return p
}

// Exchange connects a running exact engine to the rest of a solve. Its methods
// are safe for concurrent use.
type Exchange interface {
	// Best returns the best solution known to any engine. The caller must not
	// change it.
	Best() Solution
	// Found offers a solution that Problem.Score has passed, and names the
	// engine that found it. The exchange keeps it if it is the best.
	Found(engine string, s Solution)
	// Proved reports a proof, and names the engine that made it.
	Proved(engine string, p Proof)
}

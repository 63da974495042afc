package model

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

package solve

import (
	"sync"

	"github.com/labroute/labroute/pkg/internal/model"
)

// result is the best solution and the strongest proof at one moment.
type result struct {
	best    model.Solution
	foundBy string
	proof   model.Proof
	// provedBy is empty until some engine has proven a bound.
	provedBy string
}

func (r result) optimal() bool { return r.provedBy != "" && r.proof.Closes(r.best.Rank) }

// incumbent holds the best solution and the strongest proof of one solve, which its
// engines share. It is a model.Exchange.
type incumbent struct {
	mu  sync.Mutex
	now result
	// changed holds a signal while there is news that nobody has read.
	changed chan struct{}
	// stop is called once the result is enough. By default it is enough when it is
	// proven optimal.
	enough func(result) bool
	stop   func()
	// refuted says that a solution has disproved a proof. No proof counts after that.
	refuted bool
	// shown, if set, is reported in place of the best solution.
	shown   *model.Solution
	shownBy string
}

func newIncumbent(first result, stop func()) *incumbent {
	return &incumbent{now: first, changed: make(chan struct{}, 1), enough: result.optimal, stop: stop}
}

// reported returns what callers are to see.
func (in *incumbent) reported() result {
	in.mu.Lock()
	defer in.mu.Unlock()
	r := in.now
	if in.shown != nil {
		r.best = *in.shown
		r.foundBy = in.shownBy
	}
	return r
}

// current returns the best solution and proof, whatever is shown.
func (in *incumbent) current() result {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.now
}

func (in *incumbent) Best() model.Solution { return in.current().best }

// show has s reported from now on, whatever else is found.
func (in *incumbent) show(engine string, s model.Solution) {
	in.Found(engine, s)
	in.mu.Lock()
	defer in.mu.Unlock()
	in.shown = &s
	in.shownBy = engine
	in.announce()
}

func (in *incumbent) Found(engine string, s model.Solution) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if s.Beats(in.now.best.Rank) {
		in.now.best = s
		in.now.foundBy = engine
		in.announce()
	}
}

func (in *incumbent) Proved(engine string, p model.Proof) {
	in.mu.Lock()
	defer in.mu.Unlock()
	old := in.now.proof
	in.now.proof = old.Merge(p, in.now.best.Rank)
	_, applies := p.BoundFor(in.now.best.Rank)
	stronger := in.now.provedBy == "" || in.now.proof.Cost.Bound > old.Cost.Bound
	if applies && stronger {
		in.now.provedBy = engine
	}
	in.announce()
}

// announce follows every change. The caller holds the lock.
func (in *incumbent) announce() {
	in.refuted = in.refuted || in.now.proof.RefutedBy(in.now.best.Rank)
	if in.refuted {
		in.now.proof = model.Proof{}
		in.now.provedBy = ""
	}
	select {
	case in.changed <- struct{}{}:
	default:
	}
	if in.enough(in.now) {
		in.stop()
	}
}

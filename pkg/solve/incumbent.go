package solve

import (
	"sync"

	"github.com/labroute/labroute/pkg/internal/model"
)

// standing is the best solution and the strongest proof at one moment.
type standing struct {
	best     model.Solution
	proof    model.Proof
	foundBy  string
	provedBy string // empty until some engine has proven a bound
}

func (s standing) closed() bool { return s.provedBy != "" && s.proof.Closes(s.best.Rank) }

// incumbent holds the best solution and the strongest proof of one solve, which its
// engines share. It is a model.Exchange.
type incumbent struct {
	mu  sync.Mutex
	now standing
	// changed holds a signal while there is news that nobody has read.
	changed chan struct{}
	// onClosed is called when the standing is enough: by default, when the best
	// solution is proven optimal.
	enough   func(standing) bool
	onClosed func()
	// refuted says that a solution has disproved a proof. None counts after that.
	refuted bool
	// shown, if set, is reported in place of the best solution.
	shown   *model.Solution
	shownBy string
}

func newIncumbent(first model.Solution, foundBy string, onClosed func()) *incumbent {
	return &incumbent{
		now:      standing{best: first, foundBy: foundBy},
		changed:  make(chan struct{}, 1),
		enough:   standing.closed,
		onClosed: onClosed,
	}
}

// standing returns what is to be reported.
func (b *incumbent) standing() standing {
	b.mu.Lock()
	defer b.mu.Unlock()
	s := b.now
	if b.shown != nil {
		s.best, s.foundBy = *b.shown, b.shownBy
	}
	return s
}

// leader returns the best solution, and the engine that found it.
func (b *incumbent) leader() (model.Solution, string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.now.best, b.now.foundBy
}

func (b *incumbent) Best() model.Solution {
	best, _ := b.leader()
	return best
}

// show has s reported from now on, whatever else is found.
func (b *incumbent) show(engine string, s model.Solution) {
	b.Found(engine, s)
	b.mu.Lock()
	defer b.mu.Unlock()
	b.shown, b.shownBy = &s, engine
	b.announce()
}

func (b *incumbent) Found(engine string, s model.Solution) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if s.Beats(b.now.best.Rank) {
		b.now.best, b.now.foundBy = s, engine
		b.announce()
	}
}

func (b *incumbent) Proved(engine string, p model.Proof) {
	b.mu.Lock()
	defer b.mu.Unlock()
	old := b.now.proof
	b.now.proof = old.Merge(p, b.now.best.Rank)
	if _, applies := p.BoundFor(
		b.now.best.Rank,
	); applies &&
		(b.now.provedBy == "" || b.now.proof.Cost.Bound > old.Cost.Bound) {
		b.now.provedBy = engine
	}
	b.announce()
}

func (b *incumbent) announce() {
	b.refuted = b.refuted || b.now.proof.RefutedBy(b.now.best.Rank)
	if b.refuted {
		b.now.proof = model.Proof{}
		b.now.provedBy = ""
	}
	select {
	case b.changed <- struct{}{}:
	default:
	}
	if b.enough(b.now) {
		b.onClosed()
	}
}

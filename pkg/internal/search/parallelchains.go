package search

import "github.com/labroute/labroute/pkg/internal/model"

// parallelChains anneal the whole solution, one copy to a thread. Late in a run the
// laggards take over the leader's solution.
type parallelChains struct {
	*Search
	threads int
	tours   []model.Tour
	// meeting is the progress at which the laggards next catch up.
	meeting float64
}

func newParallelChains(s *Search, start model.Solution, threads int) *parallelChains {
	p := &parallelChains{Search: s, threads: threads, tours: make([]model.Tour, len(s.Drivers)), meeting: 0.5}
	p.restart(start)
	return p
}

func (p *parallelChains) restart(from model.Solution) {
	rest := p.unserved(from.Tours)
	for thread := range p.threads {
		p.chain(thread).load(from.Tours, p.everyone, rest)
	}
}

func (p *parallelChains) advance(e epoch, best model.Rank) []model.Tour {
	p.onEach(p.threads, func(_ int, c *chain) { e.run(c, e.iterations) })
	leader := p.chains[0]
	for _, c := range p.chains[1:p.threads] {
		if c.bestRank.Beats(leader.bestRank) {
			leader = c
		}
	}
	leader.storeBest(p.tours)
	improved := leader.bestRank.Beats(best)
	if e.progress >= p.meeting {
		p.meeting = e.progress + 0.1
		rest := p.unserved(p.tours)
		for _, c := range p.chains[:p.threads] {
			if c != leader {
				c.load(p.tours, p.everyone, rest)
			}
		}
	}
	if !improved {
		return nil
	}
	return p.tours
}

func (p *parallelChains) current() []model.Tour {
	p.chains[0].store(p.tours)
	return p.tours
}

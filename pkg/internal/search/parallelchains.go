package search

import (
	"context"

	"github.com/labroute/labroute/pkg/internal/model"
)

// syncGap is the progress between two times that the other chains copy the best one.
const syncGap = 0.1

// parallelChains anneal the whole solution, one copy to a thread. Late in a run
// the other chains take over the leader's solution.
type parallelChains struct {
	*Search
	threads int
	tours   []model.Tour
	// nextSync is the progress at which the other chains next copy the best one.
	nextSync float64
}

func newParallelChains(s *Search, threads int) *parallelChains {
	return &parallelChains{Search: s, threads: threads, tours: make([]model.Tour, len(s.Drivers)), nextSync: 0.6}
}

func (p *parallelChains) restart(from model.Solution) {
	rest := p.unserved(from.Tours)
	for thread := range p.threads {
		p.chain(thread).load(from.Tours, p.everyone, rest, strict)
	}
}

func (p *parallelChains) advance(ctx context.Context, e epoch, best model.Rank) []model.Tour {
	p.onEach(p.threads, func(_ int, c *chain) {
		c.setPenalties(e.penalties)
		c.run(ctx, e, e.iterations)
	})
	chains := p.chains[:p.threads]
	record := chains[0]
	for _, c := range chains {
		if c.hasBest && (!record.hasBest || c.bestRank.Beats(record.bestRank)) {
			record = c
		}
	}
	improved := record.hasBest && record.bestRank.Beats(best)
	if improved {
		record.storeBest(p.tours)
	}
	if e.progress >= p.nextSync {
		p.nextSync = e.progress + syncGap
		p.copyLeader(chains)
	}
	if !improved {
		return nil
	}
	return p.tours
}

// copyLeader gives every chain the current solution of the one that leads.
func (p *parallelChains) copyLeader(chains []*chain) {
	leader := chains[0]
	for _, c := range chains {
		if c.penalisedRank().Beats(leader.penalisedRank()) {
			leader = c
		}
	}
	tours := make([]model.Tour, len(p.Drivers))
	leader.store(tours)
	for _, c := range chains {
		if c != leader {
			c.load(tours, p.everyone, leader.unassigned, leader.penalties)
		}
	}
}

// penalisedRank ranks the chain's current solution, penalties included.
func (c *chain) penalisedRank() model.Rank {
	return model.Rank{Shortfall: c.rank.Shortfall, Cost: c.energy}
}

func (p *parallelChains) current() []model.Tour {
	p.chains[0].store(p.tours)
	return p.tours
}

func (p *parallelChains) energy() float64 { return p.chains[0].energy }

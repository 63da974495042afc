package search

import (
	"context"

	"github.com/labroute/labroute/pkg/internal/model"
)

// meetingGap is the progress between two times that the laggards catch up.
const meetingGap = 0.1

// parallelChains anneal the whole solution, one copy to a thread. Late in a run
// the laggards take over the leader's solution.
type parallelChains struct {
	*Search
	threads int
	tours   []model.Tour
	// meeting is the progress at which the laggards next catch up.
	meeting float64
}

func newParallelChains(s *Search, threads int) *parallelChains {
	return &parallelChains{Search: s, threads: threads, tours: make([]model.Tour, len(s.Drivers)), meeting: 0.6}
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
	if e.progress >= p.meeting {
		p.meeting = e.progress + meetingGap
		p.catchUp(chains)
	}
	if !improved {
		return nil
	}
	return p.tours
}

// catchUp gives every chain the current solution of the one that leads.
func (p *parallelChains) catchUp(chains []*chain) {
	leader := chains[0]
	for _, c := range chains {
		if c.standing().Beats(leader.standing()) {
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

// standing ranks the chain's current solution, penalties included.
func (c *chain) standing() model.Rank { return model.Rank{Shortfall: c.rank.Shortfall, Cost: c.energy} }

func (p *parallelChains) current() []model.Tour {
	p.chains[0].store(p.tours)
	return p.tours
}

func (p *parallelChains) energy() float64 { return p.chains[0].energy }

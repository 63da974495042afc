package search

import "github.com/labroute/labroute/pkg/internal/model"

// rivals anneal the whole solution, one copy to a thread. Late in a run the
// laggards take over the leader's solution.
type rivals struct {
	*Search
	threads int
	tours   []model.Tour
	// meeting is the progress at which the laggards next catch up.
	meeting float64
}

func newRivals(s *Search, start model.Solution, threads int) *rivals {
	r := &rivals{Search: s, threads: threads, tours: make([]model.Tour, len(s.Drivers)), meeting: 0.5}
	r.restart(start)
	return r
}

func (r *rivals) restart(from model.Solution) {
	rest := r.unassigned(from.Tours)
	for thread := range r.threads {
		r.chain(thread).load(from.Tours, r.everyone, rest)
	}
}

func (r *rivals) advance(e epoch, best model.Rank) []model.Tour {
	r.onEach(r.threads, func(_ int, c *chain) { e.run(c, e.iterations) })
	leader := r.chains[0]
	for _, c := range r.chains[1:r.threads] {
		if c.bestRank.Beats(leader.bestRank) {
			leader = c
		}
	}
	leader.storeBest(r.tours)
	improved := leader.bestRank.Beats(best)
	if e.progress >= r.meeting {
		r.meeting = e.progress + 0.1
		rest := r.unassigned(r.tours)
		for _, c := range r.chains[:r.threads] {
			if c != leader {
				c.load(r.tours, r.everyone, rest)
			}
		}
	}
	if !improved {
		return nil
	}
	return r.tours
}

func (r *rivals) current() []model.Tour {
	r.chains[0].store(r.tours)
	return r.tours
}

package routes

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// maxRules is how many rules a label can track.
const maxRules = 128

// rule is a row of the master, Σ entry × tour ≤ limit, whose entry depends only
// on how many times a tour visits a few requests. Cuts and branches are both
// rules, so pricing needs one bit for each: whether that count is odd.
type rule struct {
	members []int32
	// together makes the entry 1 for an odd count. Otherwise it is the number
	// of pairs in the count.
	together bool
	limit    float64

	branch bool
	idle   int // rounds of cuts for which it has had no dual
}

// subsetCut says that an odd set of requests holds only so many disjoint pairs.
func subsetCut(members []int32) *rule {
	return &rule{members: members, limit: float64(len(members) / 2)}
}

// pairBranch says that no tour holds just one of two requests, or else that no
// tour holds both.
func pairBranch(requests pair, together bool) *rule {
	return &rule{members: requests[:], together: together, branch: true}
}

func (r *rule) entry(tour model.Tour) float64 {
	count := 0
	for _, v := range tour {
		if slices.Contains(r.members, v.Request) {
			count++
		}
	}
	return r.entryFor(count)
}

func (r *rule) entryFor(count int) float64 {
	if r.together {
		return float64(count % 2)
	}
	return float64(count / 2)
}

// ruleSet has one bit for each priced rule.
type ruleSet [2]uint64

func (s *ruleSet) add(rule int) { s[rule>>6] |= 1 << (rule & 63) }

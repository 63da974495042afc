package master

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/internal/routes/pricing"
)

// Pair is two requests, the lower number first.
type Pair [2]int

// requestSet is the requests of a tour or a trip, in order, with its value in a
// fractional solution.
type requestSet struct {
	requests []int
	value    float64
}

// requestSets returns the sets of the support's trips, or else of its tours.
func requestSets(support []Share, scope pricing.Scope) []requestSet {
	var sets []requestSet
	for _, share := range support {
		if scope == pricing.AcrossTrips {
			sets = append(sets, requestSet{slices.Sorted(share.Visits.Requests()), share.Value})
			continue
		}
		for trip := range share.Visits.Trips() {
			sets = append(sets, requestSet{slices.Sorted(trip.Requests()), share.Value})
		}
	}
	slices.SortFunc(sets, func(a, b requestSet) int { return slices.Compare(a.requests, b.requests) })
	var merged []requestSet
	for _, set := range sets {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].requests, set.requests) {
			merged[last].value += set.value
		} else {
			merged = append(merged, set)
		}
	}
	return merged
}

// PairFlows returns how much of a fractional solution has each pair of requests
// in one trip, or in one tour.
func PairFlows(support []Share, scope pricing.Scope) map[Pair]float64 {
	return pairFlows(requestSets(support, scope))
}

func pairFlows(sets []requestSet) map[Pair]float64 {
	together := map[Pair]float64{}
	for _, set := range sets {
		for at, a := range set.requests {
			for _, b := range set.requests[at+1:] {
				if a != b {
					together[Pair{a, b}] += set.value
				}
			}
		}
	}
	return together
}

// leastViolation keeps out cuts that would move the bound by next to nothing.
const leastViolation = 0.05

// Separate returns up to most subset-row cuts that a fractional solution breaks,
// the most broken first.
func (p *Problem) Separate(support []Share, scope pricing.Scope, most int) []*pricing.Constraint {
	sets := requestSets(support, scope)
	together := pairFlows(sets)
	// A broken cut has a request that is often with each of the other two.
	partners := make([][]int, len(p.Requests))
	for pair, value := range together {
		if value > leastViolation && value < 1-Whole {
			partners[pair[0]] = append(partners[pair[0]], pair[1])
			partners[pair[1]] = append(partners[pair[1]], pair[0])
		}
	}
	load := newCutLoads(len(p.Requests), sets)

	type violation struct {
		members [3]int
		load    float64
	}
	var found []violation
	for i, list := range partners {
		slices.Sort(list)
		above, _ := slices.BinarySearch(list, i)
		list = list[above:]
		for at, j := range list {
			first := together[Pair{i, j}]
			for _, k := range list[at+1:] {
				if first+together[Pair{i, k}]+together[Pair{j, k}] < 1+leastViolation {
					continue
				}
				members := [3]int{i, j, k}
				if used := load.of(members); used > 1+leastViolation {
					found = append(found, violation{members, used})
				}
			}
		}
	}
	slices.SortStableFunc(found, func(a, b violation) int { return cmp.Compare(b.load, a.load) })

	var cuts []*pricing.Constraint
	for _, v := range TakeDiverse(len(p.Requests), found, most, func(v violation) []int { return v.members[:] }) {
		cut := pricing.SubsetRowCut(v.members, scope)
		for _, share := range support {
			cut.Remember(share.Visits)
		}
		cuts = append(cuts, cut)
	}
	return cuts
}

// cutLoads works out the left-hand sides of cuts.
type cutLoads struct {
	sets []requestSet
	// holders lists the sets that hold each request.
	holders [][]int
	counts  []int
}

func newCutLoads(requests int, sets []requestSet) *cutLoads {
	c := &cutLoads{sets: sets, holders: make([][]int, requests), counts: make([]int, len(sets))}
	for at, set := range sets {
		for _, j := range set.requests {
			c.holders[j] = append(c.holders[j], at)
		}
	}
	return c
}

func (c *cutLoads) of(members [3]int) (load float64) {
	for _, j := range members {
		for _, at := range c.holders[j] {
			c.counts[at]++
			if c.counts[at]%2 == 0 {
				load += c.sets[at].value
			}
		}
	}
	for _, j := range members {
		for _, at := range c.holders[j] {
			c.counts[at] = 0
		}
	}
	return load
}

// TakeDiverse takes up to most items in order, so that no request is in more than two.
func TakeDiverse[T any](requests int, items []T, most int, members func(T) []int) (taken []T) {
	uses := make([]int, requests)
	for _, item := range items {
		if len(taken) >= most {
			break
		}
		if slices.ContainsFunc(members(item), func(j int) bool { return uses[j] >= 2 }) {
			continue
		}
		taken = append(taken, item)
		for _, j := range members(item) {
			uses[j]++
		}
	}
	return taken
}

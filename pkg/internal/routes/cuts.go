package routes

import (
	"cmp"
	"slices"
)

// pair is two requests, the lower number first.
type pair [2]int32

// closeness is how much of a fractional solution has two requests in one tour,
// and in one trip.
type closeness struct{ tour, trip float64 }

func pairs(support []share) map[pair]closeness {
	found := map[pair]closeness{}
	for _, c := range support {
		if c.value > 1-whole {
			continue
		}
		for at, a := range c.tour {
			sameTrip := !a.ToLab
			for _, b := range c.tour[at+1:] {
				if a.Request != b.Request {
					key := pair{min(a.Request, b.Request), max(a.Request, b.Request)}
					near := found[key]
					if near.tour += c.value; sameTrip {
						near.trip += c.value
					}
					found[key] = near
				}
				sameTrip = sameTrip && !b.ToLab
			}
		}
	}
	return found
}

// leastViolation keeps out cuts that would move the bound by next to nothing.
const leastViolation = 0.05

// separate returns up to most subset cuts on three requests that the support
// breaks. It prefers those broken within trips: tours can dodge the others by
// trading whole trips.
func separate(n int, support []share, most int) []*rule {
	near := pairs(support)
	partners, holders := make([][]int32, n), make([][]int32, n)
	for key, c := range near {
		if c.tour < 1-whole {
			partners[key[0]], partners[key[1]] = append(partners[key[0]], key[1]), append(partners[key[1]], key[0])
		}
	}
	for at, c := range support {
		for _, v := range c.tour {
			holders[v.Request] = append(holders[v.Request], int32(at))
		}
	}
	type scored struct {
		members [3]int32
		score   float64
	}
	var found []scored
	counts := make([]int, len(support))
	load := func(members [3]int32) (used float64) {
		for _, member := range members {
			for _, at := range holders[member] {
				if counts[at]++; counts[at]%2 == 0 {
					used += support[at].value
				}
			}
		}
		for _, member := range members {
			for _, at := range holders[member] {
				counts[at] = 0
			}
		}
		return used
	}
	tourRow := make([]float64, n)
	for i, list := range partners {
		slices.Sort(list)
		for _, j := range list {
			tourRow[j] = near[pair{min(int32(i), j), max(int32(i), j)}].tour
		}
		above, _ := slices.BinarySearch(list, int32(i))
		list = list[above:]
		for x, j := range list {
			for _, k := range list[x+1:] {
				jk := near[pair{j, k}]
				if tourRow[j]+tourRow[k]+jk.tour < 1+leastViolation {
					continue
				}
				members := [3]int32{int32(i), j, k}
				if used := load(members); used > 1+leastViolation {
					inTrips := near[pair{int32(i), j}].trip + near[pair{int32(i), k}].trip + jk.trip
					found = append(found, scored{members, used + min(inTrips, used)})
				}
			}
		}
	}
	slices.SortStableFunc(found, func(a, b scored) int { return cmp.Compare(b.score, a.score) })

	var cuts []*rule
	for _, f := range spread(n, found, most, func(f scored) []int32 { return f.members[:] }) {
		cuts = append(cuts, subsetCut(f.members[:]))
	}
	return cuts
}

// spread takes up to most items in order, so that no request is in more than two.
func spread[T any](n int, items []T, most int, members func(T) []int32) (taken []T) {
	uses := make([]int, n)
	for _, item := range items {
		if len(taken) < most && !slices.ContainsFunc(members(item), func(j int32) bool { return uses[j] >= 2 }) {
			taken = append(taken, item)
			for _, j := range members(item) {
				uses[j]++
			}
		}
	}
	return taken
}

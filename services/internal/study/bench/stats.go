package bench

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/labroute/labroute/services/internal/domain/turnaround"
)

// sample is one figure from each of several results. It must not be empty.
type sample []float64

func figures(results []*result, figure func(*result) float64) sample {
	values := make(sample, len(results))
	for at, r := range results {
		values[at] = figure(r)
	}
	return values
}

func seconds(r *result) float64   { return r.seconds }
func objective(r *result) float64 { return r.plan.Objective }
func bestKnown(r *result) float64 { return r.bestKnown }
func megabytes(r *result) float64 { return float64(r.memory) / 1e6 }
func unserved(r *result) float64  { return float64(len(r.plan.Unassigned)) }

// aboveBestKnown is in percent, and +Inf if a request is left out.
func aboveBestKnown(r *result) float64 { return r.rank.percentAbove(rank{Objective: r.bestKnown}) }

func (s sample) sum() (total float64) {
	for _, v := range s {
		total += v
	}
	return total
}

func (s sample) mean() float64 { return s.sum() / float64(len(s)) }
func (s sample) most() float64 { return slices.Max(s) }

func (s sample) median() float64 {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

// p99 is the 99th percentile.
func (s sample) p99() float64 {
	return turnaround.Quantile(slices.Sorted(slices.Values(s)), 0.99)
}

func (s sample) geometricMean() float64 {
	logs := 0.0
	for _, v := range s {
		logs += math.Log(v)
	}
	return math.Exp(logs / float64(len(s)))
}

func proven(results []*result) (count int) {
	for _, r := range results {
		if r.proven() {
			count++
		}
	}
	return count
}

// grouped sorts results into groups, and lists those in order.
func grouped(results []*result, key func(*result) group) ([]group, map[group][]*result) {
	members := map[group][]*result{}
	for _, r := range results {
		members[key(r)] = append(members[key(r)], r)
	}
	return slices.SortedFunc(maps.Keys(members), func(a, b group) int {
		return cmp.Or(a.requests-b.requests, cmp.Compare(a.class, b.class))
	}), members
}

func byClass(r *result) group { return group{r.requests, r.class} }
func bySize(r *result) group  { return group{requests: r.requests} }

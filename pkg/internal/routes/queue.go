package routes

import (
	"slices"

	"github.com/labroute/labroute/pkg/internal/model"
)

// candidate is a label that has been reached but not yet examined.
type candidate struct {
	time float64
	// value orders candidates of equal time, so that the strong come first.
	value float32
	// parent is a label's number, or opening.
	parent int32
	node   int32
}

// opening marks the moment from which a trip can reach a request without
// waiting for it.
const opening = -1

func (c *candidate) before(d *candidate) bool {
	return c.time < d.time || c.time == d.time && c.value < d.value
}

// queue hands out candidates in order of time. They wait unsorted in buckets,
// and only the current bucket is a heap.
type queue struct {
	buckets [][]candidate
	// spare holds the buffers of finished buckets, so that memory follows the
	// candidates that wait and not all there ever were.
	spare   [][]candidate
	current int
	origin  float64
	perUnit float64
}

func (q *queue) reset(from, until float64, buckets int) {
	for b := range q.buckets {
		q.release(b)
	}
	q.buckets = filled(q.buckets, buckets, nil)
	q.current, q.origin, q.perUnit = 0, from, float64(buckets-1)/model.Later(until-from, 1e-3)
}

func (q *queue) release(b int) {
	if q.buckets[b] != nil {
		q.spare, q.buckets[b] = append(q.spare, q.buckets[b][:0]), nil
	}
}

// bucket is monotone in t, and −1 before the origin.
func (q *queue) bucket(t float64) int {
	if t < q.origin {
		return -1
	}
	return int(model.Sooner((t-q.origin)*q.perUnit, float64(len(q.buckets)-1)))
}

func (q *queue) push(c candidate) {
	b := max(q.bucket(c.time), q.current)
	if last := len(q.spare) - 1; q.buckets[b] == nil && last >= 0 {
		q.buckets[b], q.spare = q.spare[last], q.spare[:last]
	}
	if q.buckets[b] = append(q.buckets[b], c); b > q.current {
		return
	}
	heap := q.buckets[b]
	for at := len(heap) - 1; at > 0 && heap[at].before(&heap[(at-1)/2]); at = (at - 1) / 2 {
		heap[at], heap[(at-1)/2] = heap[(at-1)/2], heap[at]
	}
}

// pop takes the first candidate of the current bucket.
func (q *queue) pop() (candidate, bool) {
	heap := q.buckets[q.current]
	if len(heap) == 0 {
		return candidate{}, false
	}
	first, last := heap[0], len(heap)-1
	heap[0] = heap[last]
	q.buckets[q.current] = heap[:last]
	sink(heap[:last], 0)
	return first, true
}

// advance moves to the next bucket, if there is one. Most of a bucket can be
// dismissed before it is put in order.
func (q *queue) advance(dismiss func(candidate) bool) bool {
	q.release(q.current)
	if q.current++; q.current == len(q.buckets) {
		return false
	}
	if len(q.buckets[q.current]) > 8 {
		q.buckets[q.current] = slices.DeleteFunc(q.buckets[q.current], dismiss)
	}
	heap := q.buckets[q.current]
	for at := len(heap)/2 - 1; at >= 0; at-- {
		sink(heap, at)
	}
	return true
}

func sink(heap []candidate, at int) {
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&heap[at]) {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}

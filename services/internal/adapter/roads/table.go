package roads

import (
	"context"
	"slices"

	"github.com/labroute/labroute/services/internal/adapter/osrm"
)

// table is what is known of the pairs of some distinct points.
type table struct {
	points []osrm.Point
	index  map[osrm.Point]int
	// millis and fresh have a cell for each pair, row by row.
	millis []uint32
	fresh  []bool
	snaps  []float64
}

func newTable(points []osrm.Point) *table {
	t := &table{index: map[osrm.Point]int{}}
	for _, p := range points {
		if _, seen := t.index[p]; !seen {
			t.index[p] = len(t.points)
			t.points = append(t.points, p)
		}
	}
	n := len(t.points)
	t.millis = slices.Repeat([]uint32{unknown}, n*n)
	t.fresh = make([]bool, n*n)
	t.snaps = make([]float64, n)
	return t
}

// take copies in those of a block's pairs that the table has a place for.
func (t *table) take(b *block, fresh bool) {
	if len(b.Millis) != len(b.From)*len(b.To) {
		return
	}
	for p, metres := range b.Snaps {
		if i, ok := t.index[p]; ok {
			t.snaps[i] = metres
		}
	}
	type sharedColumn struct{ inBlock, inTable int }
	var columns []sharedColumn
	for column, to := range b.To {
		if j, ok := t.index[to]; ok {
			columns = append(columns, sharedColumn{inBlock: column, inTable: j})
		}
	}
	for row, from := range b.From {
		if i, ok := t.index[from]; ok {
			for _, column := range columns {
				cell := i*len(t.points) + column.inTable
				t.millis[cell] = b.Millis[row*len(b.To)+column.inBlock]
				t.fresh[cell] = fresh
			}
		}
	}
}

// gaps returns the pairs that are not fresh. Rows that lack the same columns
// share an area, so new points make two: their rows and their columns.
func (t *table) gaps() (areas []osrm.Area) {
	n := len(t.points)
	byColumns := map[string]int{}
	columns := make([]byte, n)
	for i, from := range t.points {
		row := t.fresh[i*n : (i+1)*n]
		if !slices.Contains(row, false) {
			continue
		}
		for j, fresh := range row {
			columns[j] = 0
			if !fresh {
				columns[j] = 1
			}
		}
		k, seen := byColumns[string(columns)]
		if !seen {
			k = len(areas)
			areas = append(areas, osrm.Area{})
			byColumns[string(columns)] = k
			for j, to := range t.points {
				if !row[j] {
					areas[k].To = append(areas[k].To, to)
				}
			}
		}
		areas[k].From = append(areas[k].From, from)
	}
	return areas
}

// fill gives t the pairs that the cache has, and fetches and caches the others.
func (a *Atlas) fill(ctx context.Context, t *table, use cacheUse) error {
	loaded := map[tile]bool{}
	for _, p := range t.points {
		if at := tileOf(p); !loaded[at] {
			loaded[at] = true
			for _, b := range load[[]block](ctx, a, a.key("pairs", at)) {
				t.take(&b, use == acceptStale || !a.stale(b.Fetched))
			}
		}
	}
	fetched := map[tile][]block{}
	err := a.client.Table(ctx, t.gaps(), func(page osrm.Page) {
		for at, b := range blocksOf(page, a.Now()) {
			t.take(b, true)
			fetched[at] = append(fetched[at], *b)
		}
	})
	for at, blocks := range fetched {
		stored := update(ctx, a, a.key("pairs", at), func(old []block) []block {
			// Stale blocks stay unless they have all been replaced.
			if err == nil && use == refreshStale {
				old = slices.DeleteFunc(old, func(b block) bool { return a.stale(b.Fetched) })
			}
			return newest(append(old, blocks...))
		})
		if !stored {
			break
		}
	}
	return err
}

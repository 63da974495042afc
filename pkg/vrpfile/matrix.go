package vrpfile

import (
	"maps"
	"slices"
	"strings"
)

// shape says which cells of each row an EDGE_WEIGHT_SECTION lists.
type shape struct{ lower, diagonal, upper bool }

// A triangle listed by columns is the other triangle listed by rows.
var shapes = map[string]shape{
	"FULL_MATRIX":    {lower: true, diagonal: true, upper: true},
	"LOWER_ROW":      {lower: true},
	"UPPER_COL":      {lower: true},
	"LOWER_DIAG_ROW": {lower: true, diagonal: true},
	"UPPER_DIAG_COL": {lower: true, diagonal: true},
	"UPPER_ROW":      {upper: true},
	"LOWER_COL":      {upper: true},
	"UPPER_DIAG_ROW": {upper: true, diagonal: true},
	"LOWER_DIAG_COL": {upper: true, diagonal: true},
}

// columns returns the half-open range of columns listed in row i of n.
func (s shape) columns(i, n int) (from, to int) {
	from, to = i, i
	if s.diagonal {
		to++
	} else if s.upper {
		from++
	}
	if s.lower {
		from = 0
	}
	if s.upper {
		to = n
	}
	return from, to
}

func (e entries) readMatrix(f *file) error {
	format := e["EDGE_WEIGHT_FORMAT"]
	section := e["EDGE_WEIGHT_SECTION"]
	if format == nil || section == nil {
		return lineFault(e["EDGE_WEIGHT_TYPE"].number,
			"EXPLICIT needs an EDGE_WEIGHT_FORMAT and an EDGE_WEIGHT_SECTION")
	}
	s, known := shapes[format.text]
	if !known {
		return lineFault(format.number, "EDGE_WEIGHT_FORMAT %.40q is not supported; expected one of %s",
			format.text, strings.Join(slices.Sorted(maps.Keys(shapes)), ", "))
	}
	var weights []float64
	for _, l := range section.rows {
		numbers, err := l.numbers()
		if err != nil {
			return err
		}
		weights = append(weights, numbers...)
	}
	// Cell (i, j) is weights[offsets[i]+j].
	n := len(f.nodes)
	listed := 0
	offsets := make([]int, n)
	for i := range n {
		from, to := s.columns(i, n)
		offsets[i] = listed - from
		listed += to - from
		f.nodes[i].atLine = section.number
	}
	if len(weights) != listed {
		return lineFault(section.number, "a %s of %d nodes has %d numbers, found %d",
			format.text, n, listed, len(weights))
	}
	f.distance = func(from, to *node) float64 {
		i, j := from.number-1, to.number-1
		if j < i && !s.lower || j > i && !s.upper {
			i, j = j, i
		}
		return weights[offsets[i]+j]
	}
	return nil
}

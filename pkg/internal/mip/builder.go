package mip

import (
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
)

const (
	// negligible is the size of a rounding error.
	negligible = 1e-9
	// leastCoefficient is the size below which a term is left out, which only
	// loosens its row. Such a term comes from a limit that is met within the
	// margin, and HiGHS can take it to forbid the arc.
	leastCoefficient = 2 * margin
)

// builder writes a highs.Model a column and a row at a time. A row is its terms,
// then one of atLeast, atMost and equal.
type builder struct {
	highs.Model
	// labels stand for the nodes in names. If nil, nothing is named.
	labels []string
	// prune drops each row that the bounds of its columns imply.
	prune bool
	open  int // where the terms of the row in progress begin
}

func (b *builder) column(name string, lower, upper float64, kind highs.VarType) int32 {
	b.Cost = append(b.Cost, 0)
	b.Types = append(b.Types, kind)
	b.ColLower = append(b.ColLower, lower)
	b.ColUpper = append(b.ColUpper, upper)
	if b.labels != nil {
		b.ColNames = append(b.ColNames, name)
	}
	return int32(len(b.Cost) - 1)
}

// addArcColumns must make a model's first columns.
func (b *builder) addArcColumns(in *parameters, g *graph) {
	for _, a := range g.arcs {
		b.column(b.arcName(in, "x", a), 0, 1, highs.Integer)
	}
}

func (b *builder) term(coefficient float64, column int32) {
	if math.Abs(coefficient) > leastCoefficient {
		b.Rows.Add(column, coefficient)
	}
}

// terms gives several columns the same coefficient.
func (b *builder) terms(coefficient float64, columns []int32) {
	for _, column := range columns {
		b.term(coefficient, column)
	}
}

func (b *builder) atLeast(value float64, name string) { b.row(value, math.Inf(1), name) }
func (b *builder) atMost(value float64, name string)  { b.row(math.Inf(-1), value, name) }
func (b *builder) equal(value float64, name string)   { b.row(value, value, name) }

// row ends a row.
func (b *builder) row(lower, upper float64, name string) {
	empty := b.open == len(b.Rows.Index)
	if (b.prune || empty) && b.implied(lower, upper) {
		b.Rows.Index = b.Rows.Index[:b.open]
		b.Rows.Value = b.Rows.Value[:b.open]
		return
	}
	b.Rows.Start = append(b.Rows.Start, int32(b.open))
	b.open = len(b.Rows.Index)
	b.RowLower = append(b.RowLower, lower)
	b.RowUpper = append(b.RowUpper, upper)
	if b.labels != nil {
		b.RowNames = append(b.RowNames, name)
	}
}

// implied reports whether the bounds of its columns keep the row in progress
// between two values.
func (b *builder) implied(lower, upper float64) bool {
	var least, most float64
	for at := b.open; at < len(b.Rows.Index); at++ {
		column := b.Rows.Index[at]
		atLower := b.Rows.Value[at] * b.ColLower[column]
		atUpper := b.Rows.Value[at] * b.ColUpper[column]
		least += min(atLower, atUpper)
		most += max(atLower, atUpper)
	}
	return least >= lower-negligible && most <= upper+negligible
}

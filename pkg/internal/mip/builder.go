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

// builder writes a highs.Model a column and a row at a time. To write a row, call
// term for each of its terms, and then atLeast, atMost or equal.
type builder struct {
	highs.Model
	// labels stand for the nodes in names. If nil, nothing is named.
	labels []string
	// dropImplied leaves out each row that the bounds of its columns imply.
	dropImplied bool
	// rowStart is where the terms of the row in progress begin.
	rowStart int
}

func (b *builder) addColumn(name string, lower, upper float64, kind highs.VarType) int32 {
	b.Cost = append(b.Cost, 0)
	b.Types = append(b.Types, kind)
	b.ColLower = append(b.ColLower, lower)
	b.ColUpper = append(b.ColUpper, upper)
	if b.labels != nil {
		b.ColNames = append(b.ColNames, name)
	}
	return int32(len(b.Cost) - 1)
}

// addArcColumns adds x_e for each arc. It must be called before any other column
// is added, so that x_e is column e.
func (b *builder) addArcColumns(params *parameters, g *graph) {
	for _, a := range g.arcs {
		b.addColumn(b.arcName(params, "x", a), 0, 1, highs.Integer)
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

func (b *builder) atLeast(value float64, name string) { b.endRow(value, math.Inf(1), name) }
func (b *builder) atMost(value float64, name string)  { b.endRow(math.Inf(-1), value, name) }
func (b *builder) equal(value float64, name string)   { b.endRow(value, value, name) }

// endRow gives the row in progress its bounds and its name.
func (b *builder) endRow(lower, upper float64, name string) {
	empty := b.rowStart == len(b.Rows.Index)
	if (b.dropImplied || empty) && b.implied(lower, upper) {
		b.Rows.Index = b.Rows.Index[:b.rowStart]
		b.Rows.Value = b.Rows.Value[:b.rowStart]
		return
	}
	b.Rows.Start = append(b.Rows.Start, int32(b.rowStart))
	b.rowStart = len(b.Rows.Index)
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
	for at := b.rowStart; at < len(b.Rows.Index); at++ {
		column := b.Rows.Index[at]
		atLower := b.Rows.Value[at] * b.ColLower[column]
		atUpper := b.Rows.Value[at] * b.ColUpper[column]
		least += min(atLower, atUpper)
		most += max(atLower, atUpper)
	}
	return least >= lower-negligible && most <= upper+negligible
}

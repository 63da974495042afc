package mip

import (
	"math"
	"strconv"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// negligible is the size of coefficient that HiGHS drops.
const negligible = 1e-9

// builder writes a highs.Model a column and a row at a time. A row is its terms,
// then one of atLeast, atMost and equal.
type builder struct {
	highs.Model
	// numbers gives each request's number in names. If nil, nothing is named.
	numbers []int
	// prune drops each row that the bounds of its columns imply.
	prune bool
	open  int // where the terms of the row in progress begin
}

// name joins a label to the numbers of some requests.
func (b *builder) name(label string, requests ...int32) string {
	if b.numbers == nil {
		return ""
	}
	for _, j := range requests {
		label += "_" + strconv.Itoa(b.numbers[j])
	}
	return label
}

func (b *builder) column(name string, lower, upper float64, kind highs.VarType) int32 {
	b.Cost, b.Types = append(b.Cost, 0), append(b.Types, kind)
	b.ColLower, b.ColUpper = append(b.ColLower, lower), append(b.ColUpper, upper)
	if b.numbers != nil {
		b.ColNames = append(b.ColNames, name)
	}
	return int32(len(b.Cost) - 1)
}

func (b *builder) term(coefficient float64, column int32) {
	if math.Abs(coefficient) > negligible {
		b.Rows.Add(column, coefficient)
	}
}

func (b *builder) sum(columns []int32) {
	for _, column := range columns {
		b.term(1, column)
	}
}

func (b *builder) atLeast(value float64, name string) { b.row(value, math.Inf(1), name) }
func (b *builder) atMost(value float64, name string)  { b.row(math.Inf(-1), value, name) }
func (b *builder) equal(value float64, name string)   { b.row(value, value, name) }

// row ends a row.
func (b *builder) row(lower, upper float64, name string) {
	least, most := 0.0, 0.0
	for at := b.open; at < len(b.Rows.Index); at++ {
		column, value := b.Rows.Index[at], b.Rows.Value[at]
		low, high := value*b.ColLower[column], value*b.ColUpper[column]
		least, most = least+min(low, high), most+max(low, high)
	}
	if (b.prune || b.open == len(b.Rows.Index)) && least >= lower-negligible && most <= upper+negligible {
		b.Rows.Index, b.Rows.Value = b.Rows.Index[:b.open], b.Rows.Value[:b.open]
		return
	}
	b.Rows.Start, b.open = append(b.Rows.Start, int32(b.open)), len(b.Rows.Index)
	b.RowLower, b.RowUpper = append(b.RowLower, lower), append(b.RowUpper, upper)
	if b.numbers != nil {
		b.RowNames = append(b.RowNames, name)
	}
}

package mip

import (
	"io"
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
)

var lpRelations = [...]string{equalTo: " = ", atLeast: " >= ", atMost: " <= "}

// WriteLP writes the model in the CPLEX LP format.
func (f *File) WriteLP(w io.Writer) error {
	m := f.model
	t := newTextWriter(w)
	for _, line := range f.comment {
		t.put(`\ `, line, "\n")
	}
	t.put("Minimize\n objective:")
	var columns []int32
	var costs []float64
	for column, cost := range m.Cost {
		// The last column is always listed, so that the objective is never empty.
		if cost != 0 || column == len(m.Cost)-1 {
			columns = append(columns, int32(column))
			costs = append(costs, cost)
		}
	}
	f.putTerms(t, columns, costs)

	t.put("\nSubject To\n")
	for row, name := range m.RowNames {
		t.put(" ", name, ":")
		columns, values := m.Rows.Vector(row)
		f.putTerms(t, columns, values)
		relation, side := f.relationOf(row)
		t.put(lpRelations[relation], formatNumber(side), "\n")
	}
	t.put("Bounds\n")
	for column, name := range m.ColNames {
		lower := m.ColLower[column]
		upper := m.ColUpper[column]
		switch {
		case m.Types[column] == highs.Integer:
			// Every integer column is binary, and is listed below.
		case math.IsInf(upper, 1):
			t.put(" ", name, " >= ", formatNumber(lower), "\n")
		default:
			t.put(" ", formatNumber(lower), " <= ", name, " <= ", formatNumber(upper), "\n")
		}
	}
	t.put("Binaries\n")
	for column, name := range m.ColNames {
		if m.Types[column] == highs.Integer {
			t.put(" ", name, "\n")
		}
	}
	t.put("End\n")
	return t.Flush()
}

// putTerms writes a sum, on lines short enough for every reader.
func (f *File) putTerms(t textWriter, columns []int32, values []float64) {
	const termsPerLine = 4
	for at, column := range columns {
		if at > 0 && at%termsPerLine == 0 {
			t.put("\n   ")
		}
		sign := " + "
		if values[at] < 0 {
			sign = " - "
		}
		t.put(sign)
		if math.Abs(values[at]) != 1 {
			t.put(formatNumber(math.Abs(values[at])), " ")
		}
		t.put(f.model.ColNames[column])
	}
}

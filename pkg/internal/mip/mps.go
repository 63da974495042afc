package mip

import (
	"io"
	"math"

	"github.com/labroute/labroute/pkg/internal/highs"
)

var mpsRelations = [...]string{equalTo: " E ", atLeast: " G ", atMost: " L "}

// WriteMPS writes the model in the free MPS format.
func (f *File) WriteMPS(w io.Writer) error {
	m := f.model
	t := newTextWriter(w)
	for _, line := range f.comment {
		t.put("* ", line, "\n")
	}
	t.put("NAME labroute\nROWS\n N objective\n")
	for row, name := range m.RowNames {
		relation, _ := f.relationOf(row)
		t.put(mpsRelations[relation], name, "\n")
	}
	t.put("COLUMNS\n")
	f.putColumns(t)
	t.put("RHS\n")
	for row, name := range m.RowNames {
		if _, side := f.relationOf(row); side != 0 {
			t.put("    rhs ", name, " ", formatNumber(side), "\n")
		}
	}
	t.put("BOUNDS\n")
	for column, name := range m.ColNames {
		if lower := m.ColLower[column]; lower != 0 {
			t.put(" LO bound ", name, " ", formatNumber(lower), "\n")
		}
		if upper := m.ColUpper[column]; !math.IsInf(upper, 1) {
			t.put(" UP bound ", name, " ", formatNumber(upper), "\n")
		}
	}
	t.put("ENDATA\n")
	return t.Flush()
}

// putColumns writes the matrix by column. The last column is continuous, which
// closes any run of integer ones.
func (f *File) putColumns(t textWriter) {
	type entry struct {
		row   int
		value float64
	}
	m := f.model
	entries := make([][]entry, len(m.Cost))
	for row := range m.RowNames {
		columns, values := m.Rows.Vector(row)
		for at, column := range columns {
			entries[column] = append(entries[column], entry{row, values[at]})
		}
	}
	markedType := highs.Continuous
	for column, name := range m.ColNames {
		if m.Types[column] != markedType {
			markedType = m.Types[column]
			marker := "'INTEND'"
			if markedType == highs.Integer {
				marker = "'INTORG'"
			}
			t.put("    marker 'MARKER' ", marker, "\n")
		}
		if m.Cost[column] != 0 || len(entries[column]) == 0 {
			t.put("    ", name, " objective ", formatNumber(m.Cost[column]), "\n")
		}
		for _, e := range entries[column] {
			t.put("    ", name, " ", m.RowNames[e.row], " ", formatNumber(e.value), "\n")
		}
	}
}

package highs

import (
	"errors"
	"fmt"
	"math"
	"unsafe"
)

// VarType says which values a column may take.
type VarType int32

// The types of column.
const (
	Continuous VarType = 0
	Integer    VarType = 1
)

// Sparse is a list of sparse vectors, each a row or each a column. Vector k has
// the entries from Start[k] up to Start[k+1], and the last has all the rest. No
// vector may name an index twice.
type Sparse struct {
	Start []int32
	Index []int32
	Value []float64
}

// Begin starts a new, empty vector.
func (m *Sparse) Begin() { m.Start = append(m.Start, int32(len(m.Index))) }

// Add appends an entry to the last vector.
func (m *Sparse) Add(index int32, value float64) {
	m.Index = append(m.Index, index)
	m.Value = append(m.Value, value)
}

// Vector returns the entries of vector k, without copying them.
func (m *Sparse) Vector(k int) ([]int32, []float64) {
	end := len(m.Index)
	if k+1 < len(m.Start) {
		end = int(m.Start[k+1])
	}
	return m.Index[m.Start[k]:end], m.Value[m.Start[k]:end]
}

// hasVectors reports whether m is n well-formed vectors. With no entries, Start may
// be left empty.
func (m *Sparse) hasVectors(n int) bool {
	if len(m.Index) != len(m.Value) || len(m.Index) > math.MaxInt32 {
		return false
	}
	if len(m.Start) == 0 {
		return len(m.Index) == 0
	}
	last := int32(0)
	for _, start := range m.Start {
		if start < last {
			return false
		}
		last = start
	}
	return len(m.Start) == n && m.Start[0] == 0 && int(last) <= len(m.Index)
}

// Model is an LP or a MIP: minimise Offset + Cost·x, with x between ColLower
// and ColUpper and Rows·x between RowLower and RowUpper. An absent bound is ±Inf.
type Model struct {
	Offset                   float64
	Cost, ColLower, ColUpper []float64
	// Types is empty for an LP.
	Types              []VarType
	RowLower, RowUpper []float64
	Rows               Sparse
	// ColNames and RowNames are for writing the model to a file. They may be
	// empty, and HiGHS is not given them.
	ColNames, RowNames []string
}

// errShape stops a call that would let HiGHS run past the end of a slice.
var errShape = errors.New("the slices do not fit each other or the model")

// Pass replaces the solver's model with a copy of m.
func (s *Solver) Pass(m *Model) error {
	cols := len(m.Cost)
	rows := len(m.RowLower)
	colsFit := len(m.ColLower) == cols && len(m.ColUpper) == cols && emptyOrOfLength(m.Types, cols)
	rowsFit := len(m.RowUpper) == rows && m.Rows.hasVectors(rows)
	if !colsFit || !rowsFit {
		return shapeError("pass the model")
	}
	const (
		rowwise  = 2
		minimise = 1
	)
	status := s.lib.passMip(s.h, int32(cols), int32(rows), int32(len(m.Rows.Index)), rowwise, minimise, m.Offset,
		cArray(m.Cost), cArray(m.ColLower), cArray(m.ColUpper), cArray(m.RowLower), cArray(m.RowUpper),
		cArray(m.Rows.Start), cArray(m.Rows.Index), cArray(m.Rows.Value), cArray(m.Types))
	return check("pass the model", status)
}

// NumCols returns the number of columns in the model.
func (s *Solver) NumCols() int { return int(s.lib.numCol(s.h)) }

// NumRows returns the number of rows in the model.
func (s *Solver) NumRows() int { return int(s.lib.numRow(s.h)) }

// cArray returns a slice as C takes it: a pointer to its first element, or NULL
// if it is empty.
func cArray[T any](values []T) *T {
	if len(values) == 0 {
		return nil
	}
	return unsafe.SliceData(values)
}

func emptyOrOfLength[T any](values []T, n int) bool { return len(values) == 0 || len(values) == n }

func shapeError(action string) error { return fmt.Errorf("HiGHS could not %s: %w", action, errShape) }

// callFailed is the status of a call that failed. A warning is positive.
const callFailed int32 = -1

// check turns a call's status into an error. A warning is not one.
func check(action string, status int32) error {
	if status < 0 {
		return fmt.Errorf("HiGHS could not %s", action)
	}
	return nil
}

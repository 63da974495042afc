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

// Reset empties the list and keeps its memory.
func (m *Sparse) Reset() {
	m.Start = m.Start[:0]
	m.Index = m.Index[:0]
	m.Value = m.Value[:0]
}

// holds reports whether m is n well-formed vectors. With no entries, Start may
// be left empty.
func (m *Sparse) holds(n int) bool {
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
	// ColNames and RowNames may be empty.
	ColNames, RowNames []string
}

// errShape stops a call that would let HiGHS run past the end of a slice.
var errShape = errors.New("the slices do not fit each other or the model")

// Pass replaces the solver's model with a copy of m.
func (s *Solver) Pass(m *Model) error {
	cols := len(m.Cost)
	rows := len(m.RowLower)
	if len(m.ColLower) != cols || len(m.ColUpper) != cols || len(m.RowUpper) != rows || !m.Rows.holds(rows) ||
		!noneOr(m.Types, cols) || !noneOr(m.ColNames, cols) || !noneOr(m.RowNames, rows) {
		return misshapen("pass the model")
	}
	const rowwise, minimise = 2, 1
	status := s.lib.passMip(s.h, int32(cols), int32(rows), int32(len(m.Rows.Index)), rowwise, minimise, m.Offset,
		first(m.Cost), first(m.ColLower), first(m.ColUpper), first(m.RowLower), first(m.RowUpper),
		first(m.Rows.Start), first(m.Rows.Index), first(m.Rows.Value), first(m.Types))
	if err := check("pass the model", status); err != nil {
		return err
	}
	for at, name := range m.ColNames {
		if err := check("name a column", s.lib.passColName(s.h, int32(at), name)); err != nil {
			return err
		}
	}
	for at, name := range m.RowNames {
		if err := check("name a row", s.lib.passRowName(s.h, int32(at), name)); err != nil {
			return err
		}
	}
	return nil
}

// Read replaces the solver's model with that of an .lp or .mps file.
func (s *Solver) Read(path string) error { return check("read "+path, s.lib.readModel(s.h, path)) }

// Write writes the model to a file, as .lp or .mps by its extension.
func (s *Solver) Write(path string) error { return check("write "+path, s.lib.writeModel(s.h, path)) }

// NumCols returns the number of columns in the model.
func (s *Solver) NumCols() int { return int(s.lib.numCol(s.h)) }

// NumRows returns the number of rows in the model.
func (s *Solver) NumRows() int { return int(s.lib.numRow(s.h)) }

// first returns a slice as C takes it: NULL if it is empty.
func first[T any](values []T) *T {
	if len(values) == 0 {
		return nil
	}
	return unsafe.SliceData(values)
}

func noneOr[T any](values []T, n int) bool { return len(values) == 0 || len(values) == n }

func misshapen(action string) error { return fmt.Errorf("HiGHS could not %s: %w", action, errShape) }

// check turns a call's status into an error. A warning is not one.
func check(action string, status int32) error {
	if status < 0 {
		return fmt.Errorf("HiGHS could not %s", action)
	}
	return nil
}

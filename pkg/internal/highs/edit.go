package highs

// Every edit here keeps as much of the basis as it can, so that the next Run of
// an LP is warm, and drops the solution and any MIP start. A set lists indices
// in rising order, each once. An empty edit does nothing.

// AddCols appends continuous columns. They join the basis as nonbasic.
func (s *Solver) AddCols(cost, lower, upper []float64, cols Sparse) error {
	n := len(cost)
	if len(lower) != n || len(upper) != n || !cols.hasVectors(n) {
		return shapeError("add columns")
	}
	status := s.lib.addCols(s.h, int32(n), cArray(cost), cArray(lower), cArray(upper),
		int32(len(cols.Index)), cArray(cols.Start), cArray(cols.Index), cArray(cols.Value))
	return check("add columns", status)
}

// AddRows appends rows. They join the basis as basic. Rows that have no entries
// yet may be given as a zero Sparse.
func (s *Solver) AddRows(lower, upper []float64, rows Sparse) error {
	n := len(lower)
	if len(upper) != n || !rows.hasVectors(n) {
		return shapeError("add rows")
	}
	status := s.lib.addRows(s.h, int32(n), cArray(lower), cArray(upper),
		int32(len(rows.Index)), cArray(rows.Start), cArray(rows.Index), cArray(rows.Value))
	return check("add rows", status)
}

// DeleteCols removes a set of columns. The rest keep their order and are
// numbered afresh. Removing a basic column loses the basis.
func (s *Solver) DeleteCols(set []int32) error {
	if len(set) == 0 {
		return nil
	}
	return check("delete columns", s.lib.deleteCols(s.h, int32(len(set)), cArray(set)))
}

// DeleteRows removes a set of rows. The rest keep their order and are numbered
// afresh. Removing a nonbasic row loses the basis.
func (s *Solver) DeleteRows(set []int32) error {
	if len(set) == 0 {
		return nil
	}
	return check("delete rows", s.lib.deleteRows(s.h, int32(len(set)), cArray(set)))
}

// SetColBounds changes the bounds of a set of columns.
func (s *Solver) SetColBounds(set []int32, lower, upper []float64) error {
	const action = "change column bounds"
	if len(lower) != len(set) || len(upper) != len(set) {
		return shapeError(action)
	}
	if len(set) == 0 {
		return nil
	}
	return check(action, s.lib.colBoundsBySet(s.h, int32(len(set)), cArray(set), cArray(lower), cArray(upper)))
}

// SetColBoundsFrom changes the bounds of len(lower) columns, starting at from.
func (s *Solver) SetColBoundsFrom(from int, lower, upper []float64) error {
	const action = "change column bounds"
	if len(lower) != len(upper) {
		return shapeError(action)
	}
	if len(lower) == 0 {
		return nil
	}
	last := from + len(lower) - 1
	return check(action, s.lib.colBoundsByRange(s.h, int32(from), int32(last), cArray(lower), cArray(upper)))
}

// SetCostsFrom changes the costs of len(cost) columns, starting at from.
func (s *Solver) SetCostsFrom(from int, cost []float64) error {
	if len(cost) == 0 {
		return nil
	}
	last := from + len(cost) - 1
	return check("change costs", s.lib.costsByRange(s.h, int32(from), int32(last), cArray(cost)))
}

package highs

// Every edit here keeps as much of the basis as it can, so that the next Run of
// an LP is warm, and drops the solution and any MIP start. A set lists indices
// in rising order, each once. An empty edit does nothing.

// AddCols appends continuous columns. They join the basis as nonbasic.
func (s *Solver) AddCols(cost, lower, upper []float64, cols Sparse) error {
	n := len(cost)
	if len(lower) != n || len(upper) != n || !cols.holds(n) {
		return misshapen("add columns")
	}
	return check("add columns", s.lib.addCols(s.h, int32(n), first(cost), first(lower), first(upper),
		int32(len(cols.Index)), first(cols.Start), first(cols.Index), first(cols.Value)))
}

// AddRows appends rows. They join the basis as basic. Rows that have no entries
// yet may be given as a zero Sparse.
func (s *Solver) AddRows(lower, upper []float64, rows Sparse) error {
	n := len(lower)
	if len(upper) != n || !rows.holds(n) {
		return misshapen("add rows")
	}
	return check("add rows", s.lib.addRows(s.h, int32(n), first(lower), first(upper),
		int32(len(rows.Index)), first(rows.Start), first(rows.Index), first(rows.Value)))
}

// DeleteCols removes a set of columns. The rest keep their order and are
// numbered afresh. Removing a basic column loses the basis.
func (s *Solver) DeleteCols(set []int32) error {
	if len(set) == 0 {
		return nil
	}
	return check("delete columns", s.lib.deleteCols(s.h, int32(len(set)), first(set)))
}

// DeleteRows removes a set of rows. The rest keep their order and are numbered
// afresh. Removing a nonbasic row loses the basis.
func (s *Solver) DeleteRows(set []int32) error {
	if len(set) == 0 {
		return nil
	}
	return check("delete rows", s.lib.deleteRows(s.h, int32(len(set)), first(set)))
}

// SetColBounds changes the bounds of a set of columns.
func (s *Solver) SetColBounds(set []int32, lower, upper []float64) error {
	return edit("change column bounds", len(set), len(lower), len(upper), func() int32 {
		return s.lib.colBoundsBySet(s.h, int32(len(set)), first(set), first(lower), first(upper))
	})
}

// SetColBoundsFrom changes the bounds of len(lower) columns, starting at from.
func (s *Solver) SetColBoundsFrom(from int, lower, upper []float64) error {
	return edit("change column bounds", len(lower), len(lower), len(upper), func() int32 {
		return s.lib.colBoundsByRange(s.h, int32(from), int32(from+len(lower)-1), first(lower), first(upper))
	})
}

// SetCosts changes the costs of a set of columns.
func (s *Solver) SetCosts(set []int32, cost []float64) error {
	return edit("change costs", len(set), len(cost), len(cost), func() int32 {
		return s.lib.costsBySet(s.h, int32(len(set)), first(set), first(cost))
	})
}

// SetCostsFrom changes the costs of len(cost) columns, starting at from.
func (s *Solver) SetCostsFrom(from int, cost []float64) error {
	return edit("change costs", len(cost), len(cost), len(cost), func() int32 {
		return s.lib.costsByRange(s.h, int32(from), int32(from+len(cost)-1), first(cost))
	})
}

// SetRowBounds changes the bounds of a set of rows.
func (s *Solver) SetRowBounds(set []int32, lower, upper []float64) error {
	return edit("change row bounds", len(set), len(lower), len(upper), func() int32 {
		return s.lib.rowBoundsBySet(s.h, int32(len(set)), first(set), first(lower), first(upper))
	})
}

// SetRowBoundsFrom changes the bounds of len(lower) rows, starting at from.
func (s *Solver) SetRowBoundsFrom(from int, lower, upper []float64) error {
	s.set = s.set[:0] // HiGHS 1.10 has no call for a range of rows
	for k := range lower {
		s.set = append(s.set, int32(from+k))
	}
	return s.SetRowBounds(s.set, lower, upper)
}

// SetTypes changes the integrality of a set of columns. The model is a MIP
// while any column is Integer.
func (s *Solver) SetTypes(set []int32, types []VarType) error {
	return edit("change integrality", len(set), len(types), len(types), func() int32 {
		return s.lib.integralityBySet(s.h, int32(len(set)), first(set), first(types))
	})
}

// SetTypesFrom changes the integrality of len(types) columns, starting at from.
func (s *Solver) SetTypesFrom(from int, types []VarType) error {
	return edit("change integrality", len(types), len(types), len(types), func() int32 {
		return s.lib.integralityByRange(s.h, int32(from), int32(from+len(types)-1), first(types))
	})
}

// edit makes a call that changes n things, from slices of lengths a and b.
func edit(action string, n, a, b int, call func() int32) error {
	if a != n || b != n {
		return misshapen(action)
	}
	if n == 0 {
		return nil
	}
	return check(action, call())
}

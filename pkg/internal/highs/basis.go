package highs

import "errors"

// BasisStatus is the place of a column or row in a simplex basis.
type BasisStatus int32

// The places in a basis.
const (
	AtLower BasisStatus = iota
	Basic
	AtUpper
	AtZero   // nonbasic and free
	Nonbasic // at a bound of HiGHS's choosing
)

// Basis copies the basis that the latest Run of an LP ended with. The slices
// have exactly one place for each column and each row.
func (s *Solver) Basis(cols, rows []BasisStatus) error {
	if len(cols) != s.NumCols() || len(rows) != s.NumRows() {
		return shapeError("give the basis")
	}
	if s.info("basis_validity") == 0 {
		return errors.New("HiGHS has no basis")
	}
	return check("give the basis", s.lib.getBasis(s.h, cArray(cols), cArray(rows)))
}

// SetBasis makes the next Run of an LP start from a basis. HiGHS completes one
// that is singular or has the wrong number of basic places.
func (s *Solver) SetBasis(cols, rows []BasisStatus) error {
	if len(cols) != s.NumCols() || len(rows) != s.NumRows() {
		return shapeError("take the basis")
	}
	return check("take the basis", s.lib.setBasis(s.h, cArray(cols), cArray(rows)))
}

package highs

import (
	"fmt"
	"math"
	"time"
)

// Solver holds one model, its options and its latest result. A process may have
// several, but no Solver is safe for concurrent use.
type Solver struct {
	lib       *Library
	h         handle
	callbacks Callbacks
	// cols is the number of columns, kept for callbacks, which may not call HiGHS.
	cols int
	// panicked is what a callback panicked with during the current run.
	panicked any
}

// NewSolver returns a solver with an empty model. It is silent and uses one
// thread; every other option has HiGHS's default. The caller must Close it.
func (l *Library) NewSolver() *Solver {
	s := &Solver{lib: l, h: l.create()}
	l.setBool(s.h, "output_flag", 0)
	// HiGHS keeps a pool of workers for each calling thread, and a goroutine
	// moves between threads. With one thread the pool is empty, and callbacks
	// come on the caller's own.
	l.setInt(s.h, "threads", 1)
	return s
}

// Close frees the solver, which must not be used again. It may be called twice.
func (s *Solver) Close() {
	if s.h != 0 {
		solversByHandle.Delete(s.h)
		s.lib.destroy(s.h)
		s.h = 0
	}
}

// Options maps the names of HiGHS's options to values. Each is a bool, an int,
// a float64 or a string, as the option demands.
type Options map[string]any

// SetOptions sets options. An unknown name or a bad value is an error.
func (s *Solver) SetOptions(options Options) error {
	for name, value := range options {
		if err := s.setOption(name, value); err != nil {
			return err
		}
	}
	return nil
}

func (s *Solver) setOption(name string, value any) error {
	status := callFailed
	switch v := value.(type) {
	case bool:
		flag := int32(0)
		if v {
			flag = 1
		}
		status = s.lib.setBool(s.h, name, flag)
	case int:
		if v == int(int32(v)) {
			status = s.lib.setInt(s.h, name, int32(v))
		}
	case float64:
		status = s.lib.setDouble(s.h, name, v)
	case string:
		status = s.lib.setString(s.h, name, v)
	}
	if status < 0 {
		return fmt.Errorf("HiGHS refused the option %s = %v (%T)", name, value, value)
	}
	return nil
}

// SetTimeLimit limits each later Run. The limit is soft: HiGHS looks at the
// clock only between steps, and on a large MIP a step can take minutes.
func (s *Solver) SetTimeLimit(limit time.Duration) {
	s.lib.setDouble(s.h, "time_limit", max(0, limit.Seconds()))
}

// SetStart gives the next Run of a MIP a value for every column to start from.
// Call it last: any edit drops the start. HiGHS ignores an unusable one without
// an error; one that it takes reaches Callbacks.Improved before any other.
func (s *Solver) SetStart(values []float64) error {
	if len(values) != s.NumCols() {
		return shapeError("take the start")
	}
	return check("take the start", s.lib.setSolution(s.h, cArray(values), nil, nil, nil))
}

// Run solves the model. Infeasibility, a limit and an interrupt are statuses,
// not errors.
func (s *Solver) Run() (Status, error) {
	s.cols = s.NumCols()
	s.lib.zeroClocks(s.h) // Otherwise the time limit would count earlier runs.
	result := s.lib.run(s.h)
	if p := s.panicked; p != nil {
		s.panicked = nil
		panic(p)
	}
	status := s.status()
	if result < 0 || status == MemoryLimit {
		return status, fmt.Errorf("HiGHS could not solve the model: %v", status)
	}
	return status, nil
}

// ClearSolver forgets the solution and the basis, and keeps the model and the
// options.
func (s *Solver) ClearSolver() error { return check("clear the solver", s.lib.clearSolver(s.h)) }

// status returns how the latest Run ended.
func (s *Solver) status() Status { return Status(s.lib.modelStatus(s.h)) }

// Objective returns the objective of the latest solution, offset included.
func (s *Solver) Objective() float64 { return s.lib.objective(s.h) }

// DualBound returns the lower bound that the latest Run of a MIP proved, or
// -Inf. It means nothing after an LP.
func (s *Solver) DualBound() float64 {
	var bound float64
	if s.lib.doubleInfo(s.h, "mip_dual_bound", &bound) != 0 {
		return math.Inf(-1)
	}
	return bound
}

// These are values of primal_solution_status and dual_solution_status.
const (
	noSolution       = 0
	feasibleSolution = 2
)

// HasSolution reports whether the latest Run left a feasible solution.
func (s *Solver) HasSolution() bool {
	return s.info("primal_solution_status") == feasibleSolution
}

// info returns an integer fact about the latest Run, or 0 if there is none.
func (s *Solver) info(name string) int {
	var value int32
	if s.lib.intInfo(s.h, name, &value) != 0 {
		return 0
	}
	return int(value)
}

// Solution copies the latest solution into the caller's slices. Each is nil, or
// has exactly one place for each column or row. A column's reduced cost is its
// cost less Σ rowDual × entry. It is an error to ask for what the latest Run
// did not leave, such as duals of a MIP, or to ask after an edit.
func (s *Solver) Solution(colValues, reducedCosts, rowValues, rowDuals []float64) error {
	cols, rows := s.NumCols(), s.NumRows()
	colsFit := emptyOrOfLength(colValues, cols) && emptyOrOfLength(reducedCosts, cols)
	rowsFit := emptyOrOfLength(rowValues, rows) && emptyOrOfLength(rowDuals, rows)
	if !colsFit || !rowsFit {
		return shapeError("give the solution")
	}
	lacksPrimal := len(colValues)+len(rowValues) > 0 && s.info("primal_solution_status") == noSolution
	lacksDual := len(reducedCosts)+len(rowDuals) > 0 && s.info("dual_solution_status") == noSolution
	if lacksPrimal || lacksDual {
		return fmt.Errorf("HiGHS has no such solution: %v", s.status())
	}
	status := s.lib.getSolution(s.h, cArray(colValues), cArray(reducedCosts), cArray(rowValues), cArray(rowDuals))
	return check("give the solution", status)
}

package highs_test

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
)

func TestMain(m *testing.M) { highstest.Main(m) }

var inf = math.Inf(1)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSolver(t *testing.T, m *highs.Model) *highs.Solver {
	t.Helper()
	s := highstest.Library(t).NewSolver()
	t.Cleanup(s.Close)
	if m != nil {
		must(t, s.Pass(m))
	}
	return s
}

func wantStatus(t *testing.T, s *highs.Solver, want highs.Status) {
	t.Helper()
	if status, err := s.Run(); err != nil || status != want {
		t.Fatalf("Run = %v, %v; want %v", status, err, want)
	}
}

func wantOptimum(t *testing.T, s *highs.Solver, want float64) {
	t.Helper()
	wantStatus(t, s, highs.Optimal)
	wantValues(t, "objective", []float64{s.Objective()}, want)
}

func wantValues(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

// triangle covers three rows with the three pairs of them, at 2 a pair. The LP
// takes half of each for 3, with duals of 1. The MIP needs two pairs, for 4.
func triangle() *highs.Model {
	return &highs.Model{
		Cost:     []float64{2, 2, 2},
		ColLower: []float64{0, 0, 0},
		ColUpper: []float64{inf, inf, inf},
		RowLower: []float64{1, 1, 1},
		RowUpper: []float64{inf, inf, inf},
		Rows: highs.Sparse{
			Start: []int32{0, 2, 4},
			Index: []int32{0, 1, 1, 2, 0, 2},
			Value: []float64{1, 1, 1, 1, 1, 1},
		},
	}
}

// knapsack is a MIP that needs branching, in which taking nothing is feasible.
func knapsack() *highs.Model {
	random := rand.New(rand.NewPCG(1, 2))
	m := &highs.Model{Offset: 1000}
	for range 20 {
		m.Cost = append(m.Cost, -10-10*random.Float64())
		m.Types = append(m.Types, highs.Integer)
		m.ColLower = append(m.ColLower, 0)
		m.ColUpper = append(m.ColUpper, 1)
	}
	for range 4 {
		m.Rows.Begin()
		for col := range int32(20) {
			m.Rows.Add(col, 1+9*random.Float64())
		}
		m.RowLower = append(m.RowLower, -inf)
		m.RowUpper = append(m.RowUpper, 50)
	}
	return m
}

func TestColumnGeneration(t *testing.T) {
	s := newSolver(t, nil)
	must(t, s.AddRows([]float64{1, 1, 1}, []float64{inf, inf, inf}, highs.Sparse{}))
	m := triangle() // its transpose is a triangle too
	must(t, s.AddCols(m.Cost, m.ColLower, m.ColUpper, m.Rows))
	wantOptimum(t, s, 3)

	// All three rows for 5: a reduced cost of 5 - 3.
	all := highs.Sparse{Start: []int32{0}, Index: []int32{0, 1, 2}, Value: []float64{1, 1, 1}}
	must(t, s.AddCols([]float64{5}, []float64{0}, []float64{inf}, all))
	values := make([]float64, 4)
	reduced := make([]float64, 4)
	activity := make([]float64, 3)
	duals := make([]float64, 3)
	if s.Solution(values, nil, nil, nil) == nil {
		t.Error("a solution outlived an edit")
	}
	if iterates(t, s, 3) {
		t.Error("the simplex method iterated from an optimal basis")
	}
	must(t, s.Solution(values, reduced, activity, duals))
	wantValues(t, "values", values, .5, .5, .5, 0)
	wantValues(t, "reduced costs", reduced, 0, 0, 0, 2)
	wantValues(t, "row values", activity, 1, 1, 1)
	wantValues(t, "duals", duals, 1, 1, 1)

	must(t, s.SetCostsFrom(3, []float64{2.5}))
	wantOptimum(t, s, 2.5)
	must(t, s.SetColBounds([]int32{3}, []float64{0}, []float64{.5}))
	wantOptimum(t, s, 1.25+1.5)
	must(t, s.DeleteCols([]int32{3}))
	wantOptimum(t, s, 3)
	must(t, s.SetCostsFrom(1, []float64{3, 3}))
	wantOptimum(t, s, 4)
	must(t, s.SetColBoundsFrom(1, []float64{0, 0}, []float64{0, 0}))
	wantStatus(t, s, highs.Infeasible)
	must(t, s.DeleteRows([]int32{2})) // the row that column 0 misses
	wantOptimum(t, s, 2)
	firstColumn := highs.Sparse{Start: []int32{0}, Index: []int32{0}, Value: []float64{1}}
	must(t, s.AddRows([]float64{3}, []float64{inf}, firstColumn))
	wantOptimum(t, s, 6)
}

func TestAMIPHasABoundAndNoDuals(t *testing.T) {
	m := triangle()
	m.Types = []highs.VarType{highs.Integer, highs.Integer, highs.Integer}
	s := newSolver(t, m)
	wantOptimum(t, s, 4)
	wantValues(t, "dual bound", []float64{s.DualBound()}, 4)
	if s.Solution(nil, nil, nil, make([]float64, 3)) == nil {
		t.Error("a MIP gave duals")
	}
}

// iterates solves an LP to its optimum, and reports whether HiGHS's log counts any
// simplex iterations.
func iterates(t *testing.T, s *highs.Solver, optimum float64) bool {
	t.Helper()
	var log strings.Builder
	must(t, s.SetCallbacks(highs.Callbacks{Log: func(text string) { log.WriteString(text) }}))
	wantOptimum(t, s, optimum)
	must(t, s.SetCallbacks(highs.Callbacks{}))
	return regexp.MustCompile(`Simplex +iterations: [1-9]`).MatchString(log.String())
}

func TestBasisMovesBetweenSolvers(t *testing.T) {
	a := newSolver(t, triangle())
	b := newSolver(t, triangle())
	cols := make([]highs.BasisStatus, 3)
	rows := make([]highs.BasisStatus, 3)
	if a.Basis(cols, rows) == nil {
		t.Error("a basis before any run")
	}
	wantOptimum(t, a, 3)
	must(t, a.Basis(cols, rows))
	if slices.Contains(rows, highs.Basic) || slices.Contains(cols, highs.AtLower) {
		t.Fatalf("basis %v %v, want every column basic", cols, rows)
	}
	must(t, b.SetOptions(highs.Options{"presolve": "off"}))
	must(t, b.SetBasis(cols, rows))
	if iterates(t, b, 3) {
		t.Error("the simplex method iterated from the basis that it was given")
	}
	must(t, b.ClearSolver())
	if !iterates(t, b, 3) {
		t.Error("the basis outlived ClearSolver")
	}
}

func TestStartAndCallbacks(t *testing.T) {
	m := knapsack()
	s := newSolver(t, m)
	var objectives, bounds []float64
	var log strings.Builder
	must(t, s.SetCallbacks(highs.Callbacks{
		Improved: func(objective float64, values []float64) {
			sum := m.Offset
			for col, value := range values {
				sum += m.Cost[col] * value
			}
			if math.Abs(sum-objective) > 1e-6 {
				t.Errorf("values cost %v, objective %v", sum, objective)
			}
			objectives = append(objectives, objective)
		},
		Bound: func(bound float64) { bounds = append(bounds, bound) },
		Log:   func(text string) { log.WriteString(text) },
	}))
	must(t, s.SetOptions(highs.Options{"mip_rel_gap": 0.0, "random_seed": 3, "mip_detect_symmetry": false}))
	start := make([]float64, 20)
	start[7] = 1
	must(t, s.SetStart(start))
	wantStatus(t, s, highs.Optimal)
	wantValues(t, "first solution", objectives[:1], m.Offset+m.Cost[7])
	wantValues(t, "last solution", objectives[len(objectives)-1:], s.Objective())
	if best := slices.Max(bounds); best > s.Objective()+1e-6 || best < s.Objective()-20 {
		t.Errorf("best bound %v for an optimum of %v", best, s.Objective())
	}
	if !strings.Contains(log.String(), "Optimal") || !s.HasSolution() {
		t.Errorf("no solution, or no word of it in the log:\n%s", &log)
	}
}

func TestInterruptAndTimeLimit(t *testing.T) {
	lp := knapsack()
	lp.Types = nil
	for _, m := range []*highs.Model{knapsack(), lp} {
		s := newSolver(t, m)
		stop := true
		must(t, s.SetCallbacks(highs.Callbacks{Interrupt: func() bool { return stop }}))
		wantStatus(t, s, highs.Interrupted)
		stop = false
		s.SetTimeLimit(-time.Second)
		wantStatus(t, s, highs.TimeLimit)
		s.SetTimeLimit(time.Hour)
		wantStatus(t, s, highs.Optimal)
	}
}

func TestPanicInCallbackReachesCaller(t *testing.T) {
	s := newSolver(t, knapsack())
	must(t, s.SetCallbacks(highs.Callbacks{Improved: func(float64, []float64) { panic("boom") }}))
	defer func() {
		if got := recover(); got != "boom" {
			t.Errorf("recovered %v", got)
		}
	}()
	_, _ = s.Run()
}

func TestBadCallsAreErrors(t *testing.T) {
	s := newSolver(t, triangle())
	wantOptimum(t, s, 3)
	one := []float64{1}
	short := triangle()
	short.ColUpper = one
	inRowNine := highs.Sparse{Start: []int32{0}, Index: []int32{9}, Value: one}
	for name, err := range map[string]error{
		"short bounds":       s.Pass(short),
		"short start":        s.SetStart(one),
		"short result":       s.Solution(one, nil, nil, nil),
		"short basis":        s.SetBasis(nil, nil),
		"short set bounds":   s.SetColBounds([]int32{0, 1}, one, one),
		"short range bounds": s.SetColBoundsFrom(0, one, nil),
		"start past end":     s.AddCols(one, one, one, highs.Sparse{Start: []int32{4}}),
		"no such row":        s.AddCols(one, one, one, inRowNine),
		"no such column":     s.DeleteCols([]int32{7}),
		"unsorted set":       s.DeleteCols([]int32{1, 0}),
		"range past end":     s.SetCostsFrom(3, one),
		"unknown option":     s.SetOptions(highs.Options{"no_such_option": 1}),
		"wrong type":         s.SetOptions(highs.Options{"presolve": 1.5}),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

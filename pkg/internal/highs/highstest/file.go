package highstest

import (
	"fmt"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/labroute/labroute/pkg/internal/highs"
)

// FileResult is what HiGHS makes of a model file.
type FileResult struct {
	Status    highs.Status
	Objective float64
	Rows      int
	Cols      int
}

// SolveFile has HiGHS read an .lp or .mps file and solve it. The product never
// reads a model from a file, so the calls for that are bound here and not in
// package highs.
func SolveFile(t testing.TB, path string, options highs.Options) (FileResult, error) {
	t.Helper()
	Library(t) // This fails the test unless the library can be loaded.
	library, err := purego.Dlopen(located.Library, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	if err != nil {
		return FileResult{}, err
	}
	var (
		create    func() uintptr
		destroy   func(solver uintptr)
		setOption func(solver uintptr, name, value string) int32
		read      func(solver uintptr, path string) int32
		run       func(solver uintptr) int32
		status    func(solver uintptr) int32
		objective func(solver uintptr) float64
		rows      func(solver uintptr) int32
		cols      func(solver uintptr) int32
	)
	purego.RegisterLibFunc(&create, library, "Highs_create")
	purego.RegisterLibFunc(&destroy, library, "Highs_destroy")
	purego.RegisterLibFunc(&setOption, library, "Highs_setStringOptionValue") // It parses a value of any type.
	purego.RegisterLibFunc(&read, library, "Highs_readModel")
	purego.RegisterLibFunc(&run, library, "Highs_run")
	purego.RegisterLibFunc(&status, library, "Highs_getModelStatus")
	purego.RegisterLibFunc(&objective, library, "Highs_getObjectiveValue")
	purego.RegisterLibFunc(&rows, library, "Highs_getNumRow")
	purego.RegisterLibFunc(&cols, library, "Highs_getNumCol")

	solver := create()
	defer destroy(solver)
	setOption(solver, "output_flag", "false")
	setOption(solver, "threads", "1")
	for name, value := range options {
		if setOption(solver, name, fmt.Sprint(value)) < 0 {
			return FileResult{}, fmt.Errorf("HiGHS refused the option %s = %v", name, value)
		}
	}
	if read(solver, path) < 0 {
		return FileResult{}, fmt.Errorf("HiGHS could not read %s", path)
	}
	if run(solver) < 0 {
		return FileResult{}, fmt.Errorf("HiGHS could not solve %s", path)
	}
	return FileResult{
		Status:    highs.Status(status(solver)),
		Objective: objective(solver),
		Rows:      int(rows(solver)),
		Cols:      int(cols(solver)),
	}, nil
}

package mip

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

func TestHiGHSReadsFilesBack(t *testing.T) {
	eachSeed(t, 40, func(t *testing.T, seed uint64) {
		p := anyProblem(t, seed, 1+int(seed%4))
		wantReadBack(t, p, Working)
		p = modeltest.Compile(t, publishable(seed, int(seed%4)))
		if modeltest.BruteForce(p).Unassigned == 0 {
			wantReadBack(t, p, Published)
		}
	})
}

// Solve cuts off invalid points as it meets them, which would hide a missing row.
// A file has no such help.
func TestRowsAloneGiveTheOptimum(t *testing.T) {
	eachSeed(t, 400, func(t *testing.T, seed uint64) {
		p := anyProblem(t, seed, 3+int(seed%2))
		optimum := modeltest.BruteForce(p)
		s := highstest.Library(t).NewSolver()
		defer s.Close()
		if err := s.Pass(export(t, p, Working, optimum).model); err != nil {
			t.Fatal(err)
		}
		if err := s.SetOptions(highsOptions); err != nil {
			t.Fatal(err)
		}
		status, err := s.Run()
		if err != nil {
			t.Fatal(err)
		}
		wantOptimum(t, status, s.Objective(), optimum.Cost)
	})
}

func export(t *testing.T, p *model.Problem, form Form, optimum model.Rank) *File {
	t.Helper()
	e := Export{Form: form, Numbers: []int{1, 2, 4, 8, 16}, Unassigned: optimum.Unassigned, MemoryLimit: 1 << 30}
	file, err := NewFile(t.Context(), p, e)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// wantOptimum lets HiGHS's tolerances make an optimum look a little cheaper than
// it is.
func wantOptimum(t *testing.T, status highs.Status, objective, want float64) {
	t.Helper()
	if status != highs.Optimal || objective > want+1e-4 || objective < want-0.01 {
		t.Errorf("%v with the objective %v, want %v", status, objective, want)
	}
}

func wantReadBack(t *testing.T, p *model.Problem, form Form) {
	t.Helper()
	optimum := modeltest.BruteForce(p)
	file := export(t, p, form, optimum)
	names := slices.Sorted(slices.Values(slices.Concat(file.model.RowNames, file.model.ColNames)))
	if len(slices.Compact(names)) != len(file.model.RowLower)+len(file.model.Cost) {
		t.Error("names are missing or repeated")
	}
	for name, write := range map[string]func(io.Writer) error{"m.lp": file.WriteLP, "m.mps": file.WriteMPS} {
		var text bytes.Buffer
		path := filepath.Join(t.TempDir(), name)
		if err := errors.Join(write(&text), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
			t.Fatal(err)
		}
		read, err := highstest.SolveFile(t, path, highsOptions)
		if err != nil {
			t.Fatalf("%v in\n%s", err, &text)
		}
		wantOptimum(t, read.Status, read.Objective, optimum.Cost)
		if read.Rows != len(file.model.RowLower) || read.Cols != len(file.model.Cost) {
			t.Errorf("%s, %s: read %d rows and %d columns", form, name, read.Rows, read.Cols)
		}
	}
}

// Readers add rows to exported files by these names, so the manual lists them all.
func TestEveryNameIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/developer/proofs.md")
	if err != nil {
		t.Fatal(err)
	}
	numbers := regexp.MustCompile(`_(road_k|[kleadt])?[0-9]+|_[kleadt][KLEADT]|(_[ijst])+\b`)
	documented := string(numbers.ReplaceAll(manual, nil))
	names := map[string]bool{}
	for seed := range uint64(200) {
		p := anyProblem(t, seed, 5)
		file := export(t, p, Working, p.Idle().Rank)
		for _, name := range slices.Concat(file.model.RowNames, file.model.ColNames) {
			names[numbers.ReplaceAllString(name, "")] = true
		}
	}
	for name := range names {
		if !strings.Contains(documented, "`"+name+"`") {
			t.Errorf("docs/developer/proofs.md lacks %s", name)
		}
	}
}

package mip

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/daytest"
	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/highs/highstest"
	"github.com/labroute/labroute/pkg/internal/model/modeltest"
)

func TestHiGHSReadsFilesBack(t *testing.T) {
	eachSeed(t, 40, func(t *testing.T, seed uint64) {
		wantReadBack(t, daytest.Random(seed, int(seed%6)), Working)
		if d := publishable(seed, int(seed%4)); modeltest.Optimum(d).Unassigned == 0 {
			wantReadBack(t, d, Published)
		}
	})
}

func wantReadBack(t *testing.T, d *day.Day, form Form) {
	t.Helper()
	optimum := modeltest.Optimum(d)
	e := Export{Form: form, Numbers: []int{1, 2, 4, 8, 16}, Unassigned: optimum.Unassigned, MemoryLimit: 1 << 30}
	file, err := NewFile(t.Context(), modeltest.Compile(t, d), e)
	if err != nil {
		t.Fatal(err)
	}
	names := slices.Sorted(slices.Values(slices.Concat(file.model.RowNames, file.model.ColNames)))
	if len(slices.Compact(names)) != len(file.model.RowLower)+len(file.model.Cost) {
		t.Error("names are missing or repeated")
	}
	for name, write := range map[string]func(io.Writer) error{"m.lp": file.WriteLP, "m.mps": file.WriteMPS} {
		var text bytes.Buffer
		path, s := filepath.Join(t.TempDir(), name), highstest.Library(t).NewSolver()
		for _, err := range []error{write(&text), os.WriteFile(path, text.Bytes(), 0o600), s.Read(path), s.SetOptions(options)} {
			if err != nil {
				t.Fatalf("%v in\n%s", err, &text)
			}
		}
		status, err := s.Run()
		if off := s.Objective() - optimum.Cost; err != nil || status != highs.Optimal || off > 1e-4 || off < -0.01 ||
			s.NumRows() != len(file.model.RowLower) || s.NumCols() != len(file.model.Cost) {
			t.Errorf("%s, %s: %v, %v, objective %v; want %v", form, name, status, err, s.Objective(), optimum.Cost)
		}
		s.Close()
	}
}

package solve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/mip"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/internal/search"
	"github.com/labroute/labroute/pkg/internal/task"
)

// Export writes the MIP of d, in the form o.Form, to a file: CPLEX LP if the
// path ends in .lp, and free MPS if in .mps. It needs no HiGHS. Names carry each
// request's position in the day, from 1, and no text of the day's. Requests
// that no plan could serve are left out.
//
// The model's optimum is the least objective of a plan. The published form
// serves every request. The working form may leave as much weight unassigned as
// a short search does, and a comment at the top says how much that is.
//
// Of the other options only Seed and MemoryLimit apply. An error that is the
// caller's fault is a [day.Faults]. A model that is refused leaves the file
// untouched.
func Export(ctx context.Context, d *day.Day, path string, o Options) error {
	o, err := o.withDefaults()
	if err != nil {
		return err
	}
	var write func(*mip.File, io.Writer) error
	switch strings.ToLower(filepath.Ext(path)) {
	case ".lp":
		write = (*mip.File).WriteLP
	case ".mps":
		write = (*mip.File).WriteMPS
	default:
		return day.Faults{{Place: "export", Message: fmt.Sprintf("%q ends in neither .lp nor .mps", path)}}
	}
	file, err := modelFile(ctx, d, o)
	if err != nil {
		return err
	}
	out, err := os.Create(path)
	if err != nil {
		return fmt.Errorf("export the model: %w", err)
	}
	if err := errors.Join(write(file, out), out.Close()); err != nil {
		return fmt.Errorf("export the model: %w", err)
	}
	return nil
}

func modelFile(ctx context.Context, d *day.Day, o Options) (*mip.File, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	if d.Progress != nil {
		return nil, day.Faults{{Place: "progress", Message: "the MIP of a day under way cannot be exported"}}
	}
	t, err := task.New(d.Scheduled())
	if err != nil {
		return nil, err
	}
	if !mip.Covers(t.Problem) {
		return nil, day.Faults{{Place: "form", Message: "the compact MIP cannot state " + mip.Uncovered}}
	}
	e := mip.Export{Form: mip.Form(o.Form), MemoryLimit: o.MemoryLimit}
	for _, i := range t.Requests {
		e.Numbers = append(e.Numbers, i+1)
	}
	if o.Form == Working {
		e.Unassigned = searchedUnassigned(ctx, t.Problem, o.Seed)
	}
	file, err := mip.NewFile(ctx, t.Problem, e)
	if err != nil && ctx.Err() == nil {
		return nil, day.Faults{{Place: "form", Message: err.Error()}}
	}
	return file, errors.Join(err, ctx.Err())
}

// searchedUnassigned returns the weight that a short, repeatable search leaves
// unassigned.
func searchedUnassigned(ctx context.Context, p *model.Problem, seed uint64) float64 {
	const iterations = 20_000
	s := search.New(p, seed)
	best, _ := s.Build(ctx, nil)
	if best.Unassigned > 0 {
		best = s.Anneal(ctx, best, search.Run{
			Threads:  1,
			Stride:   iterations / 100,
			Heat:     exploring,
			Progress: func(done int64) float64 { return float64(done) / iterations },
		})
	}
	return best.Unassigned
}

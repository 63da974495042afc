package mip

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/labroute/labroute/pkg/internal/highs"
	"github.com/labroute/labroute/pkg/internal/model"
)

// File is a model with names, ready to be written for any solver. Its optimum is
// the least objective of a plan. Building and writing it needs no HiGHS.
type File struct {
	model   *highs.Model
	comment []string
}

// Export says which model a File holds.
type Export struct {
	Form Form
	// Numbers gives each request the number that stands for it in names.
	Numbers []int
	// Unassigned is the most weight that the working form may leave unassigned.
	// Some valid solution must leave no more.
	Unassigned float64
	// MemoryLimit, in bytes, refuses the models that Solve would refuse under it.
	MemoryLimit int64
}

// NewFile states p as a model. The working form is its cost stage, narrowed by
// no incumbent, so that it stays true when a reader adds rows. The errors are
// those of Solve, and ctx's.
func NewFile(ctx context.Context, p *model.Problem, e Export) (*File, error) {
	if !Covers(p) {
		return nil, errUncovered
	}
	in := newParameters(p)
	labels := in.labels(e.Numbers)
	f, err := e.build(ctx, in, labels)
	if err != nil {
		return nil, err
	}
	// Readers differ on a constant in the objective, and agree on a fixed column.
	b := builder{Model: *f.Model, labels: labels, open: len(f.Rows.Index)}
	one := b.column("one", 1, 1, highs.Continuous)
	b.Cost[one] = b.Offset
	b.Offset = 0
	return &File{model: &b.Model, comment: e.comment(in)}, nil
}

func (e Export) build(ctx context.Context, in *parameters, labels []string) (*formulation, error) {
	switch e.Form {
	case Working:
		worst := model.Rank{Shortfall: model.Shortfall{Unassigned: e.Unassigned}, Cost: math.Inf(1)}
		return buildWorking(ctx, newWindows(in), costStage, worst, labels, e.MemoryLimit)
	case Published:
		if err := CheckPublished(in.p); err != nil {
			return nil, err
		}
		return buildPublished(in, labels, e.MemoryLimit)
	default:
		return nil, unknownForm(e.Form)
	}
}

// comment returns the lines at the top of the file.
func (e Export) comment(in *parameters) []string {
	lines := []string{
		"labroute: the replenishment-arc model, " + string(e.Form) + " form. Times are minutes from midnight.",
		"Numbers in names count the day's requests from 1; k1, k2 and so on are kinds of driver.",
	}
	if len(in.p.Labs) > 1 || len(in.ends) > 1 {
		lines = append(lines, "l1, l2 and so on are the day's labs; e1, e2 and so on are the places where tours end.")
	}
	if e.Form == Working {
		lines = append(lines, fmt.Sprintf("Requests of weight up to %v in all may go unassigned.", e.Unassigned))
	}
	return lines
}

// sense returns a row's relation, as 0 for =, 1 for ≥ and 2 for ≤, and its
// right-hand side. No row here has two different finite bounds.
func (f *File) sense(row int) (int, float64) {
	switch lower, upper := f.model.RowLower[row], f.model.RowUpper[row]; {
	case lower == upper:
		return 0, lower
	case math.IsInf(upper, 1):
		return 1, lower
	default:
		return 2, upper
	}
}

// text writes lines, and keeps the first error for Flush.
type text struct{ *bufio.Writer }

func newText(w io.Writer) text { return text{bufio.NewWriterSize(w, 64<<10)} }

func (t text) put(words ...string) {
	for _, word := range words {
		_, _ = t.WriteString(word)
	}
}

// number is the shortest text that reads back as the same value.
func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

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
	var f *formulation
	var err error
	file := &File{comment: []string{
		"labroute: the replenishment-arc model, " + string(e.Form) + " form. Times are minutes from midnight.",
		"Numbers in names count the day's requests from 1; k1, k2 and so on are kinds of driver.",
	}}
	numbers := append([]int{}, e.Numbers...) // never nil
	switch e.Form {
	case Working:
		f, err = buildWorking(ctx, newWindows(p), costStage, model.Rank{Unassigned: e.Unassigned, Cost: math.Inf(1)}, numbers, e.MemoryLimit)
		file.comment = append(file.comment, fmt.Sprintf("Requests of weight up to %v in all may go unassigned.", e.Unassigned))
	case Published:
		if err = CheckPublished(p); err == nil {
			f, err = buildPublished(p, numbers, e.MemoryLimit)
		}
	default:
		err = unknownForm(e.Form)
	}
	if err != nil {
		return nil, err
	}
	// Readers differ on a constant in the objective, and agree on a fixed column.
	b := builder{Model: *f.Model, numbers: numbers, open: len(f.Rows.Index)}
	one := b.column("one", 1, 1, highs.Continuous)
	b.Cost[one], b.Offset = b.Offset, 0
	file.model = &b.Model
	return file, nil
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

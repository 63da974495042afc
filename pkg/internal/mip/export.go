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

// NewFile states p as a model. The working form is its cost stage. It is not
// narrowed by the cost of any known solution, so that it stays true when a reader
// adds rows. The errors are those of Solve, and ctx's.
func NewFile(ctx context.Context, p *model.Problem, e Export) (*File, error) {
	if !Covers(p) {
		return nil, errUncovered
	}
	params := newParameters(p)
	labels := params.labels(e.Numbers)
	f, err := e.build(ctx, params, labels)
	if err != nil {
		return nil, err
	}
	// Solvers disagree on how to read a constant in the objective, so the constant
	// becomes the cost of a column that is fixed at 1.
	b := builder{Model: *f.Model, labels: labels, rowStart: len(f.Rows.Index)}
	one := b.addColumn("one", 1, 1, highs.Continuous)
	b.Cost[one] = b.Offset
	b.Offset = 0
	return &File{model: &b.Model, comment: e.comment(params)}, nil
}

func (e Export) build(ctx context.Context, params *parameters, labels []string) (*formulation, error) {
	switch e.Form {
	case Working:
		worst := model.Rank{Shortfall: model.Shortfall{Unassigned: e.Unassigned}, Cost: math.Inf(1)}
		return buildWorking(ctx, newWindows(params), costStage, worst, labels, e.MemoryLimit)
	case Published:
		if err := CheckPublished(params.problem); err != nil {
			return nil, err
		}
		return buildPublished(params, labels, e.MemoryLimit)
	default:
		return nil, unknownForm(e.Form)
	}
}

// comment returns the lines at the top of the file.
func (e Export) comment(params *parameters) []string {
	lines := []string{
		"labroute: the replenishment-arc model, " + string(e.Form) + " form. Times are minutes from midnight.",
		"Numbers in names count the day's requests from 1; k1, k2 and so on are kinds of driver.",
	}
	if len(params.problem.Labs) > 1 || len(params.ends) > 1 {
		lines = append(lines, "l1, l2 and so on are the day's labs; e1, e2 and so on are the places where tours end.")
	}
	if e.Form == Working {
		lines = append(lines, fmt.Sprintf("Requests of weight up to %v in all may go unassigned.", e.Unassigned))
	}
	return lines
}

// relation says how a row's sum compares with its right-hand side.
type relation int

const (
	equalTo relation = iota
	atLeast
	atMost
)

// relationOf returns a row's relation and its right-hand side. No row here has two
// different finite bounds.
func (f *File) relationOf(row int) (relation, float64) {
	lower := f.model.RowLower[row]
	upper := f.model.RowUpper[row]
	switch {
	case lower == upper:
		return equalTo, lower
	case math.IsInf(upper, 1):
		return atLeast, lower
	default:
		return atMost, upper
	}
}

// textWriter writes lines, and keeps the first error for Flush.
type textWriter struct{ *bufio.Writer }

func newTextWriter(w io.Writer) textWriter { return textWriter{bufio.NewWriterSize(w, 64<<10)} }

func (t textWriter) put(words ...string) {
	for _, word := range words {
		_, _ = t.WriteString(word)
	}
}

// formatNumber returns the shortest text that reads back as the same value.
func formatNumber(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

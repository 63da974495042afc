// Package trace writes and reads the progress of a solve: one line of JSON for
// each better plan or bound.
package trace

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// Point is the standing of a solve at one moment.
type Point struct {
	Seconds    float64  `json:"seconds"`
	Objective  float64  `json:"objective"`
	Bound      *float64 `json:"bound"`
	Gap        *float64 `json:"gap"`
	Unassigned int      `json:"unassigned"`
}

// Writer writes a trace to a file. It is not safe for concurrent use.
type Writer struct {
	file    *os.File
	started time.Time
	err     error
}

// Create begins a trace whose seconds count from started.
func Create(path string, started time.Time) (*Writer, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	return &Writer{file: file, started: started}, nil
}

// Add writes a plan's standing. Close reports a failure.
func (w *Writer) Add(p *day.Plan) {
	point := Point{
		Seconds:    time.Since(w.started).Round(time.Millisecond).Seconds(),
		Objective:  p.Objective,
		Bound:      p.Bound,
		Gap:        p.Gap,
		Unassigned: len(p.Unassigned),
	}
	w.err = cmp.Or(w.err, json.NewEncoder(w.file).Encode(point))
}

// Close ends the trace.
func (w *Writer) Close() error { return errors.Join(w.err, w.file.Close()) }

// Read returns a trace's points. There is at least one.
func Read(path string) (points []Point, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	lines := json.NewDecoder(file)
	for {
		var p Point
		err := lines.Decode(&p)
		if errors.Is(err, io.EOF) && len(points) > 0 {
			return points, nil
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		points = append(points, p)
	}
}

package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// eraseLine returns to the first column and clears the line.
const eraseLine = "\r\x1b[K"

// progress shares standard error between messages and, if it is a terminal, a
// status line that is redrawn in place. It is safe for concurrent use.
type progress struct {
	out      io.Writer
	terminal *os.File // nil if out is not one
	started  time.Time

	mu     sync.Mutex
	best   *day.Plan
	drawn  bool
	closed bool
}

func newProgress(out io.Writer, started time.Time) *progress {
	p := &progress{out: out, started: started}
	if isTerminal(out) && os.Getenv("TERM") != "dumb" {
		p.terminal, _ = out.(*os.File)
	}
	return p
}

// start shows the status line until close, and returns the function that takes
// each better plan. Off a terminal that is nil, which spares the solver from
// building plans that no one sees. A limit of 0 is none.
func (p *progress) start(limit time.Duration) func(*day.Plan) {
	if p.terminal == nil {
		return nil
	}
	go func() {
		for range time.Tick(100 * time.Millisecond) {
			if !p.draw(limit) {
				return
			}
		}
	}()
	return func(plan *day.Plan) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.best = plan
	}
}

// draw redraws the status line, and reports whether it is still wanted.
func (p *progress) draw(limit time.Duration) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return false
	}
	width, _, err := term.GetSize(int(p.terminal.Fd()))
	if err != nil || width <= 0 {
		width = 80
	}
	fmt.Fprint(p.out, "\r"+statusLine(p.best, time.Since(p.started), limit, width)+"\x1b[K")
	p.drawn = true
	return true
}

// statusLine drops parts from the right to stay within width, since a line that
// wraps cannot be redrawn.
func statusLine(best *day.Plan, elapsed, limit time.Duration, width int) string {
	line := fmt.Sprintf("%.1fs", elapsed.Seconds())
	if limit > 0 {
		line += " of " + limit.String()
	}
	parts := []string{"building a first plan"}
	if best != nil {
		parts = []string{fmt.Sprintf("objective %.1f", best.Objective)}
		if n := len(best.Unassigned); n > 0 {
			parts = append(parts, fmt.Sprintf("%d unassigned", n))
		}
		if best.Gap != nil {
			parts = append(parts, fmt.Sprintf("gap %.2f%%", *best.Gap*100))
		}
		parts = append(parts, "Ctrl-C takes this plan")
	}
	for _, part := range parts {
		if len(line+" | "+part) >= width {
			break
		}
		line += " | " + part
	}
	return line[:min(len(line), width-1)]
}

// say prints a message on a line of its own.
func (p *progress) say(message string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	fmt.Fprintln(p.out, "labroute:", timetable.Escape(message))
}

// close removes the status line for good. It may be called twice.
func (p *progress) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	p.closed = true
}

func (p *progress) erase() {
	if p.drawn {
		fmt.Fprint(p.out, eraseLine)
		p.drawn = false
	}
}

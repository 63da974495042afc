package worker

import (
	"strings"
)

// output keeps the start of what a child prints, where a crash gives its cause.
// It may be read only once the child is reaped.
type output struct {
	text []byte
}

func (o *output) Write(p []byte) (int, error) {
	const most = 16 << 10
	o.text = append(o.text, p[:min(len(p), most-len(o.text))]...)
	return len(p), nil
}

// cause returns the first paragraph, on one short line.
func (o *output) cause() string {
	paragraph, _, _ := strings.Cut(strings.TrimSpace(string(o.text)), "\n\n")
	line := strings.Join(strings.Fields(paragraph), " ")
	return strings.ToValidUTF8(line[:min(len(line), 300)], "")
}

// outOfMemory reports whether C++ or Go said that it was refused memory.
func (o *output) outOfMemory() bool {
	cause := o.cause()
	return strings.Contains(cause, "bad_alloc") || strings.Contains(cause, "out of memory") ||
		strings.Contains(cause, "cannot allocate memory")
}

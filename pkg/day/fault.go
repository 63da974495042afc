package day

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Fault is one thing wrong with an input.
type Fault struct {
	// Place is the path to the value, such as "requests[3].ready". It is empty
	// for a fault of the whole input. Use [Fault.Path] to take it apart.
	Place string `json:"place"`
	// Message says what is wrong. Text from the input is quoted in it.
	Message string `json:"message"`
}

// Path returns the fault's Place as keys and indexes. A place that is not a
// path, such as "line 12", is a single key.
func (f Fault) Path() Path { return parsePath(f.Place) }

// Faults is the error returned for bad input. It lists the first 50 faults
// found.
type Faults []Fault

const maxFaults = 50

// Error gives one fault to a line.
func (f Faults) Error() string {
	lines := make([]string, len(f))
	for i, fault := range f {
		lines[i] = fault.Message
		if fault.Place != "" {
			lines[i] = fault.Place + ": " + fault.Message
		}
	}
	return strings.Join(lines, "\n")
}

func (f *Faults) add(place Path, format string, args ...any) {
	if len(*f) < maxFaults {
		*f = append(*f, Fault{Place: place.String(), Message: fmt.Sprintf(format, args...)})
	}
}

// err returns f as an error, or nil if it is empty.
func (f Faults) err() error {
	if len(f) == 0 {
		return nil
	}
	return f
}

// quote makes input safe and short enough for a message.
func quote(text string) string {
	const most = 60
	if runes := []rune(text); len(runes) > most {
		text = string(runes[:most]) + "…"
	}
	return strconv.Quote(text)
}

// suggest returns a hint that names the known word nearest to a misspelt one,
// or else lists them all.
func suggest(word string, known []string) string {
	const tooDistant = 3 // in edits
	best := ""
	least := tooDistant
	if len(word) <= maxIDBytes {
		for _, k := range known {
			if d := levenshtein.ComputeDistance(strings.ToLower(word), k); d < least && d < len(k) {
				best = k
				least = d
			}
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "expected one of " + strings.Join(known, ", ")
}

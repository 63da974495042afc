package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/labroute/labroute/pkg/day"
)

const maxBodyFaults = 50

// FaultList gathers the first 50 faults of a body. The zero value is empty.
type FaultList struct{ faults day.Faults }

// Add notes a fault at a place in the body.
func (l *FaultList) Add(place, format string, args ...any) {
	if len(l.faults) < maxBodyFaults {
		l.faults = append(l.faults, day.Fault{Place: place, Message: fmt.Sprintf(format, args...)})
	}
}

// Err returns the faults as a [day.Faults], or nil if there are none.
func (l *FaultList) Err() error {
	if l.faults == nil {
		return nil
	}
	return l.faults
}

// Fault returns a [day.Faults] of one fault. The place is empty for a fault of the whole input.
func Fault(place, format string, args ...any) error {
	return day.Faults{{Place: place, Message: fmt.Sprintf(format, args...)}}
}

// Field is one key that a small body may have.
type Field struct {
	Name string
	// Into points to where the value goes.
	Into any
	// Expected says what the value must be, such as "a string".
	Expected string
}

// ReadObject reads a flat JSON object, and refuses keys that are not among the fields. The example is
// shown to a caller who sent no object. The error is a [day.Faults].
func ReadObject(body []byte, example string, fields ...Field) error {
	var values map[string]json.RawMessage
	err := json.Unmarshal(bytes.TrimPrefix(body, []byte("\ufeff")), &values)
	if err != nil || values == nil || !utf8.Valid(body) {
		return Fault("", "the body must be one JSON object in UTF-8, such as %s", example)
	}
	var names []string
	for _, field := range fields {
		names = append(names, field.Name)
	}
	var faults FaultList
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := slices.Index(names, name)
		if i < 0 {
			faults.Add("", "unknown key %.60q; expected one of %s", name, strings.Join(names, ", "))
		} else if json.Unmarshal(values[name], fields[i].Into) != nil {
			faults.Add(name, "expected %s", fields[i].Expected)
		}
	}
	return faults.Err()
}

package table

import (
	"fmt"
	"strconv"
	"strings"
)

// maxRemarks bounds the faults, and the warnings, that a reading lists.
const maxRemarks = 1000

// Reading says what was made of a file.
type Reading struct {
	Kind      Kind     `json:"kind"`
	Format    string   `json:"format,omitempty" doc:"csv, xlsx or geojson."`
	Encoding  string   `json:"encoding,omitempty"`
	Separator string   `json:"separator,omitempty"`
	Sheet     string   `json:"sheet,omitempty"`
	HeaderRow int      `json:"header_row,omitempty"`
	Columns   []Column `json:"columns"`
	Fields    []string `json:"fields" doc:"The fields that a column can be mapped to."`
	Rows      int      `json:"rows" doc:"The rows of data."`
	Items     int      `json:"items" doc:"What they came to, once repeats were merged and other dates skipped."`
	Warnings  []Remark `json:"warnings"`
	Faults    []Remark `json:"faults,omitempty"`
	Unlisted  int      `json:"unlisted,omitempty" doc:"The faults found beyond the 1,000 listed."`
	// TooLarge marks a refusal by a limit.
	TooLarge bool `json:"-"`
	// Routes is what a table of routes holds.
	Routes []Route `json:"-"`
}

// Refused reports whether the file has a fault.
func (r *Reading) Refused() bool { return len(r.Faults) > 0 }

// Column is one heading of a file.
type Column struct {
	Number int    `json:"number" doc:"Counted from 1."`
	Header string `json:"header"`
	Field  string `json:"field,omitempty" doc:"Absent for a column that is ignored."`
}

// Remark is a fault or a warning.
type Remark struct {
	Place   string   `json:"place" doc:"The row and column in words; empty for the whole file."`
	Row     int      `json:"row,omitempty" doc:"Counted from 1 as a spreadsheet does; in GeoJSON, the feature."`
	Column  string   `json:"column,omitempty" doc:"The column's header."`
	Field   string   `json:"field,omitempty"`
	Message string   `json:"message"`
	Option  string   `json:"option,omitempty" doc:"The query parameter that settles it."`
	Choices []Choice `json:"choices,omitempty"`
}

// Choice is one way to set a remark's option.
type Choice struct {
	Label  string   `json:"label"`
	Values []string `json:"values" doc:"Send the option once with each."`
}

func choice(label string, values ...string) Choice { return Choice{label, values} }

// Advice returns the message followed by its choices, each as spell writes an
// option with its values.
func (m Remark) Advice(spell func(option string, values []string) string) string {
	const most = 6
	// The choices of a lab are all the sites, in no useful order, so one is shown as an example.
	if m.Option == "lab" && m.Choices != nil {
		return m.Message + "; give an id or a name, as in " + spell(m.Option, m.Choices[0].Values)
	}
	var ways []string
	for _, c := range m.Choices[:min(most, len(m.Choices))] {
		ways = append(ways, fmt.Sprintf("%s (%s)", spell(m.Option, c.Values), c.Label))
	}
	if more := len(m.Choices) - most; more > 0 {
		ways = append(ways, fmt.Sprintf("one of %d more", more))
	}
	if ways == nil {
		return m.Message
	}
	return m.Message + "; use " + strings.Join(ways, " or ")
}

func (m Remark) settledBy(option string, choices ...Choice) Remark {
	m.Option = option
	m.Choices = choices
	return m
}

// remark returns a message with its place. The row may be 0, and the field empty.
func (r *reader) remark(number int, field, format string, args ...any) Remark {
	m := Remark{Row: number, Field: field, Message: fmt.Sprintf(format, args...)}
	var place []string
	if number > 0 {
		place = append(place, r.rowName(number))
	}
	if at, ok := r.bound[field]; ok {
		m.Column = r.Columns[at].Header
		place = append(place, "column "+quote(m.Column))
	}
	m.Place = strings.Join(place, ", ")
	return m
}

func (r *reader) rowName(number int) string {
	if r.Format == "geojson" {
		return "feature " + strconv.Itoa(number)
	}
	return "row " + strconv.Itoa(number)
}

// add records a fault, unless its cell already has one.
func (r *reader) add(m Remark) {
	if m.Row > 0 && r.faulty[cellID{m.Row, m.Field}] {
		return
	}
	r.faulty[cellID{m.Row, m.Field}] = true
	if len(r.Faults) < maxRemarks {
		r.Faults = append(r.Faults, m)
	} else {
		r.Unlisted++
	}
}

// ask records a fault that an option settles for the whole file, the first time
// that the question comes up.
func (r *reader) ask(question string, m Remark) {
	if r.firstTime(question) {
		r.add(m)
	}
	r.faulty[cellID{m.Row, m.Field}] = true
}

// firstTime reports whether a topic has not been raised yet, and notes it.
func (r *reader) firstTime(topic string) bool {
	first := !r.raised[topic]
	r.raised[topic] = true
	return first
}

// cellID names a cell by its row's number and its field.
type cellID struct {
	row   int
	field string
}

// faultAt records a fault. The row may be 0, and the field empty.
func (r *reader) faultAt(number int, field, format string, args ...any) {
	r.add(r.remark(number, field, format, args...))
}

// warnAt records a warning. The row may be 0, and the field empty.
func (r *reader) warnAt(number int, field, format string, args ...any) {
	r.warn(r.remark(number, field, format, args...))
}

// fault records a fault of a cell. In an overlong row, the text may have shifted
// from an ignored column that names a patient, so the message is replaced by one
// that quotes nothing.
func (r *reader) fault(w row, field, format string, args ...any) {
	if w.overlong {
		r.faultAt(w.number, "", overlongRow)
		r.faulty[cellID{w.number, field}] = true
		return
	}
	r.faultAt(w.number, field, format, args...)
}

// refuse records a fault of the whole file.
func (r *reader) refuse(format string, args ...any) { r.faultAt(0, "", format, args...) }

func (r *reader) tooLarge(format string, args ...any) {
	r.TooLarge = true
	r.Faults = []Remark{r.remark(0, "", format, args...)}
	r.Unlisted = 0
}

func (r *reader) warn(m Remark) {
	if len(r.Warnings) < maxRemarks {
		r.Warnings = append(r.Warnings, m)
	}
}

// quote makes input safe and short enough for a message.
func quote(text string) string { return strconv.Quote(shorten(text, 80)) }

// shorten cuts text to at most that many bytes, and an ellipsis.
func shorten(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

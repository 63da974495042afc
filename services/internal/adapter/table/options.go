package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// Options settles what a file leaves open. The zero value guesses nothing that
// is ambiguous. Remarks name each option as HTTP does, such as "date_order".
type Options struct {
	// Map holds [TABLE.]FIELD=COLUMN, where COLUMN is a header, "#3" for the third
	// column, or nothing for no column.
	Map []string
	// Sheet holds [TABLE=]NAME.
	Sheet []string
	// Encoding is that of text that is neither UTF-8 nor marked.
	Encoding string
	// DateOrder is dmy, mdy or ymd.
	DateOrder string
	// NumberTimes says what a time that is a bare number means: clock, hours,
	// minutes or excel.
	NumberTimes string
	// OtherDates is skip or keep, for requests that are ready on another date.
	OtherDates string
	// ExtraColumns is read or ignore, for everyday headers such as "size". Empty
	// ignores them with a warning.
	ExtraColumns string
	// Lab is the id or name of the lab's site. Empty keeps the labs where they are.
	Lab string
	// LabsFollow says that a table of labs comes next, so sites need not hold the labs.
	LabsFollow bool
	// Refused holds the kinds of the earlier tables that had faults. No row is blamed
	// for naming what those would have held.
	Refused []Kind
	// Today is the date of requests when nothing else gives one.
	Today string
}

// Check refuses options that make no sense for tables of these kinds. The error
// is a [day.Faults] whose places are the options' names.
func (o Options) Check(kinds ...Kind) error {
	var faults day.Faults
	fault := func(option, format string, args ...any) {
		faults = append(faults, day.Fault{Place: option, Message: fmt.Sprintf(format, args...)})
	}
	oneOf := func(option, value string, known ...string) {
		if value != "" && !slices.Contains(known, value) {
			fault(option, "%s is not one of %s", quote(value), strings.Join(known, ", "))
		}
	}
	oneOf("date_order", o.DateOrder, "dmy", "mdy", "ymd")
	oneOf("number_times", o.NumberTimes, "clock", "hours", "minutes", "excel")
	oneOf("other_dates", o.OtherDates, "skip", "keep")
	oneOf("extra_columns", o.ExtraColumns, "read", "ignore")
	if o.Encoding != "" && encodingNamed(o.Encoding) == nil {
		fault("encoding", "%s is not an encoding; write a name such as windows-1252, windows-1251 or shift_jis",
			quote(o.Encoding))
	}
	for _, entry := range o.Map {
		var meant, known []string
		for _, kind := range kinds {
			if name, _, ok := mapping(kind, entry); ok {
				meant = append(meant, string(kind)+"."+name)
			}
			known = append(known, fmt.Sprintf("%s have %s", kind, strings.Join(fieldNames(kind), ", ")))
		}
		if len(meant) == 0 {
			fault("map", "%s is not FIELD=COLUMN; %s", quote(entry), strings.Join(known, "; "))
		} else if len(meant) > 1 {
			fault("map", "%s fits more than one table; begin it with %s", quote(entry), strings.Join(meant, " or "))
		}
	}
	if faults != nil {
		return faults
	}
	return nil
}

// mapping reads an entry of Map, if it is for this kind of table.
func mapping(kind Kind, entry string) (field, column string, ok bool) {
	field, column, ok = strings.Cut(entry, "=")
	field = strings.TrimPrefix(strings.ToLower(strings.TrimSpace(field)), string(kind)+".")
	return field, clean(column), ok && slices.Contains(fieldNames(kind), field)
}

// mapped returns the column that the options give a field.
func (r *reader) mapped(field string) (column string, ok bool) {
	for _, entry := range slices.Backward(r.options.Map) {
		if name, column, ok := mapping(r.Kind, entry); ok && name == field {
			return column, true
		}
	}
	return "", false
}

// mapTo writes an entry of Map.
func (r *reader) mapTo(field, column string) string {
	return string(r.Kind) + "." + field + "=" + column
}

// namedSheet returns the sheet that the options give this table, or "".
func (r *reader) namedSheet() (name string) {
	for _, entry := range r.options.Sheet {
		kind, own, cut := strings.Cut(entry, "=")
		if cut && Kind(kind) == r.Kind {
			return own
		}
		if !cut || fieldsByKind[Kind(kind)] == nil {
			name = entry
		}
	}
	return name
}

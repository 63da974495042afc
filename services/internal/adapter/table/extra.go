package table

import (
	"slices"
	"strings"
)

// extraField is a field whose name is an everyday word. Other programs' exports
// have a "size" or a "lab" that means something else, and such files must keep
// their meaning. So only the field's own header is read unasked.
func extraField(name, own, everyday string) field {
	return field{
		name:     name,
		headers:  []string{strings.ReplaceAll(own, "_", "")},
		everyday: newField(name, everyday).headers,
		own:      own,
	}
}

// fields returns a table's fields, with the headers that the options let count.
func (o Options) fields(kind Kind) []field {
	fields := slices.Clone(fieldsByKind[kind])
	if o.ExtraColumns == "read" {
		for i, f := range fields {
			fields[i].headers = slices.Concat(f.headers, f.everyday)
		}
	}
	return fields
}

// offerExtras warns of the columns that ExtraColumns would read.
func (r *reader) offerExtras(open []field, titles []title) {
	var found, own []string
	for i, t := range titles {
		at := slices.IndexFunc(open, func(f field) bool { return !r.has(f.name) && slices.Contains(f.everyday, t.key) })
		if at >= 0 && r.Columns[i].Field == "" {
			found = append(found, quote(r.Columns[i].Header))
			own = append(own, open[at].own)
		}
	}
	if found != nil && r.options.ExtraColumns == "" {
		m := r.remark(0, "", "ignored, since such a header may mean something else: %s (always read: %s)",
			shorten(strings.Join(found, ", "), 500), shorten(strings.Join(own, ", "), 500))
		r.warn(m.settledBy("extra_columns", choice("to read them", "read"), choice("to leave them out", "ignore")))
	}
}

func (r *reader) isExtra(name string) bool {
	return slices.ContainsFunc(r.fields, func(f field) bool { return f.name == name && f.isExtra() })
}

// reads reports whether any of the fields has a column.
func (r *Reading) reads(fields ...string) bool {
	return slices.ContainsFunc(r.Columns, func(c Column) bool { return slices.Contains(fields, c.Field) })
}

// keep gives a key its old value if none of its fields has a column.
func keep[T any](r *Reading, key *T, old T, fields ...string) {
	if !r.reads(fields...) {
		*key = old
	}
}

// mergeKey merges a key of a repeated row into that of the first. Either may be empty.
func mergeKey[T comparable](r *reader, w, first row, field string, key *T, again T) {
	var empty T
	switch {
	case *key == empty:
		*key = again
	case again != empty && again != *key:
		r.fault(w, r.source(w, field), "differs from %s, which has the same id; they can have only one",
			r.rowName(first.number))
	}
}

func byID[T any](items []T, id func(T) string) map[string]T {
	index := make(map[string]T, len(items))
	for _, item := range items {
		index[id(item)] = item
	}
	return index
}

package table

import (
	"slices"
	"strings"
)

// maxHeaderRow is the number of rows with text among which the header is sought.
const maxHeaderRow = 50

// headerRow is the row that names a sheet's columns.
type headerRow struct {
	number int
	// cells is nil if no row looks like a header.
	cells []string
	// known holds the fields that it names, and width counts its cells with text.
	known map[string]bool
	width int
}

func (h headerRow) beats(other headerRow) bool {
	return len(h.known) > len(other.known) || len(h.known) == len(other.known) && h.width > other.width
}

// numericCell matches a number, a time or a date, which a row of data has.
var numericCell = pattern(`^[-+]?\d[\d.,/ -]*$|\d[:.h]\d\d|^\d+ ?[apAP]\.?[mM]`)

// findHeader returns the row that names the most fields. Headers are shown to
// the caller, so it takes no row that may be data.
func (r *reader) findHeader(s sheet) (best headerRow) {
	mapped := map[string]string{}
	for _, f := range r.fields {
		if column, _ := r.mapped(f.name); column != "" {
			mapped[fold(column)] = f.name
		}
	}
	seen := 0
	inData := false
	_ = s.scan(func(number int, cells []string) bool { // the full scan reports the error
		h := headerRow{number: number, known: map[string]bool{}}
		hasNumbers := false
		for _, cell := range cells {
			cell = shorten(clean(cell), 200)
			h.cells = append(h.cells, strings.Clone(cell))
			if cell == "" {
				continue
			}
			h.width++
			hasNumbers = hasNumbers || numericCell().MatchString(cell)
			t := newTitle(cell)
			if name, ok := mapped[fold(cell)]; ok {
				h.known[name] = true
			} else if i := slices.IndexFunc(r.fields, t.matches); i >= 0 {
				h.known[r.fields[i].name] = true
			}
		}
		likely := !hasNumbers && !inData && (len(h.known) == 1 || h.width > 1)
		if h.beats(best) && (len(h.known) > 1 || likely) {
			best = h
		}
		inData = inData || hasNumbers && h.width > 2
		if h.width > 0 {
			seen++
		}
		return seen < maxHeaderRow && len(best.known) < 4
	})
	return best
}

// hasRequiredFields reports whether a header names every field that the table needs.
func (r *reader) hasRequiredFields(h headerRow) bool {
	for _, alternatives := range requiredFields[r.Kind] {
		if !slices.ContainsFunc(alternatives, func(name string) bool { return h.known[name] }) {
			return false
		}
	}
	return true
}

// pickSheet returns the sheet that is asked for, or is named for the kind, or is the
// only one with the columns that the kind needs.
func (r *reader) pickSheet(sheets []sheet) (sheet, bool) {
	if r.Format != "xlsx" {
		return sheets[0], true
	}
	askWhich := func(among []sheet, format string, args ...any) (sheet, bool) {
		var choices []Choice
		for _, s := range among {
			choices = append(choices, choice("the sheet "+quote(s.name), string(r.Kind)+"="+s.name))
		}
		remark := r.remark(0, "", format, args...)
		r.add(remark.settledBy("sheet", choices...))
		return sheet{}, false
	}
	if name := r.namedSheet(); name != "" {
		if i := slices.IndexFunc(sheets, func(s sheet) bool { return fold(s.name) == fold(name) }); i >= 0 {
			return sheets[i], true
		}
		return askWhich(sheets, "there is no sheet %s", quote(name))
	}
	namedForKind := func(s sheet) bool { return newTitle(s.name).key == newTitle(string(r.Kind)).key }
	if i := slices.IndexFunc(sheets, namedForKind); i >= 0 {
		return sheets[i], true
	}
	var suited []sheet
	best := sheets[0]
	var bestHeader headerRow
	for _, s := range sheets {
		h := r.findHeader(s)
		if r.hasRequiredFields(h) {
			suited = append(suited, s)
		}
		if h.beats(bestHeader) {
			best = s
			bestHeader = h
		}
	}
	switch len(suited) {
	case 0:
		return best, true
	case 1:
		return suited[0], true
	default:
		return askWhich(suited, "%d sheets could hold the %s", len(suited), r.Kind)
	}
}

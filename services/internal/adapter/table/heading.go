package table

import (
	"slices"
	"strings"
)

// headingWithin is the number of rows with text among which the header is sought.
const headingWithin = 50

// heading is the row that names a sheet's columns.
type heading struct {
	number int
	// cells is nil if no row looks like a header.
	cells []string
	// known holds the fields that it names, and width counts its cells with text.
	known map[string]bool
	width int
}

func (h heading) beats(other heading) bool {
	return len(h.known) > len(other.known) || len(h.known) == len(other.known) && h.width > other.width
}

// figure matches a number, a time or a date, which a row of data has.
var figure = pattern(`^[-+]?\d[\d.,/ -]*$|\d[:.h]\d\d|^\d+ ?[apAP]\.?[mM]`)

// findHeading returns the row that names the most fields. Headers are shown to
// the caller, so it takes no row that may be data.
func (r *reader) findHeading(s sheet) (best heading) {
	mapped := map[string]string{}
	for _, f := range r.fields {
		if column, _ := r.mapped(f.name); column != "" {
			mapped[fold(column)] = f.name
		}
	}
	seen, inData := 0, false
	_ = s.scan(func(number int, cells []string) bool { // the full scan reports the error
		h := heading{number: number, known: map[string]bool{}}
		figures := false
		for _, cell := range cells {
			cell = shorten(clean(cell), 200)
			h.cells = append(h.cells, strings.Clone(cell))
			if cell == "" {
				continue
			}
			h.width++
			figures = figures || figure().MatchString(cell)
			t := newTitle(cell)
			if name, ok := mapped[fold(cell)]; ok {
				h.known[name] = true
			} else if i := slices.IndexFunc(r.fields, func(f field) bool { return t.rank(f) >= 0 }); i >= 0 {
				h.known[r.fields[i].name] = true
			}
		}
		likely := !figures && !inData && (len(h.known) == 1 || h.width > 1)
		if h.beats(best) && (len(h.known) > 1 || likely) {
			best = h
		}
		inData = inData || figures && h.width > 2
		seen += min(1, h.width)
		return seen < headingWithin && len(best.known) < 4
	})
	return best
}

func (r *reader) suits(h heading) bool {
	return !slices.ContainsFunc(needs[r.Kind], func(names []string) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return h.known[name] })
	})
}

// pick returns the sheet that is asked for, or is named for the kind, or is the
// only one with the columns that the kind needs.
func (r *reader) pick(sheets []sheet) (sheet, bool) {
	if r.Format != "xlsx" {
		return sheets[0], true
	}
	unsure := func(among []sheet, format string, args ...any) (sheet, bool) {
		var choices []Choice
		for _, s := range among {
			choices = append(choices, choice("the sheet "+quote(s.name), string(r.Kind)+"="+s.name))
		}
		r.add(r.remark(0, "", format, args...).settledBy("sheet", choices...))
		return sheet{}, false
	}
	if name := r.namedSheet(); name != "" {
		if i := slices.IndexFunc(sheets, func(s sheet) bool { return fold(s.name) == fold(name) }); i >= 0 {
			return sheets[i], true
		}
		return unsure(sheets, "there is no sheet %s", quote(name))
	}
	if i := slices.IndexFunc(
		sheets,
		func(s sheet) bool { return newTitle(s.name).key == newTitle(string(r.Kind)).key },
	); i >= 0 {
		return sheets[i], true
	}
	var suited []sheet
	best, most := sheets[0], heading{}
	for _, s := range sheets {
		h := r.findHeading(s)
		if r.suits(h) {
			suited = append(suited, s)
		}
		if h.beats(most) {
			best, most = s, h
		}
	}
	switch len(suited) {
	case 0:
		return best, true
	case 1:
		return suited[0], true
	default:
		return unsure(suited, "%d sheets could hold the %s", len(suited), r.Kind)
	}
}

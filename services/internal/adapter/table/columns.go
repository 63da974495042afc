package table

import (
	"slices"
	"strconv"
	"strings"
)

// bind gives each field its column, and reports whether rows can be read.
func (r *reader) bind(s sheet, h headerRow) bool {
	var titles []title
	for i, header := range h.cells {
		if header != "" {
			r.Columns = append(r.Columns, Column{Number: i + 1, Header: header})
			titles = append(titles, newTitle(header))
		}
	}
	var open []field // those that the options leave to the headers
	for _, f := range r.fields {
		if column, ok := r.mapped(f.name); !ok {
			open = append(open, f)
		} else if column != "" {
			r.bindMapped(f.name, column)
		}
	}
	for _, f := range open {
		r.bindByTitle(f, titles)
	}
	_, idMapped := r.mapped("id")
	if r.Kind == Sites && !idMapped && !r.has("id") && r.Columns[0].Field == "" && titles[0].last() == "id" {
		r.bindTo("id", 0)
		remark := r.remark(0, "id", "is taken for the sites' ids")
		r.warn(remark.settledBy("map", choice("if it is not", r.mapTo("id", ""))))
	}
	_, specimenMapped := r.mapped("specimen")
	if r.has("specimen") && !specimenMapped && len(r.day.SpecimenTypes) == 0 {
		r.warnAt(0, "specimen", "is ignored, since the network has no specimen_types")
		r.Columns[r.bound["specimen"]].Field = ""
		delete(r.bound, "specimen")
		open = slices.DeleteFunc(open, func(f field) bool { return f.name == "specimen" })
	}
	if r.Kind == Sites && !r.has("lat") && !r.has("lon") && !r.Refused() {
		r.bindAxes(s, h, titles)
	}
	if !r.Refused() {
		r.reportUnbound(open, titles)
		r.offerExtras(open, titles)
	}
	return !r.Refused()
}

func (r *reader) has(field string) bool {
	_, ok := r.bound[field]
	return ok
}

func (r *reader) bindTo(field string, at int) {
	r.bound[field] = at
	r.Columns[at].Field = field
}

func (r *reader) bindMapped(field, column string) {
	at := slices.IndexFunc(r.Columns, func(c Column) bool { return fold(c.Header) == fold(column) })
	if at < 0 {
		at = slices.IndexFunc(r.Columns, func(c Column) bool { return "#"+strconv.Itoa(c.Number) == column })
	}
	if at < 0 {
		remark := r.remark(0, field, "there is no column %s to read %s from; the columns are %s",
			quote(column), field, r.headers())
		r.add(remark.settledBy("map"))
		return
	}
	r.bindTo(field, at)
}

func (r *reader) bindByTitle(f field, titles []title) {
	var fits []int
	for i, t := range titles {
		if r.Columns[i].Field == "" && t.matches(f) {
			fits = append(fits, i)
		}
	}
	if fits == nil {
		return
	}
	slices.SortStableFunc(fits, func(a, b int) int { return titles[a].rank(f) - titles[b].rank(f) })
	r.bindTo(f.name, fits[0])
	if len(fits) == 1 {
		return
	}
	best := r.Columns[fits[0]]
	next := r.Columns[fits[1]]
	if rank := titles[fits[0]].rank(f); rank == titles[fits[1]].rank(f) {
		var choices []Choice
		for _, i := range fits {
			number := strconv.Itoa(r.Columns[i].Number)
			choices = append(choices, choice("column "+number, r.mapTo(f.name, "#"+number)))
		}
		remark := r.remark(0, f.name, "both this and %s could be %s", quote(next.Header), f.name)
		r.add(remark.settledBy("map", choices...))
	} else if rank > 0 {
		remark := r.remark(0, f.name, "%s is read from %s, and not from %s",
			f.name, quote(best.Header), quote(next.Header))
		r.warn(remark.settledBy("map", choice("for the other", r.mapTo(f.name, next.Header))))
	}
}

// reportUnbound refuses a table that lacks a field that it needs, and warns of a
// column that looks like a misspelt field.
func (r *reader) reportUnbound(open []field, titles []title) {
	alike := map[string]string{}
	for _, f := range open {
		for i, t := range titles {
			if !r.has(f.name) && r.Columns[i].Field == "" && alike[f.name] == "" && t.resembles(f) {
				alike[f.name] = r.Columns[i].Header
			}
		}
	}
	for _, names := range requiredFields[r.Kind] {
		if !slices.ContainsFunc(names, r.has) {
			name := names[0]
			m := r.remark(0, name, "no column holds %s; the columns are %s", name, r.headers()).settledBy("map")
			if header := alike[name]; header != "" {
				m.Choices = []Choice{choice("if that is it", r.mapTo(name, header))}
			}
			r.add(m)
			delete(alike, name)
		}
	}
	for _, f := range open {
		if header := alike[f.name]; header != "" {
			m := r.remark(0, f.name, "is ignored, but looks like %s", f.name).
				settledBy("map", choice("to read it", r.mapTo(f.name, header)))
			m.Column = header
			m.Place = "column " + quote(header)
			r.warn(m)
		}
	}
}

func (r *reader) headers() string {
	var list []string
	for _, c := range r.Columns {
		list = append(list, quote(c.Header))
	}
	return shorten(strings.Join(list, ", "), 1500)
}

package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// directory finds what a cell refers to: by its id, or else in any letter case
// by its id or its name.
type directory struct {
	noun        string
	ids         map[string]bool
	byID, named map[string][]string
	// keys is in the order of entry, so that hints do not vary.
	keys  []string
	hints int
}

func newDirectory[T any](noun string, items []T, describe func(T) (id, name string)) *directory {
	d := &directory{noun: noun, ids: map[string]bool{}, byID: map[string][]string{}, named: map[string][]string{}}
	for _, item := range items {
		id, name := describe(item)
		d.ids[id] = true
		key := fold(clean(id))
		d.byID[key] = append(d.byID[key], id)
		d.keys = append(d.keys, key)
		key = fold(clean(name))
		if key != "" {
			d.named[key] = append(d.named[key], id)
			d.keys = append(d.keys, key)
		}
	}
	return d
}

func siteDirectory(sites []day.Site) *directory {
	return newDirectory("site", sites, func(s day.Site) (string, string) { return s.ID, s.Name })
}

func driverDirectory(noun string, drivers []day.Driver) *directory {
	return newDirectory(noun, drivers, func(d day.Driver) (string, string) { return d.ID, d.Name })
}

func specimenDirectory(types []day.SpecimenType) *directory {
	return newDirectory("specimen type", types, func(s day.SpecimenType) (string, string) { return s.ID, "" })
}

func (d *directory) matches(key string) []string {
	if ids := d.byID[key]; ids != nil {
		return ids
	}
	return d.named[key]
}

func (d *directory) find(text string) (id string, err error) {
	if d.ids[text] {
		return text, nil
	}
	key := fold(text)
	switch ids := d.matches(key); len(ids) {
	case 0:
	case 1:
		return ids[0], nil
	default:
		var shown []string
		for _, id := range ids[:min(5, len(ids))] {
			shown = append(shown, quote(id))
		}
		return "", fmt.Errorf("%d %ss are called %s; write the id, such as %s",
			len(ids), d.noun, quote(text), strings.Join(shown, " or "))
	}
	hint := ""
	d.hints++
	if d.hints <= 20 { // each costs a pass over the directory
		alike := func(k string) bool { return resembles(key, k) || strings.TrimLeft(k, "0") == key }
		if i := slices.IndexFunc(d.keys, alike); i >= 0 {
			hint = fmt.Sprintf("; did you mean %s?", quote(d.matches(d.keys[i])[0]))
		}
	}
	return "", fmt.Errorf("no %s has the id or name %s%s", d.noun, quote(text), hint)
}

// referencedID returns the id that a cell names, or "" after a fault.
func (r *reader) referencedID(w row, field string, in *directory) string {
	return r.lookUp(w, field, r.text(w, field), in)
}

// lookUp is refer for a part of a cell.
func (r *reader) lookUp(w row, field, text string, in *directory) string {
	required := field == "site" || field == "id"
	// With no sites, their own table was refused: do not blame every row for that.
	if text == "" || len(in.ids) == 0 && in.noun == "site" {
		return text
	}
	if in.noun == "lab" && len(in.ids) == 0 || !required && slices.Contains(r.options.Refused, Kind(in.noun+"s")) {
		return ""
	}
	id, err := in.find(text)
	switch {
	case err == nil, !required && r.value(w, field) == "":
	case required || w.overlong:
		r.fault(w, field, "%v", err)
	default:
		remark := r.remark(w.number, field, "%v", err)
		r.add(remark.settledBy("map", choice("to ignore the column", r.mapTo(field, ""))))
	}
	return id
}

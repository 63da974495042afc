package table

import (
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// cargo is the extra fields of a request.
type cargo struct {
	labs, needs day.List[string]
	size        float64
	windows     day.List[[2]day.Time]
	noLockbox   bool
}

func cargoOf(q day.Request) cargo { return cargo{q.Labs, q.Needs, q.Size, q.Windows, q.NoLockbox} }

func (p *pickups) readCargo(w row, q *day.Request, rowDate string) {
	q.Labs = p.labList(w)
	q.NoLockbox = p.yes(w, "no_lockbox")
	q.Windows = day.ListOf(p.spans(w, "windows", p.value(w, "windows"), rowDate)...)
	if size := p.amount(w, "size"); size != nil {
		q.Size = *size
	}
	needs := p.names(w, "needs")
	for i, name := range needs {
		if _, known := p.abilities[fold(name)]; !known && !w.overlong && !slices.Contains(p.options.Refused, Drivers) {
			p.warnAt(w.number, "needs",
				"no driver has the ability %s, so requests that need it stay unassigned until one has", quote(name))
		}
		needs[i] = p.abilities.spell(name)
	}
	q.Needs = day.ListOf(needs...)
}

func (p *pickups) labList(w row) day.List[string] {
	text := p.value(w, "labs")
	if text == "" {
		return day.List[string]{}
	}
	names := p.names(w, "labs")
	if p.labs.matches(text) != nil { // a name may hold a comma
		names = []string{p.text(w, "labs")}
	} else if text == "any" || text == "all" {
		names = nil
	}
	var ids []string
	for _, name := range names {
		if id := p.lookUp(w, "labs", name, p.labs); id != "" && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return day.ListOf(ids...)
}

// Keep copies extra fields from stored requests to the requests that amend them,
// for each field that the table has no column for. [Read] already does this for
// the requests of its base.
func (r *Reading) Keep(read, stored []day.Request) {
	old := byID(stored, func(q day.Request) string { return q.ID })
	for i := range read {
		if q, amends := old[read[i].ID]; amends {
			r.keepCargo(&read[i], q)
		}
	}
}

func (r *Reading) keepCargo(q *day.Request, old day.Request) {
	keep(r, &q.Labs, old.Labs, "labs")
	keep(r, &q.Needs, old.Needs, "needs")
	keep(r, &q.Size, old.Size, "size")
	keep(r, &q.Windows, old.Windows, "windows")
	keep(r, &q.NoLockbox, old.NoLockbox, "no_lockbox")
}

// names reads a list such as "frozen; bulky".
func (r *reader) names(w row, field string) (names []string) {
	if r.value(w, field) == "" {
		return nil
	}
	isSeparator := func(c rune) bool { return strings.ContainsRune(";,|", c) }
	for name := range strings.FieldsFuncSeq(r.text(w, field), isSeparator) {
		name = strings.TrimSpace(name)
		if name != "" {
			names = append(names, name)
		}
	}
	return names
}

// spellings gives an ability one spelling, since a day compares them exactly and
// people type "Frozen" for "frozen".
type spellings map[string]string

func abilitiesOf(drivers []day.Driver) spellings {
	s := spellings{}
	for _, d := range drivers {
		s.note(d.Abilities)
	}
	return s
}

func (s spellings) note(names day.List[string]) {
	for _, name := range names.Items() {
		s.spell(name)
	}
}

// spell returns the first spelling that it was given.
func (s spellings) spell(name string) string {
	key := fold(name)
	if _, known := s[key]; !known {
		s[key] = name
	}
	return s[key]
}

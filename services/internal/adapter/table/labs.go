package table

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// maxLabs is the most that package day allows.
const maxLabs = 32

// readLabs reads a table of labs. A row with no id is the lab that is already at
// its site, or else is named after the site. In a table with no site column, the
// id column names the sites.
func (r *reader) readLabs() {
	if len(r.rows) == 0 || len(r.rows) > maxLabs {
		r.refuse("there are %d labs; a network has from 1 to %d", len(r.rows), maxLabs)
		return
	}
	r.learnConventions([]string{"opens", "closes"})
	sites := siteDirectory(r.day.Sites)
	unload := r.durations("unload_minutes")
	where := "site"
	if !r.has(where) {
		where = "id"
	}
	old := byID(r.day.Labs, func(l day.Lab) string { return l.ID })
	oldAt := byID(r.day.Labs, func(l day.Lab) string { return l.Site })
	var labs []day.Lab
	used := map[string]bool{}
	seen := map[string]int{}
	for _, w := range r.rows {
		l := day.Lab{Site: r.referencedID(w, where, sites)}
		if minutes := unload(w); minutes != nil {
			l.UnloadMinutes = *minutes
		}
		l.ID = cmp.Or(r.text(w, "id"), oldAt[l.Site].ID, l.Site)
		used[l.Site] = true
		switch first, twice := seen[l.ID]; {
		case l.ID == "":
			// If the site has a column, its fault is enough, and the missing id gets none.
			r.faulty[cellID{w.number, "id"}] = r.has("site")
		case twice:
			r.fault(w, "id", "%s is also the lab in %s", quote(l.ID), r.rowName(first))
		default:
			seen[l.ID] = w.number
		}
		if hours := r.opening(w); len(hours) > 1 {
			r.unreadable(w, "hours", "one span, such as 07:00-20:00: a lab opens once a day")
		} else if hours != nil {
			l.Opens = hours[0][0]
			l.Closes = hours[0][1]
		}
		keep(r.Reading, &l.Opens, old[l.ID].Opens, "opens", "hours")
		keep(r.Reading, &l.Closes, old[l.ID].Closes, "closes", "hours")
		keep(r.Reading, &l.UnloadMinutes, old[l.ID].UnloadMinutes, "unload_minutes")
		labs = append(labs, l)
	}
	validate(r, []string{"labs"}, labs, r.rows, func(part []day.Lab) *day.Day {
		d := r.minimalNetwork(used, nil)
		d.Labs = part
		return d
	})
	r.Items = len(labs)
	r.day.Labs = labs
}

// labDirectory knows a lab by its id, and by its site's id and name.
func labDirectory(d *day.Day) *directory {
	sites := byID(d.Sites, func(s day.Site) string { return s.ID })
	labs := newDirectory("lab", d.Labs, func(l day.Lab) (string, string) { return l.ID, sites[l.Site].Name })
	for _, l := range d.Labs {
		if key := fold(clean(l.Site)); !slices.Contains(labs.named[key], l.ID) {
			labs.named[key] = append(labs.named[key], l.ID)
		}
	}
	return labs
}

// Relocate returns the day's labs, with one at the site that has this id or name.
// If none is there, the first moves. A day that has no lab gets one.
func Relocate(d *day.Day, site string) ([]day.Lab, error) {
	id, err := siteDirectory(d.Sites).find(clean(site))
	if err != nil {
		return nil, err
	}
	if len(d.Labs) == 0 {
		return []day.Lab{{ID: "main", Site: id}}, nil
	}
	labs := slices.Clone(d.Labs)
	if !slices.ContainsFunc(labs, func(l day.Lab) bool { return l.Site == id }) {
		labs[0].Site = id
	}
	return labs, nil
}

// placeLabs requires a table of sites to hold every lab.
func (r *reader) placeLabs() {
	var err error
	switch site := r.options.Lab; {
	case len(r.day.Sites) == 0 && !r.Refused():
		r.refuse("at least the lab's site is required")
	case r.options.LabsFollow, r.Refused() && (site != "" || len(r.day.Labs) > 0): // its row may be among the faulty
		return
	case site != "":
		r.day.Labs, err = Relocate(r.day, site)
	case len(r.day.Labs) == 0:
		err = fmt.Errorf("say which of the %d sites is the lab", len(r.day.Sites))
	}
	listed := r.day.SiteIndex()
	for i, l := range r.day.Labs {
		if _, ok := listed[l.Site]; ok || len(listed) == 0 {
			continue
		}
		if i == 0 {
			err = fmt.Errorf("the lab's site, %s, is not in the table", quote(l.Site))
		} else {
			r.refuse("the site of the lab %s, %s, is not in the table; add it, or replace the labs first",
				quote(l.ID), quote(l.Site))
		}
	}
	if err != nil {
		var choices []Choice
		for _, s := range r.day.Sites {
			choices = append(choices, choice(cmp.Or(s.Name, s.ID), s.ID))
		}
		remark := r.remark(0, "", "%v", err)
		r.add(remark.settledBy("lab", choices...))
	}
}

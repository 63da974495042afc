package table

import (
	"cmp"
	"fmt"
	"math"

	"github.com/labroute/labroute/pkg/day"
)

// samePlaceKM is how near two rows must be to be one site.
const samePlaceKM = 0.025

// listedSite is a site with the first row that gave it.
type listedSite struct {
	day.Site
	row row
	// placed is false if its coordinates have a fault.
	placed bool
}

func (r *reader) readSites() {
	r.learnConventions([]string{"opens", "closes"})
	list := r.mergeSites()
	if len(list) > maxListed {
		r.tooLarge("there are more than %d sites, which is the limit", maxListed)
		return
	}
	if !r.has("id") {
		r.nameSites(list)
	}
	var sites []day.Site
	var points []point
	var rows, placedRows []row
	old := byID(r.day.Sites, func(s day.Site) string { return s.ID })
	for _, s := range list {
		keep(r.Reading, &s.Hours, old[s.ID].Hours, "hours", "opens", "closes")
		keep(r.Reading, &s.Lockbox, old[s.ID].Lockbox, "lockbox")
		sites = append(sites, s.Site)
		rows = append(rows, s.row)
		if s.placed {
			points = append(points, pointOf(s.Site))
			placedRows = append(placedRows, s.row)
		}
	}
	r.checkSpread(points, placedRows)
	validate(r, []string{"sites"}, sites, rows, func(part []day.Site) *day.Day { return &day.Day{Sites: part} })
	r.Items = len(sites)
	if err := ReplaceSites(r.day, sites); err != nil && !r.Refused() {
		r.refuse("%v", err)
	}
	r.placeLabs()
}

// mergeSites makes one site of the rows that share an id, or with no ids a name,
// and a place.
func (r *reader) mergeSites() (list []listedSite) {
	service := r.durations("service_minutes")
	ids := map[string]int{}
	names := places{}
	merged := 0
	// The first row that repeats a site, and the row that it repeats.
	var firstRepeat, firstRepeated int
	for _, w := range r.rows {
		p, placed := r.point(w)
		s := day.Site{
			ID:      r.text(w, "id"),
			Name:    r.text(w, "name"),
			Lat:     &p.lat,
			Lon:     &p.lon,
			Address: r.text(w, "address"),
			Notes:   r.text(w, "notes"),
		}
		s.Hours = r.siteHours(w)
		s.Lockbox = r.yes(w, "lockbox")
		if minutes := service(w); minutes != nil {
			s.ServiceMinutes = *minutes
		}
		at, repeated := ids[s.ID]
		if !r.has("id") && placed {
			at, repeated = names.find(s.Name, p)
			if !repeated {
				names.add(s.Name, p, len(list))
			}
		}
		if !repeated {
			if s.ID != "" {
				ids[s.ID] = len(list)
			}
			list = append(list, listedSite{s, w, placed})
			if len(list) > maxListed {
				break
			}
			continue
		}
		first := &list[at]
		if km := p.km(pointOf(first.Site)); placed && first.placed && km > samePlaceKM {
			r.fault(w, "id", "%s is also the id in %s, which is %s away",
				quote(s.ID), r.rowName(first.row.number), distanceText(km))
			continue
		}
		r.mergeSite(first, s, w)
		if merged == 0 {
			firstRepeat = w.number
			firstRepeated = first.row.number
		}
		merged++
	}
	if merged > 0 {
		r.warnAt(firstRepeat, "", "repeats the site in %s, at the same place, and is merged with it (rows merged: %d)",
			r.rowName(firstRepeated), merged)
	}
	return list
}

// mergeSite adds what a further row says of a site to what its first row said.
func (r *reader) mergeSite(first *listedSite, s day.Site, w row) {
	if s.ServiceMinutes != 0 && first.ServiceMinutes != 0 && s.ServiceMinutes != first.ServiceMinutes {
		r.warnAt(w.number, "service_minutes", "the same site has %g in %s, which is kept",
			first.ServiceMinutes, r.rowName(first.row.number))
	}
	first.Name = cmp.Or(first.Name, s.Name)
	first.Address = cmp.Or(first.Address, s.Address)
	first.Notes = cmp.Or(first.Notes, s.Notes)
	first.ServiceMinutes = cmp.Or(first.ServiceMinutes, s.ServiceMinutes)
	mergeKey(r, w, first.row, "hours", &first.Hours, s.Hours)
	first.Lockbox = first.Lockbox || s.Lockbox
}

func distanceText(km float64) string {
	if km < 1 {
		return fmt.Sprintf("%.0f m", km*1000)
	}
	return fmt.Sprintf("%.1f km", km)
}

// point returns (0, 0) and false after a fault.
func (r *reader) point(w row) (point, bool) {
	lat, hasLat := r.degrees(w, "lat")
	lon, hasLon := r.degrees(w, "lon")
	switch p := (point{lat, lon}); {
	case !hasLat || !hasLon:
	case p == point{}:
		r.fault(w, "lat", "the site is at (0, 0), in the Atlantic, which is what a failed address search leaves")
	case p.onEarth():
		return p, true
	case p.swapped().onEarth():
		remark := r.remark(w.number, "lat", "%g is not from -90 to 90: latitude and longitude look swapped", lat)
		r.add(remark.settledBy("map", r.swapChoice()))
	case math.Abs(lat) > 90:
		r.fault(w, "lat", "%g is not from -90 to 90; coordinates are degrees (WGS 84)", lat)
	default:
		r.fault(w, "lon", "%g is not from -180 to 180; coordinates are degrees (WGS 84)", lon)
	}
	return point{}, false
}

// nameSites makes ids of names. A name that several places share gets the
// coordinates too, and a site that the network has keeps its id, so no id
// depends on the order of the rows or passes to another site.
func (r *reader) nameSites(list []listedSite) {
	known := places{}
	sharing := map[string][]int{}
	taken := map[string]bool{}
	for i, s := range r.day.Sites {
		if s.Lat != nil {
			known.add(s.Name, pointOf(s), i)
		}
	}
	for i := range list {
		s := &list[i]
		sharing[fold(s.Name)] = append(sharing[fold(s.Name)], i)
		if at, ok := known.find(s.Name, pointOf(s.Site)); ok && !taken[r.day.Sites[at].ID] {
			s.ID = r.day.Sites[at].ID
			taken[s.ID] = true
		}
	}
	for i := range list {
		s := &list[i]
		namesakes := sharing[fold(list[i].Name)]
		if s.ID == "" {
			place := fmt.Sprintf("%.4f %.4f", *s.Lat, *s.Lon)
			s.ID = shorten(s.Name, 160)
			switch {
			case !s.placed:
				s.ID += " in " + r.rowName(s.row.number)
			case s.ID == "":
				s.ID = place
			case len(namesakes) > 1 || taken[s.ID]:
				s.ID += " (" + place + ")"
			}
			taken[s.ID] = true
		}
		if first := list[namesakes[0]]; i != namesakes[0] && s.Name != "" && s.placed && first.placed {
			distance := distanceText(pointOf(s.Site).km(pointOf(first.Site)))
			r.warnAt(s.row.number, "name",
				"%s is also the name in %s, which is %s away; they are two sites, with the ids %s and %s",
				quote(s.Name), r.rowName(first.row.number), distance, quote(first.ID), quote(s.ID))
		}
	}
}

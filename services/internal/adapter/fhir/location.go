package fhir

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// maxText is the most bytes that package day lets a name or an address have.
const maxText = 1000

// Site is what a Location says of a site.
type Site struct {
	ID string

	name, address string
	lat, lon      float64
	placed        bool
}

func (r *reader) location(res resource) *Site {
	res.refuseModifiers()
	if isHome(res.element) {
		res.fault("is a patient's home, whose position is patient data, which labroute does not store")
		return &Site{}
	}
	site := &Site{ID: res.ownID()}
	site.name = limitedText(res.get("name"), res.get("name").text())
	site.address = limitedText(res.get("address"), addressLine(res.get("address")))
	if position := res.get("position"); position.present() {
		position.refuseModifiers()
		site.placed = true
		site.lat = degrees(position.get("latitude"), 90)
		site.lon = degrees(position.get("longitude"), 180)
		if site.lat == 0 && site.lon == 0 && res.entry.Faults == nil {
			position.fault("is (0, 0), which stands for a missing position")
		}
	}
	switch ids := res.identifiers(); {
	case site.ID != "":
	case ids == nil:
		site.ID = digest(site.name, site.lat, site.lon)
	case !idPattern.MatchString(ids[0].value):
		site.ID = ids[0].digest()
	default:
		site.ID = ids[0].value
	}
	res.entry.Site = site
	res.entry.sitePlace = res.place
	return site
}

// isHome reports whether a Location is marked as a patient's residence, as a
// house, or by a home address.
func isHome(location element) bool {
	return slices.ContainsFunc(location.get("type").list(), func(t element) bool { return t.hasCode("PTRES") }) ||
		location.get("physicalType").hasCode("ho") ||
		strings.EqualFold(location.get("address").get("use").text(), "home")
}

func addressLine(address element) string {
	var parts []string
	lines := address.get("line").list()
	for _, part := range append(lines, address.get("city"), address.get("state"), address.get("postalCode")) {
		if text := part.text(); text != "" {
			parts = append(parts, text)
		}
	}
	return cmp.Or(address.get("text").text(), strings.Join(parts, ", "))
}

// limitedText returns text, and reports a fault at its element if it is too long.
func limitedText(at element, text string) string {
	if len(text) > maxText {
		at.fault("is %d bytes long; the limit is %d", len(text), maxText)
	}
	return text
}

func degrees(at element, most float64) float64 {
	value := at.number()
	if !at.present() || math.Abs(value) > most {
		at.fault("must be a number from %g to %g", -most, most)
	}
	return value
}

// applyTo returns old with what the Location states. The rest stays.
func (s *Site) applyTo(old day.Site) day.Site {
	old.ID = s.ID
	old.Name = cmp.Or(s.name, old.Name)
	old.Address = cmp.Or(s.address, old.Address)
	if s.placed && (old.Lat == nil || *old.Lat != s.lat || *old.Lon != s.lon) {
		old.Lat = new(s.lat)
		old.Lon = new(s.lon)
	}
	return old
}

// Apply returns a copy of network with the sites of the entries that are not
// refused, and whether that differs from it.
func (m *Message) Apply(network *day.Day) (edited *day.Day, changed bool) {
	edited = new(*network)
	index := network.SiteIndex()
	edited.Sites = slices.Clone(network.Sites)
	for _, e := range m.Entries {
		if e.Site == nil || e.Faults != nil {
			continue
		}
		i, known := index[e.Site.ID]
		if !known {
			index[e.Site.ID] = len(edited.Sites)
			edited.Sites = append(edited.Sites, e.Site.applyTo(day.Site{}))
		} else if !e.IfAbsent {
			edited.Sites[i] = e.Site.applyTo(edited.Sites[i])
		}
		if e.Task == nil {
			e.Created = !known
		}
	}
	return edited, !slices.Equal(edited.Sites, network.Sites)
}

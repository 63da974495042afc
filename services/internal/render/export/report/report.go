// Package report draws a plan as one HTML page that needs no network and no
// script, and draws that page's map alone as SVG.
package report

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

var (
	//go:embed *.tmpl
	templateFiles embed.FS
	//go:embed page.css
	pageCSS string
	//go:embed map.css
	mapCSS string
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"count":       timetable.Count,
		"duration":    timetable.Duration,
		"state":       timetable.State,
		"late":        timetable.Late,
		"priority":    itinerary.PriorityName,
		"colour":      Colour,
		"colourClass": colourClass,
		"short":       fitsLargeType,
	}).ParseFS(templateFiles, "*.tmpl"))
})

// page is what page.tmpl shows.
type page struct {
	*itinerary.PlanView
	Date, Zone, Caption string
	Style               template.CSS
	Policy              string

	Cautions       []string
	Proof, Costs   string
	Served, Total  int
	Drivers, Trips int
	Turnarounds    []itinerary.Turnaround
	Overall        *itinerary.Turnaround
	Misses         []miss
	Delivered      int

	Map      *mapView
	Timeline *timeline
	Curve    *curve
}

// miss is one flag of the plan, with where it is.
type miss struct {
	day.Miss
	Tour  *itinerary.TourView
	Trip  *itinerary.TripView
	Site  *itinerary.Site
	Label string
}

// WriteHTML writes the report, or only the run sheet of a plan that is cut down
// to one driver.
func WriteHTML(w io.Writer, p *itinerary.PlanView, h itinerary.Heading) error {
	v := &page{
		PlanView:    p,
		Date:        longDate(p),
		Zone:        p.Noon().Location().String(),
		Caption:     itinerary.Plain(h.Caption),
		Cautions:    p.Cautions(h),
		Proof:       timetable.Proof(p.Source),
		Costs:       timetable.Costs(p.Source),
		Turnarounds: p.Turnarounds(),
		Map:         drawMap(p),
	}
	if n := len(v.Turnarounds); n > 0 {
		v.Overall = &v.Turnarounds[n-1]
	}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			v.addTrip(tour, trip)
		}
	}
	v.Total = v.Served + len(p.Unserved)
	v.Drivers = len(p.Tours) + len(p.Idle)
	if v.Trips > 0 {
		hours := newAxis(p)
		v.Timeline = drawTimeline(p, hours)
		v.Curve = drawCurve(p, hours)
	}

	// The policy admits this one style sheet, by its hash, and nothing else.
	style := pageCSS + mapCSS + paletteCSS() + pickerCSS(v.Map)
	hash := sha256.Sum256([]byte(style))
	v.Style = template.CSS(style)
	source := "'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
	v.Policy = "default-src 'none'; style-src " + source + "; base-uri 'none'; form-action 'none'"
	return templates().ExecuteTemplate(w, "page", v)
}

func (v *page) addTrip(tour *itinerary.TourView, trip *itinerary.TripView) {
	v.Trips++
	v.Served += trip.Load()
	if trip.State == day.Done {
		v.Delivered += trip.Load()
	}
	for _, stop := range trip.Stops {
		for _, m := range stop.Late {
			v.Misses = append(v.Misses, miss{m, tour, trip, stop.Site, cmp.Or(itinerary.Plain(m.Request), "Stop")})
		}
	}
	for _, m := range trip.Late {
		v.Misses = append(v.Misses, miss{m, tour, trip, trip.Lab, "Whole trip"})
	}
}

// fitsLargeType reports whether a run sheet has room on its page for larger type.
func fitsLargeType(tour *itinerary.TourView) bool {
	const (
		mostLines  = 34
		lineLength = 30
	)
	lines := 0
	for _, trip := range tour.Trips {
		lines++
		if trip.Break != nil {
			lines++
		}
		if trip.Then != nil {
			lines += 2
		}
		for _, stop := range trip.Stops {
			siteLines := 0
			for _, text := range []string{stop.Site.Label, stop.Site.Address, stop.Site.Notes, stop.Site.Hours} {
				siteLines += (len(text) + lineLength - 1) / lineLength
			}
			lines += max(siteLines, 2*len(stop.Requests))
		}
	}
	return lines <= mostLines
}

// pickerCSS lets the radio buttons beside the map fade all but one tour and its sites.
func pickerCSS(m *mapView) string {
	var css strings.Builder
	for _, tour := range m.Tours {
		fmt.Fprintf(&css, "#map:has(#pick-%d:checked) :is(.tour,.place,.name):not(.t%[1]d){opacity:.08}\n", tour.Rank)
	}
	return css.String()
}

// WriteMap writes the map as an SVG file, with its own key.
func WriteMap(w io.Writer, p *itinerary.PlanView, h itinerary.Heading) error {
	m := drawMap(p)
	m.addKey(p, h)
	m.Style = template.CSS(mapCSS + paletteCSS())
	return templates().ExecuteTemplate(w, "map", m)
}

func longDate(p *itinerary.PlanView) string { return p.Noon().Format("Monday 2 January 2006") }

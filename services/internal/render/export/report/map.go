package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/export/itinerary"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// mapView is what map.tmpl shows. It has no marks if no site has coordinates.
type mapView struct {
	Title         string
	Width, Height float64
	Tours         []mapTour
	// Marks has the labs last, so that they are on top.
	Marks []*mark
	// The scale bar.
	ScaleLabel          string
	ScaleY, ScaleLength float64
	// Notes say how to read the lines, and what is left out.
	Notes []string

	// Only a map that stands alone has these.
	Style template.CSS
	Key   []keyEntry
}

type mapTour struct {
	*itinerary.TourView
	Lines []mapLine
}

type mapLine struct {
	Path  string
	State day.State
	// IsLeg marks the drive to a tour's end.
	IsLeg bool
}

// mark is a site on the map.
type mark struct {
	*itinerary.Site
	X, Y  float64
	IsLab bool
	// IsEnd marks a site where a tour starts or ends.
	IsEnd bool
	// Trouble says what is late or unserved there.
	Trouble []string
	// Tours holds the ranks of the tours that stop there.
	Tours []int
	// Name is nil if there was no room for it.
	Name *label
}

// keyEntry is a line of text below the map, with a tour's colour if it has one.
type keyEntry struct {
	X, Y float64
	Text string
	Tour *itinerary.TourView
}

func drawMap(p *itinerary.PlanView) *mapView {
	m := &mapView{Title: "Map of the plan for " + longDate(p), Width: mapWidth, Height: 80}
	var points []itinerary.Point
	for _, site := range p.Sites {
		if site.Point != nil {
			points = append(points, *site.Point)
		}
	}
	located := len(points)
	if located == 0 {
		return m
	}
	for _, way := range p.Ways() {
		points = append(points, way.Line...)
	}
	view := fit(points)
	m.Height = view.height
	m.ScaleY = view.height - 18
	m.ScaleLabel, m.ScaleLength = view.scaleBar()
	m.addTours(p, view)
	m.addMarks(p, view)
	if missing := len(p.Sites) - located; missing > 0 {
		m.Notes = append(m.Notes, "Not drawn: "+timetable.Count(missing, "site")+" without coordinates.")
	}
	return m
}

func (m *mapView) addTours(p *itinerary.PlanView, view projection) {
	straight := 0
	onRoads := 0
	legs := false
	for _, tour := range p.Tours {
		t := mapTour{TourView: tour}
		drawn := map[mapLine]bool{}
		draw := func(way itinerary.Way, line mapLine) {
			if way.Line == nil {
				return
			}
			legs = legs || line.IsLeg
			if way.OnRoads {
				onRoads++
			} else {
				straight++
			}
			line.Path = view.path(way.Line)
			if !drawn[line] {
				t.Lines = append(t.Lines, line)
				drawn[line] = true
			}
		}
		for _, trip := range tour.Trips {
			draw(trip.Way, mapLine{State: trip.State})
			if trip.Then != nil {
				draw(trip.Then.Way, mapLine{IsLeg: true})
			}
		}
		if t.Lines != nil {
			m.Tours = append(m.Tours, t)
		}
	}
	switch {
	case straight > 0 && onRoads > 0:
		m.Notes = append(m.Notes, "Lines follow roads, but for "+timetable.Count(straight, "trip")+" drawn straight.")
	case straight > 0:
		m.Notes = append(m.Notes, "Lines join the stops directly, and are not roads.")
	case onRoads > 0:
		m.Notes = append(m.Notes, "Lines follow roads.")
	}
	if legs {
		m.Notes = append(m.Notes, "A dashed line is the drive to a tour’s end.")
	}
	if p.Now.IsSet() {
		m.Notes = append(m.Notes, "At "+p.Now.Text+", dotted trips are done and thick ones are under way.")
	}
}

func (m *mapView) addMarks(p *itinerary.PlanView, view projection) {
	trouble := troubleBySite(p)
	tours, ends := toursBySite(p)
	var ordinary, troubled, labs []*mark
	for _, site := range p.Sites {
		if site.Point == nil {
			continue
		}
		k := &mark{
			Site:    site,
			IsLab:   site.Labs != nil,
			IsEnd:   ends[site],
			Trouble: trouble[site],
			Tours:   slices.Compact(tours[site]),
		}
		k.X, k.Y = view.place(*site.Point)
		switch {
		case k.IsLab:
			labs = append(labs, k)
		case k.Trouble != nil:
			troubled = append(troubled, k)
		default:
			ordinary = append(ordinary, k)
		}
	}
	// The last marks are named first. Outlying sites go last in their group, since
	// their names hide the fewest lines.
	fromCentre := func(k *mark) float64 { return math.Hypot(k.X-mapWidth/2, k.Y-m.Height/2) }
	for _, marks := range [][]*mark{ordinary, troubled, labs} {
		slices.SortStableFunc(marks, func(a, b *mark) int { return cmp.Compare(fromCentre(a), fromCentre(b)) })
		m.Marks = append(m.Marks, marks...)
	}
	if len(ends) > 0 {
		m.Notes = append(m.Notes, "A diamond is a tour’s start or end.")
	}
	if len(troubled) > 0 {
		m.Notes = append(m.Notes, "A red triangle is a site with a request that is late or has no driver.")
	}
	placeNames(m.Marks, m.Height)
}

// troubleBySite describes what is late or unserved at each site.
func troubleBySite(p *itinerary.PlanView) map[*itinerary.Site][]string {
	trouble := map[*itinerary.Site][]string{}
	for _, v := range p.Visits() {
		for _, miss := range v.Request.Late {
			trouble[v.Stop.Site] = append(trouble[v.Stop.Site], v.Request.Label+" "+timetable.Late(miss))
		}
	}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			for _, miss := range trip.Late {
				line := fmt.Sprintf("%s, trip %d, %s", tour.Label, trip.Number, timetable.Late(miss))
				trouble[trip.Lab] = append(trouble[trip.Lab], line)
			}
		}
	}
	for _, q := range p.Unserved {
		trouble[q.Site] = append(trouble[q.Site], q.Label+" "+string(q.Status))
	}
	return trouble
}

// toursBySite returns the ranks of the tours that visit each site, and the sites
// other than labs at which a tour starts or ends.
func toursBySite(p *itinerary.PlanView) (tours map[*itinerary.Site][]int, ends map[*itinerary.Site]bool) {
	tours = map[*itinerary.Site][]int{}
	for _, v := range p.Visits() {
		tours[v.Stop.Site] = append(tours[v.Stop.Site], v.Tour.Rank)
	}
	ends = map[*itinerary.Site]bool{}
	for _, tour := range p.Tours {
		for _, trip := range tour.Trips {
			sites := []*itinerary.Site{trip.From}
			if trip.Then != nil {
				sites = append(sites, trip.Then.Site)
			}
			for _, site := range sites {
				if site.Labs == nil && site.Point != nil {
					ends[site] = true
					tours[site] = append(tours[site], tour.Rank)
				}
			}
		}
	}
	return tours, ends
}

// addKey makes room below the map for what the page would say beside it.
func (m *mapView) addKey(p *itinerary.PlanView, h itinerary.Heading) {
	const (
		columns     = 4
		mostDrivers = 40
		lineHeight  = 22.0
		left        = 20.0
	)
	y := m.Height
	for i, tour := range m.Tours[:min(len(m.Tours), mostDrivers)] {
		if i%columns == 0 {
			y += lineHeight
		}
		x := left + float64(i%columns)*(mapWidth-2*left)/columns
		m.Key = append(m.Key, keyEntry{X: x, Y: y, Text: shorten(tour.Label), Tour: tour.TourView})
	}
	lines := append(p.Cautions(h), m.Notes...)
	if more := len(m.Tours) - mostDrivers; more > 0 {
		lines = append([]string{"And " + timetable.Count(more, "more driver") + "."}, lines...)
	}
	for _, line := range lines {
		y += lineHeight
		m.Key = append(m.Key, keyEntry{X: left, Y: y, Text: line})
	}
	m.Height = y + lineHeight*0.75
}

// Tip is shown when the pointer rests on the mark.
func (k *mark) Tip() string {
	lines := []string{k.Label}
	if k.Address != "" {
		lines = append(lines, k.Address)
	}
	for _, line := range k.Trouble {
		lines = append(lines, itinerary.Plain(line))
	}
	return strings.Join(lines, "\n")
}

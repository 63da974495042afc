package itinerary

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

// farthestMinutes is far beyond the times of any day.
const farthestMinutes = 1e6

// joiner is the state of one call of [New].
type joiner struct {
	*PlanView
	day      *day.Day
	siteAt   map[string]int
	sites    map[string]*Site
	requests map[string]day.Request
	planned  map[string]bool
	err      error
}

// New joins p to d, and keeps only the given driver's tour unless that is "".
// The error is [ErrNoDriver], or a [day.Faults] if p's times cannot be shown.
func New(d *day.Day, p *day.Plan, driver string) (*PlanView, error) {
	clock, err := day.NewClock(cmp.Or(p.Date, d.Date), cmp.Or(p.Timezone, d.Timezone))
	if err != nil {
		return nil, err
	}
	j := &joiner{
		PlanView: &PlanView{Source: p, Clock: clock, OneDriver: driver != ""},
		day:      d,
		siteAt:   d.SiteIndex(),
		sites:    map[string]*Site{},
		requests: make(map[string]day.Request, len(d.Requests)),
		planned:  map[string]bool{},
	}
	for _, q := range d.Requests {
		j.requests[q.ID] = q
	}
	if p.NowMin != nil {
		j.Now = j.time(*p.NowMin)
	}
	if !j.OneDriver || len(d.Labs) == 1 {
		for _, lab := range d.Labs {
			j.site(lab.Site)
		}
	}
	j.joinTours(driver)
	switch {
	case !j.OneDriver:
		j.joinUnserved()
	case len(j.Tours)+len(j.Idle) == 0:
		return nil, fmt.Errorf("%w %.200q", ErrNoDriver, driver)
	case len(j.Tours) == 0:
		j.Tours = j.Idle
		j.Idle = nil
	}
	return j.PlanView, j.err
}

func (j *joiner) joinTours(only string) {
	rank := map[string]int{}
	for i, driver := range j.day.Drivers {
		rank[driver.ID] = i
	}
	driving := map[string]bool{}
	for i, source := range j.Source.Tours {
		if len(source.Trips) == 0 || only != "" && source.Driver != only {
			continue
		}
		driving[source.Driver] = true
		tour := newTour(day.Driver{ID: source.Driver}, len(rank)+i)
		if at, known := rank[source.Driver]; known {
			tour = newTour(j.day.Drivers[at], at)
		}
		for k, trip := range source.Trips {
			tour.Trips = append(tour.Trips, j.trip(k+1, trip))
		}
		j.Tours = append(j.Tours, tour)
	}
	for i, driver := range j.day.Drivers {
		if !driving[driver.ID] && (only == "" || driver.ID == only) {
			j.Idle = append(j.Idle, newTour(driver, i))
		}
	}
}

func newTour(driver day.Driver, rank int) *TourView {
	t := &TourView{Driver: driver.ID, Name: Plain(driver.Name), Label: Plain(driver.ID), Rank: rank}
	if t.Name != "" {
		t.Label = t.Name + " (" + t.Label + ")"
	}
	return t
}

func (j *joiner) joinUnserved() {
	add := func(id string, status Status, reason, detail string) {
		q := j.request(id, status)
		q.Reason = Plain(reason)
		q.Detail = Plain(detail)
		if source, known := j.requests[id]; known {
			q.Site = j.site(source.Site)
		}
		j.Unserved = append(j.Unserved, q)
	}
	for _, entry := range j.Source.Unassigned {
		add(entry.Request, Unassigned, string(entry.Reason), entry.Detail)
	}
	slices.SortStableFunc(j.Unserved, byPriority)
	for _, q := range j.day.Requests {
		if !j.planned[q.ID] {
			add(q.ID, Unplanned, "", "The day has this request, but this plan was made without it.")
		}
	}
}

func (j *joiner) request(id string, status Status) *Request {
	j.planned[id] = true
	q := &Request{ID: id, Label: Plain(id), Status: status}
	if source, known := j.requests[id]; known {
		q.Priority = cmp.Or(source.Priority, day.Routine)
		q.Specimen = Plain(source.Specimen)
		q.Size = source.Size
		q.Windows = j.formatWindows(source.Windows)
		for _, name := range source.Needs.Items() {
			q.Needs = append(q.Needs, Plain(name))
		}
		q.Ready = j.time(j.Clock.Minutes(source.Ready, 0))
		q.Due = j.time(j.Clock.Minutes(source.Due, math.Inf(1)))
		q.Deadline = j.time(j.day.Deadline(j.Clock, source))
	}
	return q
}

func (j *joiner) site(id string) *Site {
	if site, ok := j.sites[id]; ok {
		return site
	}
	site := &Site{ID: id, Label: Plain(id)}
	if at, known := j.siteAt[id]; known {
		s := j.day.Sites[at]
		site.Label = cmp.Or(Plain(s.Name), site.Label)
		site.Address = Plain(s.Address)
		site.Notes = Plain(s.Notes)
		site.Hours = j.formatWindows(s.Hours)
		if s.Lat != nil && s.Lon != nil {
			site.Point = &Point{*s.Lon, *s.Lat}
		}
	}
	for _, lab := range j.day.Labs {
		if lab.Site == id {
			site.Labs = append(site.Labs, lab.ID)
		}
	}
	if site.Labs != nil {
		j.Labs = append(j.Labs, site)
	}
	j.sites[id] = site
	j.Sites = append(j.Sites, site)
	return site
}

// formatWindows writes windows as "08:00–12:30, 13:30–17:00".
func (j *joiner) formatWindows(windows day.List[[2]day.Time]) string {
	var texts []string
	for _, window := range windows.Items() {
		from := j.Clock.Format(j.Clock.Minutes(window[0], 0))
		until := j.Clock.Format(j.Clock.Minutes(window[1], 0))
		texts = append(texts, from+"–"+until)
	}
	return strings.Join(texts, ", ")
}

// time resolves minutes. +Inf means no limit, and gives the unset Time.
func (j *joiner) time(minutes float64) Time {
	if math.Abs(minutes) <= farthestMinutes {
		return Time{Min: minutes, At: j.Clock.At(minutes), Text: j.Clock.Format(minutes)}
	}
	if !math.IsInf(minutes, 1) {
		j.err = day.Faults{{Message: fmt.Sprintf("the plan has minute %g, which is nowhere near its day", minutes)}}
	}
	return Time{}
}

// Plain puts a user's text on one line that XML, a spreadsheet and a terminal
// can all hold. Line breaks and tabs become spaces, marks that reorder text are
// dropped, and other control characters are written as escapes.
func Plain(text string) string {
	return timetable.Escape(strings.Map(func(r rune) rune {
		switch {
		case r == '\r' || r == 0xfffe || r == 0xffff || unicode.Is(unicode.Bidi_Control, r):
			return -1
		case r == '\n' || r == '\t' || r == '\u2028' || r == '\u2029':
			return ' '
		}
		return r
	}, text))
}

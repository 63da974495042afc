package timetable

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// legend turns a plan's ids and minutes into escaped words, with as much of the
// day as is known.
type legend struct {
	clock    *day.Clock // nil if the date is not known
	sites    map[string]string
	drivers  map[string]string
	requests map[string]day.Request
	// labs and labsAt name the labs, by their ids and by their sites'.
	labs, labsAt map[string]string
}

func newLegend(d *day.Day, date, timezone string) *legend {
	if d == nil {
		d = &day.Day{}
	}
	l := &legend{
		sites:    map[string]string{},
		drivers:  map[string]string{},
		requests: map[string]day.Request{},
		labs:     map[string]string{"": "Lab"},
		labsAt:   map[string]string{},
	}
	if clock, err := day.NewClock(cmp.Or(date, d.Date), cmp.Or(timezone, d.Timezone)); err == nil {
		l.clock = &clock
	}
	for _, s := range d.Sites {
		l.sites[s.ID] = s.Name
	}
	for _, driver := range d.Drivers {
		l.drivers[driver.ID] = driver.Name
	}
	for _, q := range d.Requests {
		l.requests[q.ID] = q
	}
	for i, lab := range d.Labs {
		name := "Lab"
		if len(d.Labs) > 1 {
			name += " " + lab.ID
		}
		name = Escape(cmp.Or(l.sites[lab.Site], name))
		l.labs[lab.ID] = name
		l.labsAt[lab.Site] = name
		if i == 0 {
			l.labs[""] = name
		}
	}
	return l
}

func (l *legend) lab(id string) string { return cmp.Or(l.labs[id], "Lab "+Escape(id)) }

// place names a site that may be a lab's.
func (l *legend) place(id string) string { return cmp.Or(l.labsAt[id], l.site(id)) }

func (l *legend) origin(trip day.Trip) string {
	if trip.From == "" {
		return l.lab(trip.Lab)
	}
	return l.place(trip.From)
}

func (l *legend) site(id string) string { return Escape(cmp.Or(l.sites[id], id)) }

func (l *legend) driver(id string) string {
	if name := l.drivers[id]; name != "" {
		return Escape(name + " (" + id + ")")
	}
	return Escape(id)
}

var priorityMarks = map[day.Priority]string{day.Urgent: " (urgent)", day.Stat: " (STAT)"}

func (l *legend) request(id string) string {
	return Escape(id) + priorityMarks[l.requests[id].Priority]
}

// time writes a moment as [day.Clock.Format] does. A plan gives each moment both
// in minutes and as an instant, and the instant is used if the date is not known.
func (l *legend) time(minutes float64, at time.Time) string {
	if l.clock != nil {
		return l.clock.Format(minutes)
	}
	if at.IsZero() {
		at = time.Unix(int64(math.Round(minutes*60)), 0).UTC()
	}
	// Noon is on the day's own date even if the clocks have changed since midnight.
	noon := at.Add(12*time.Hour - time.Duration(minutes*float64(time.Minute)))
	at = at.Round(time.Minute)
	if days := dayNumber(at) - dayNumber(noon); days != 0 {
		return fmt.Sprintf("%s%+d", at.Format("15:04"), days)
	}
	return at.Format("15:04")
}

func dayNumber(t time.Time) int64 {
	y, m, d := t.Date()
	return time.Date(y, m, d, 0, 0, 0, 0, time.UTC).Unix() / (24 * 60 * 60)
}

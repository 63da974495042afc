package daytest

import (
	"cmp"
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// Best ranks a plan: by the weight unassigned, the breaks missed, and the objective.
type Best struct {
	Unassigned, MissedBreaks int
	Objective                float64
}

// impossible ranks a set of requests that cannot all be served.
var impossible = Best{Unassigned: 1}

func (b Best) compare(other Best) int {
	return cmp.Or(
		b.Unassigned-other.Unassigned,
		b.MissedBreaks-other.MissedBreaks,
		cmp.Compare(b.Objective, other.Objective),
	)
}

func (b Best) plus(other Best) Best {
	return Best{b.Unassigned + other.Unassigned, b.MissedBreaks + other.MissedBreaks, b.Objective + other.Objective}
}

func better(a, b Best) Best {
	if b.compare(a) < 0 {
		return b
	}
	return a
}

// ExhaustiveVaried ranks the best plan of a day with any of the [Features], by
// writing out every tour of every driver as the manual describes one, and
// driving it with the break in every place that the checker accepts. Five
// requests take some tens of milliseconds.
func ExhaustiveVaried(d *day.Day) Best {
	o := newTourWriter(d)

	// best[set] ranks the drivers so far when they serve exactly that set.
	best := slices.Repeat([]Best{impossible}, o.all+1)
	best[0] = Best{}
	for _, driver := range d.Drivers {
		tours := o.bestTours(driver)
		for set := o.all; set > 0; set-- {
			for own := set; own > 0; own = (own - 1) & set {
				best[set] = better(best[set], best[set&^own].plus(tours[own]))
			}
		}
	}

	var ranks []Best
	for set, rank := range best {
		if rank.Unassigned > 0 {
			continue
		}
		for _, w := range o.members(o.all &^ set) {
			rank.Unassigned += d.Weight(w.Priority)
		}
		ranks = append(ranks, rank)
	}
	return slices.MinFunc(ranks, Best.compare)
}

// want is a request, with its times in minutes.
type want struct {
	day.Request
	site                  int
	ready, due, deliverBy float64
	closed                [][2]float64
	labs, needs           []string
}

// call is a stop, and the number of the lab that follows it, or noLab.
type call struct {
	wants []*want
	lab   int
}

const noLab = -1

func (c call) site() int { return c.wants[0].site }

// tourWriter writes out tours. A set of requests is a bit mask.
type tourWriter struct {
	day    *day.Day
	clock  day.Clock
	travel day.Matrix
	sites  map[string]int
	wants  []want
	all    int

	// The rest is about the driver in hand.
	driver                day.Driver
	abilities             []string
	from, until           float64
	breakFrom, breakUntil float64
	tours                 []Best // by set
}

func newTourWriter(d *day.Day) *tourWriter {
	o := &tourWriter{day: d, sites: d.SiteIndex(), all: 1<<len(d.Requests) - 1}
	o.clock, _ = d.Clock() // the day is valid
	o.travel, _ = d.TravelMinutes()
	for _, q := range d.Requests {
		site := o.sites[q.Site]
		o.wants = append(o.wants, want{
			Request:   q,
			site:      site,
			ready:     o.clock.Minutes(q.Ready, 0),
			due:       q.LatestPickup(o.clock),
			deliverBy: d.Deadline(o.clock, q),
			closed:    d.Sites[site].Closed(o.clock, q),
			labs:      q.Labs.Items(),
			needs:     q.Needs.Items(),
		})
	}
	return o
}

func (o *tourWriter) members(set int) (wants []*want) {
	for j := range o.wants {
		if set>>j&1 != 0 {
			wants = append(wants, &o.wants[j])
		}
	}
	return wants
}

// bestTours ranks a driver's best tour for each set of requests.
func (o *tourWriter) bestTours(driver day.Driver) []Best {
	o.driver = driver
	o.abilities = driver.Abilities.Items()
	o.from = o.clock.Minutes(driver.Available[0], 0)
	o.until = o.clock.Minutes(driver.Available[1], never)
	o.breakFrom, o.breakUntil = driver.BreakWindow(o.clock)
	o.tours = slices.Repeat([]Best{impossible}, o.all+1)
	o.extend(0, nil, driver.Break.Minutes > 0)
	return o.tours
}

// extend tries every tour that begins with calls, which collect a set.
//
// Two stops in a row at one site are never better than one, unless the break
// lies between them. So a tour has at most one such pair, while maySplit holds.
func (o *tourWriter) extend(set int, calls []call, maySplit bool) {
	rest := o.all &^ set
	for stop := rest; stop > 0; stop = (stop - 1) & rest {
		wants := o.members(stop)
		if !o.canCollect(wants) {
			continue
		}
		splits := standsAt(calls, wants[0].site)
		if splits && !maySplit {
			continue
		}
		for lab := noLab; lab < len(o.day.Labs); lab++ {
			longer := append(slices.Clip(calls), call{wants, lab})
			if !o.drive(longer, o.from, noBreak).valid {
				continue // no later start, break or further call can mend it
			}
			o.extend(set|stop, longer, maySplit && !splits)
			if lab != noLab {
				o.tours[set|stop] = better(o.tours[set|stop], o.rank(longer))
			}
		}
	}
}

// standsAt reports whether calls end with a stop at a site, in mid-trip.
func standsAt(calls []call, site int) bool {
	if len(calls) == 0 {
		return false
	}
	last := calls[len(calls)-1]
	return last.lab == noLab && last.site() == site
}

// canCollect reports whether the driver may collect the requests in one stop.
func (o *tourWriter) canCollect(wants []*want) bool {
	for _, w := range wants {
		if w.site != wants[0].site || w.Driver != "" && w.Driver != o.driver.ID {
			return false
		}
		for _, need := range w.needs {
			if !slices.Contains(o.abilities, need) {
				return false
			}
		}
	}
	return true
}

// rank tries each place for a tour's break: after the tour, nowhere, before the
// tour, after each stop, and at each lab between two trips.
func (o *tourWriter) rank(calls []call) Best {
	minutes := o.driver.Break.Minutes
	unbroken := o.fit(calls, o.from, noBreak)
	if !unbroken.valid {
		return impossible
	}
	if minutes == 0 || unbroken.end+minutes <= o.breakUntil+rounding {
		return Best{Objective: unbroken.cost}
	}

	best := Best{MissedBreaks: 1, Objective: unbroken.cost}
	try := func(start float64, place breakPlace) {
		driven := o.fit(calls, start, place)
		if driven.valid {
			best = better(best, Best{Objective: driven.cost})
		}
	}
	try(max(o.from, o.breakFrom+minutes), noBreak)
	for n, c := range calls {
		try(o.from, breakPlace{call: n})
		if c.lab != noLab && n < len(calls)-1 {
			try(o.from, breakPlace{call: n, atLab: true})
		}
	}
	return best
}

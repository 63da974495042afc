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

// impossible ranks a set of requests that cannot all be served. In the tables by
// set, Unassigned is otherwise 0, so this ranks below every real tour or plan.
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
	e := newTourEnumerator(d)

	// best[set] ranks the drivers so far when they serve exactly that set.
	best := slices.Repeat([]Best{impossible}, e.all+1)
	best[0] = Best{}
	for _, driver := range d.Drivers {
		tours := e.bestTours(driver)
		for set := e.all; set > 0; set-- {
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
		for _, r := range e.requestsIn(e.all &^ set) {
			rank.Unassigned += d.Weight(r.Priority)
		}
		ranks = append(ranks, rank)
	}
	return slices.MinFunc(ranks, Best.compare)
}

// timedRequest is a request, with its times in minutes.
type timedRequest struct {
	day.Request
	site                  int
	ready, due, deliverBy float64
	closed                [][2]float64
	labs, needs           []string
}

// tourStop is a stop, with the number of the lab that follows it, or noLab.
type tourStop struct {
	requests []*timedRequest
	lab      int
}

// noLab says that the trip goes on after a stop.
const noLab = -1

func (s tourStop) site() int { return s.requests[0].site }

// tourEnumerator tries every tour of one driver at a time. A set of requests is a
// bit mask.
type tourEnumerator struct {
	day      *day.Day
	clock    day.Clock
	travel   day.Matrix
	sites    map[string]int
	requests []timedRequest
	all      int

	// The other fields are about the driver whose tours are being tried.
	driver                day.Driver
	abilities             []string
	from, until           float64
	breakFrom, breakUntil float64
	tours                 []Best // by set
}

func newTourEnumerator(d *day.Day) *tourEnumerator {
	e := &tourEnumerator{day: d, sites: d.SiteIndex(), all: 1<<len(d.Requests) - 1}
	e.clock, _ = d.Clock() // the day is valid
	e.travel, _ = d.TravelMinutes()
	for _, q := range d.Requests {
		site := e.sites[q.Site]
		e.requests = append(e.requests, timedRequest{
			Request:   q,
			site:      site,
			ready:     e.clock.Minutes(q.Ready, 0),
			due:       q.LatestPickup(e.clock),
			deliverBy: d.Deadline(e.clock, q),
			closed:    d.Sites[site].Closed(e.clock, q),
			labs:      q.Labs.Items(),
			needs:     q.Needs.Items(),
		})
	}
	return e
}

func (e *tourEnumerator) requestsIn(set int) (requests []*timedRequest) {
	for j := range e.requests {
		if set>>j&1 != 0 {
			requests = append(requests, &e.requests[j])
		}
	}
	return requests
}

// bestTours ranks a driver's best tour for each set of requests.
func (e *tourEnumerator) bestTours(driver day.Driver) []Best {
	e.driver = driver
	e.abilities = driver.Abilities.Items()
	e.from = e.clock.Minutes(driver.Available[0], 0)
	e.until = e.clock.Minutes(driver.Available[1], infinity)
	e.breakFrom, e.breakUntil = driver.BreakWindow(e.clock)
	e.tours = slices.Repeat([]Best{impossible}, e.all+1)
	e.extend(0, nil, driver.Break.Minutes > 0)
	return e.tours
}

// extend tries every tour that begins with the given stops, which collect a set.
//
// Two stops in a row at one site are never better than one, unless the break
// lies between them. So a tour has at most one such pair, and maySplit says that it
// may still have one.
func (e *tourEnumerator) extend(set int, stops []tourStop, maySplit bool) {
	rest := e.all &^ set
	for stop := rest; stop > 0; stop = (stop - 1) & rest {
		requests := e.requestsIn(stop)
		if !e.canCollect(requests) {
			continue
		}
		splits := standsAt(stops, requests[0].site)
		if splits && !maySplit {
			continue
		}
		for lab := noLab; lab < len(e.day.Labs); lab++ {
			longer := append(slices.Clip(stops), tourStop{requests, lab})
			if !e.drive(longer, e.from, noBreak).valid {
				continue // no later start, break or further stop can mend it
			}
			e.extend(set|stop, longer, maySplit && !splits)
			if lab != noLab {
				e.tours[set|stop] = better(e.tours[set|stop], e.rank(longer))
			}
		}
	}
}

// standsAt reports whether the last of some stops is at a site, and no lab follows it.
func standsAt(stops []tourStop, site int) bool {
	if len(stops) == 0 {
		return false
	}
	last := stops[len(stops)-1]
	return last.lab == noLab && last.site() == site
}

// canCollect reports whether the driver may collect the requests in one stop.
func (e *tourEnumerator) canCollect(requests []*timedRequest) bool {
	for _, r := range requests {
		if r.site != requests[0].site || r.Driver != "" && r.Driver != e.driver.ID {
			return false
		}
		for _, need := range r.needs {
			if !slices.Contains(e.abilities, need) {
				return false
			}
		}
	}
	return true
}

// rank tries each place for a tour's break: after the tour, nowhere, before the
// tour, after each stop, and at each lab between two trips.
func (e *tourEnumerator) rank(stops []tourStop) Best {
	minutes := e.driver.Break.Minutes
	unbroken := e.fitShift(stops, e.from, noBreak)
	if !unbroken.valid {
		return impossible
	}
	if minutes == 0 || unbroken.end+minutes <= e.breakUntil+tolerance {
		return Best{Objective: unbroken.cost}
	}

	best := Best{MissedBreaks: 1, Objective: unbroken.cost}
	try := func(start float64, place breakPlace) {
		driven := e.fitShift(stops, start, place)
		if driven.valid {
			best = better(best, Best{Objective: driven.cost})
		}
	}
	try(max(e.from, e.breakFrom+minutes), noBreak)
	for n, s := range stops {
		try(e.from, afterStop(n))
		if s.lab != noLab && n < len(stops)-1 {
			try(e.from, atLabAfterStop(n))
		}
	}
	return best
}

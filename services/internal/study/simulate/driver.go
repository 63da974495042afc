package simulate

import (
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// repairMinutes is how long a breakdown lasts.
const repairMinutes = 45

// second is the step, in minutes, on which drivers act.
const second = 1.0 / 60

type activity int

const (
	atLab activity = iota
	driving
	serving
	brokenDown
)

// driver follows their tour through the true roads, and keeps their own record
// of what they did.
type driver struct {
	record day.DriverProgress
	doing  activity
	// until is when the activity can end.
	until float64
	// site is where they last were, and target where they are driving to: a
	// stop's site, or "" for the lab.
	site, target string
	// lab is the one that they are driving to, and base the one that they go back
	// to with nothing aboard.
	lab, base day.Lab
	rest      timing.Break
	// trips is the rest of their tour.
	trips []day.Trip
}

// event is a driver's report.
type event struct {
	driver   string
	kind     ledger.EventType
	requests []string
	ready    float64
	lab      string
}

// next returns the next stop of the trip under way, or nil for the lab.
func (d *driver) next() *day.Stop {
	if len(d.trips) == 0 || d.trips[0].State != day.UnderWay {
		return nil
	}
	stops := d.trips[0].Stops
	if at := slices.IndexFunc(stops, func(s day.Stop) bool { return s.State != day.Done }); at >= 0 {
		return &stops[at]
	}
	return nil
}

func (d *driver) trip() *day.TripMade { return &d.record.Trips[len(d.record.Trips)-1] }

// labFor returns the lab at which a driver's trip is to end.
func (w *world) labFor(d *driver) day.Lab {
	if len(d.trips) > 0 && d.trips[0].State == day.UnderWay {
		return w.Day.Labs[slices.IndexFunc(w.Day.Labs, func(l day.Lab) bool { return l.ID == d.trips[0].Lab })]
	}
	return d.base
}

// breakAhead returns the driver's break if their tour has it next.
func (w *world) breakAhead(d *driver) *day.Rest {
	if len(d.trips) == 0 || !d.record.Rested.IsZero() {
		return nil
	}
	trip := &d.trips[0]
	if trip.Break == nil || trip.Break.Site != d.site || trip.Break.EndMin < w.now {
		return nil
	}
	until := trip.ArriveMin
	if stop := d.next(); stop != nil {
		until = stop.ArriveMin
	}
	if d.doing == atLab && trip.Break.StartMin < trip.DepartMin && trip.Break.StartMin > w.now-1 ||
		d.doing == serving && trip.State == day.UnderWay && trip.Break.StartMin < until {
		return trip.Break
	}
	return nil
}

// due returns when the driver next does something.
func (w *world) due(d *driver) float64 {
	if rest := w.breakAhead(d); rest != nil {
		return d.rest.Begin(max(d.until, rest.StartMin))
	}
	switch stop := d.next(); {
	case d.doing == atLab && len(d.trips) == 0:
		return math.Inf(1)
	case d.doing == atLab:
		return max(d.until, d.trips[0].DepartMin)
	case d.doing == driving && stop != nil: // they wait until all of it is said to be ready
		at := d.until
		for _, id := range stop.Requests {
			if open := w.opening(id, max(d.until, w.saidReady(id, stop))); !math.IsInf(open, 1) {
				at = max(at, open)
			}
		}
		return at
	case d.doing == driving:
		return max(d.until, w.clock.Minutes(d.lab.Opens, 0))
	}
	return d.until
}

// saidReady falls back on the tour for a request that somebody else has added.
func (w *world) saidReady(id string, stop *day.Stop) float64 {
	if q, known := w.requests[id]; known {
		return max(w.clock.Minutes(q.Ready, 0), w.notBefore[id])
	}
	return stop.ArriveMin
}

// opening returns the first moment from a time on at which a request can be
// picked up, or +Inf.
func (w *world) opening(id string, at float64) float64 {
	q, known := w.requests[id]
	if !known {
		return at
	}
	closed := timing.Closed(w.Day.Sites[w.sites[q.Site]].Closed(w.clock, *q))
	return closed.Open(at, second)
}

// act has a driver do what is due, and returns their reports.
func (w *world) act(d *driver) []event {
	now := day.Minutes(w.now)
	report := event{driver: d.record.Driver}
	switch stop := d.next(); {
	case w.breakAhead(d) != nil:
		d.record.Rested = now
		d.until = w.now + d.rest.Minutes
		report.kind = ledger.OnBreak
	case d.doing == atLab:
		first := d.trips[0].Stops[0]
		d.record.Trips = append(d.record.Trips, day.TripMade{Departed: now})
		w.drive(d, first.Site)
		report.kind = ledger.Departed
		report.requests = first.Requests
	case d.doing == brokenDown:
		d.doing = serving
		d.record.BrokenDown = false
		d.record.Since = now
		report.kind = ledger.Resumed
	case d.doing == serving:
		w.drive(d, siteOf(stop))
		return nil
	case stop != nil:
		return w.collect(d, stop)
	default:
		d.trip().Arrived = now
		d.record.Site = ""
		d.record.Since = day.Time{}
		d.doing = atLab
		d.site = d.lab.Site
		d.base = d.lab
		d.until = w.now + d.lab.UnloadMinutes
		report.kind = ledger.Delivered
		if len(w.Day.Labs) > 1 {
			d.trip().Lab = d.lab.ID
			report.lab = d.lab.ID
		}
		for _, made := range d.trip().Stops {
			for _, id := range made.Requests {
				w.delivered[id] = delivery{d.record.Driver, w.now}
			}
		}
	}
	return []event{report}
}

func siteOf(stop *day.Stop) string {
	if stop == nil {
		return ""
	}
	return stop.Site
}

// drive sets a driver off from where they last were. Where there is no road
// they are taken to be there at once.
func (w *world) drive(d *driver, target string) {
	to := target
	if to == "" {
		d.lab = w.labFor(d)
		to = d.lab.Site
	}
	arrive := w.travel.Arrive(w.sites[d.site], w.sites[to], w.now)
	if to == d.site || math.IsInf(arrive, 1) {
		arrive = w.now
	}
	d.doing = driving
	d.target = target
	// An event's time is kept to the millisecond.
	d.until = math.Ceil(arrive*60) / 60
}

// collect takes what is ready at a stop, and reports the rest.
func (w *world) collect(d *driver, stop *day.Stop) (reports []event) {
	taken := slices.DeleteFunc(
		slices.Clone(stop.Requests),
		func(id string) bool { return w.ready[id] > w.now || math.IsInf(w.opening(id, w.now), 1) },
	)
	d.doing = serving
	d.site = stop.Site
	d.until = w.now
	if len(taken) > 0 {
		d.until += w.Day.Sites[w.sites[stop.Site]].ServiceMinutes
		reports = append(reports, event{driver: d.record.Driver, kind: ledger.PickedUp, requests: taken})
	}
	for _, id := range stop.Requests {
		if !slices.Contains(taken, id) {
			reports = append(
				reports,
				event{
					driver:   d.record.Driver,
					kind:     ledger.NotReady,
					requests: []string{id},
					ready:    max(w.ready[id], w.now+1),
				},
			)
		}
	}
	return reports
}

// note puts a report from a stop in the driver's record, as it is sent.
func (w *world) note(d *driver, e event) {
	now := day.Minutes(w.now)
	switch e.kind {
	case ledger.NotReady:
		w.notBefore[e.requests[0]] = e.ready
		d.record.Site = d.site
		d.record.Since = now
	case ledger.PickedUp:
		trip := d.trip()
		if n := len(
			trip.Stops,
		); n > 0 && w.requests[trip.Stops[n-1].Requests[0]].Site == d.site &&
			(d.record.Site == "" || d.record.Site == d.site) {
			trip.Stops[n-1].Last, trip.Stops[n-1].Requests = now, slices.Concat(trip.Stops[n-1].Requests, e.requests)
		} else {
			trip.Stops = append(trip.Stops, day.StopMade{At: now, Requests: e.requests})
		}
		d.record.Site = ""
		d.record.Since = day.Time{}
	default:
	}
}

// progress returns the driver's record, with where they are bound.
func (w *world) progress(d *driver) day.DriverProgress {
	p := d.record
	p.Trips = slices.Clone(p.Trips)
	for i := range p.Trips {
		p.Trips[i].Stops = slices.Clone(p.Trips[i].Stops)
	}
	if d.doing != driving || p.Off {
		return p
	}
	stop := d.next()
	if stop == nil && len(d.trips) > 0 && d.trips[0].State == "" && d.target != "" {
		stop = &d.trips[0].Stops[0] // they have just departed
	}
	p.ToLab = d.target == ""
	if stop != nil && d.target != d.site {
		p.Heading = slices.DeleteFunc(
			slices.Clone(stop.Requests),
			func(id string) bool { return w.requests[id] == nil },
		)
	}
	if p.ToLab && len(w.Day.Labs) > 1 && len(d.trip().Stops) > 0 {
		p.Lab = d.lab.ID
	}
	return p
}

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

// toLab is the target of a driver who has no stop left on their trip.
const toLab = ""

// driver follows their tour through the true roads, and keeps their own record
// of what they did.
type driver struct {
	record day.DriverProgress
	doing  activity
	// until is when the activity can end.
	until float64
	// site is where they last were.
	site string
	// target is the site of the stop that they are driving to, or toLab.
	target string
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
	// ready is when a request that is not ready will be.
	ready float64
	lab   string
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
		index := slices.IndexFunc(w.Day.Labs, func(l day.Lab) bool { return l.ID == d.trips[0].Lab })
		return w.Day.Labs[index]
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
	nextArrival := trip.ArriveMin
	if stop := d.next(); stop != nil {
		nextArrival = stop.ArriveMin
	}
	start := trip.Break.StartMin
	beforeTrip := d.doing == atLab && start < trip.DepartMin && start > w.now-1
	afterStop := d.doing == serving && trip.State == day.UnderWay && start < nextArrival
	if beforeTrip || afterStop {
		return trip.Break
	}
	return nil
}

// due returns when the driver next does something, or +Inf if they have nothing to do.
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

// saidReady returns when a request is said to be ready. For one that somebody else
// has added to the day, that is the tour's time.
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
		w.drive(d, targetOf(stop))
		return nil
	case stop != nil:
		return w.collect(d, stop)
	default:
		return []event{w.deliver(d)}
	}
	return []event{report}
}

// deliver ends a driver's trip at the lab, and returns their report.
func (w *world) deliver(d *driver) event {
	d.trip().Arrived = day.Minutes(w.now)
	d.record.Site = ""
	d.record.Since = day.Time{}
	d.doing = atLab
	d.site = d.lab.Site
	d.base = d.lab
	d.until = w.now + d.lab.UnloadMinutes
	report := event{driver: d.record.Driver, kind: ledger.Delivered}
	if len(w.Day.Labs) > 1 {
		d.trip().Lab = d.lab.ID
		report.lab = d.lab.ID
	}
	for _, made := range d.trip().Stops {
		for _, id := range made.Requests {
			w.delivered[id] = delivery{d.record.Driver, w.now}
		}
	}
	return report
}

// targetOf returns the site of a stop, or toLab for nil.
func targetOf(stop *day.Stop) string {
	if stop == nil {
		return toLab
	}
	return stop.Site
}

// drive sets a driver off from where they last were. Where there is no road
// they are taken to be there at once.
func (w *world) drive(d *driver, target string) {
	to := target
	if target == toLab {
		d.lab = w.labFor(d)
		to = d.lab.Site
	}
	arrive := w.travel.Arrive(w.sites[d.site], w.sites[to], w.now)
	if to == d.site || math.IsInf(arrive, 1) {
		arrive = w.now
	}
	d.doing = driving
	d.target = target
	// An event's time is stored only to the millisecond, so drivers act on whole seconds.
	d.until = math.Ceil(arrive*60) / 60
}

// collect takes what is ready at a stop, and reports the rest.
func (w *world) collect(d *driver, stop *day.Stop) (reports []event) {
	taken := slices.DeleteFunc(slices.Clone(stop.Requests), func(id string) bool {
		return w.ready[id] > w.now || math.IsInf(w.opening(id, w.now), 1)
	})
	d.doing = serving
	d.site = stop.Site
	d.until = w.now
	if len(taken) > 0 {
		d.until += w.Day.Sites[w.sites[stop.Site]].ServiceMinutes
		reports = append(reports, event{driver: d.record.Driver, kind: ledger.PickedUp, requests: taken})
	}
	for _, id := range stop.Requests {
		if !slices.Contains(taken, id) {
			reports = append(reports, event{
				driver:   d.record.Driver,
				kind:     ledger.NotReady,
				requests: []string{id},
				ready:    max(w.ready[id], w.now+1),
			})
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
		if w.isStillAtLastStop(d) {
			last := &trip.Stops[len(trip.Stops)-1]
			last.Last = now
			last.Requests = slices.Concat(last.Requests, e.requests)
		} else {
			trip.Stops = append(trip.Stops, day.StopMade{At: now, Requests: e.requests})
		}
		d.record.Site = ""
		d.record.Since = day.Time{}
	default:
	}
}

// isStillAtLastStop reports whether a driver has been nowhere else since their last
// pickup, so that another pickup belongs to the same stop.
func (w *world) isStillAtLastStop(d *driver) bool {
	stops := d.trip().Stops
	if len(stops) == 0 {
		return false
	}
	lastSite := w.requests[stops[len(stops)-1].Requests[0]].Site
	return lastSite == d.site && (d.record.Site == "" || d.record.Site == d.site)
}

// hasCollected reports whether a driver has picked a request up.
func (d *driver) hasCollected(id string) bool {
	for _, trip := range d.record.Trips {
		for _, stop := range trip.Stops {
			if slices.Contains(stop.Requests, id) {
				return true
			}
		}
	}
	return false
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
	if stop == nil && len(d.trips) > 0 && d.trips[0].State == "" && d.target != toLab {
		stop = &d.trips[0].Stops[0] // they have just departed
	}
	p.ToLab = d.target == toLab
	if stop != nil && d.target != d.site {
		unknown := func(id string) bool { return w.requests[id] == nil }
		p.Heading = slices.DeleteFunc(slices.Clone(stop.Requests), unknown)
	}
	if p.ToLab && len(w.Day.Labs) > 1 && len(d.trip().Stops) > 0 {
		p.Lab = d.lab.ID
	}
	return p
}

package task

import (
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/internal/model"
	"github.com/labroute/labroute/pkg/timing"
)

// trips returns what driver k has done, followed by their tour.
func (t *Task) trips(k int, tour model.Tour) []day.Trip {
	var trips []day.Trip
	var open *day.Trip
	if t.UnderWay() {
		trips = t.live.histories[k].begun()
		if t.live.histories[k].open != nil {
			open = &trips[len(trips)-1]
			trips = trips[:len(trips)-1]
		}
	}
	trips = append(trips[:len(trips):len(trips)], t.writeTour(k, tour, open)...)
	if len(trips) == 0 {
		return nil
	}
	t.driveToEnd(k, &trips[len(trips)-1])
	for i := range trips {
		t.roundTimes(&trips[i])
	}
	t.flagLate(k, trips)
	return trips
}

// tripWriter writes a tour out, one visit at a time.
type tripWriter struct {
	*Task
	driver *model.Driver
	// started says that the driver's day began before the tour.
	started bool
	trip    day.Trip
	trips   []day.Trip
}

// writeTour writes out a tour of driver k. If they are on the road, it goes on with open.
func (t *Task) writeTour(k int, tour model.Tour, open *day.Trip) []day.Trip {
	d := &t.Problem.Drivers[k]
	w := &tripWriter{Task: t, driver: d, started: t.UnderWay() && t.live.histories[k].started}
	if open != nil {
		w.trip = *open
	}
	timed, _ := t.Problem.Time(d, tour)
	state := d.StartingAt(timed.Start)
	for _, v := range tour {
		before := state
		t.Problem.Step(d, &state, v)
		switch {
		case v.IsPickup():
			w.pickUp(&before, &state, &t.Day.Requests[t.Requests[v.Request()]])
		case v.IsDelivery():
			w.deliver(&state, v.Lab())
		case before.Moved || w.started: // a break before the day's first trip is not shown
			w.rest(&state)
		}
	}
	return w.trips
}

func (w *tripWriter) siteID(place int) string { return w.Day.Sites[w.Problem.Places[place].Site].ID }

// pickUp adds a request to the trip. A driver waits before a trip, not at its
// first stop, which changes no arrival.
func (w *tripWriter) pickUp(before, after *model.State, q *day.Request) {
	arrive := w.Problem.Reach(before, after.Place)
	if !before.OnTrip {
		arrive = after.Time
		w.trip.From = w.siteID(before.Place)
		w.trip.DepartMin = max(before.Free, w.Problem.Travel.Depart(before.Place, after.Place, arrive))
	}
	if before.Stop != after.Place {
		w.trip.Stops = append(w.trip.Stops, day.Stop{Site: q.Site, ArriveMin: arrive})
	}
	stop := &w.trip.Stops[len(w.trip.Stops)-1]
	stop.Requests = append(stop.Requests, q.ID)
	stop.LeaveMin = after.Free
}

// deliver ends the trip. One that a driver on the road ends empty is not shown.
func (w *tripWriter) deliver(after *model.State, lab int) {
	w.trip.Lab = w.Day.Labs[lab].ID
	w.trip.ArriveMin = after.Time
	if len(w.trip.Stops) > 0 {
		w.trips = append(w.trips, w.trip)
	}
	w.trip = day.Trip{}
}

// rest adds the break to the trip that it precedes or interrupts.
func (w *tripWriter) rest(after *model.State) {
	w.trip.Break = &day.Rest{
		Site:     w.siteID(after.Place),
		StartMin: after.Time,
		EndMin:   after.Time + w.driver.Break.Minutes,
	}
}

// driveToEnd adds to a tour's last trip the drive to where driver k ends.
func (t *Task) driveToEnd(k int, last *day.Trip) {
	lab := &t.Day.Labs[t.labOf(last.Lab, 0)]
	_, end := t.Day.Ends(t.Day.Drivers[k])
	brokenDown := t.UnderWay() && t.live.histories[k].brokenDown
	if end != lab.Site && !brokenDown {
		depart := last.ArriveMin + lab.UnloadMinutes
		arrive := t.committedArrival(t.siteIndex[lab.Site], t.siteIndex[end], depart)
		last.Then = &day.Leg{Site: end, DepartMin: depart, ArriveMin: arrive}
	}
}

// roundTimes rounds a trip's times and gives each its instant. Each stop lists its
// requests in the day's order, so that the same stop always reads the same.
func (t *Task) roundTimes(trip *day.Trip) {
	setTime := func(minutes *float64, instant *time.Time) {
		*minutes = withoutNoise(*minutes)
		*instant = t.clock.At(*minutes)
	}
	setTime(&trip.DepartMin, &trip.DepartAt)
	setTime(&trip.ArriveMin, &trip.ArriveAt)
	for s := range trip.Stops {
		stop := &trip.Stops[s]
		if stop.State == day.Done && s+1 < len(trip.Stops) { // more may be collected there before service ends
			stop.LeaveMin = min(stop.LeaveMin, trip.Stops[s+1].ArriveMin)
		}
		slices.SortFunc(stop.Requests, func(a, b string) int { return t.requestIndex[a] - t.requestIndex[b] })
		setTime(&stop.ArriveMin, &stop.ArriveAt)
		setTime(&stop.LeaveMin, &stop.LeaveAt)
		if site := &t.Day.Sites[t.siteIndex[stop.Site]]; site.Lockbox {
			pickup := stop.LeaveMin - site.ServiceMinutes
			closed := timing.Closed(site.Closed(t.clock, day.Request{Ready: day.Minutes(pickup), NoLockbox: true}))
			stop.Lockbox = closed.Open(pickup, model.Slack) > pickup+tolerance
		}
	}
	if b := trip.Break; b != nil {
		setTime(&b.StartMin, &b.StartAt)
		setTime(&b.EndMin, &b.EndAt)
	}
	if leg := trip.Then; leg != nil {
		setTime(&leg.DepartMin, &leg.DepartAt)
		setTime(&leg.ArriveMin, &leg.ArriveAt)
	}
}

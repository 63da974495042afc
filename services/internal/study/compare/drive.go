package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/timing"
	"github.com/labroute/labroute/services/internal/adapter/table"
)

// routeRun drives all the fixed routes of one day together. Where two routes call
// at a site, the driver who comes first collects.
type routeRun struct {
	day   *day.Day
	clock day.Clock
	// roads holds the length of each drive, and travel times it.
	roads  day.Matrix
	travel timing.Travel
	sites  map[string]int
	// labs holds the labs at each site.
	labs map[string][]day.Lab
	// waiting holds the uncollected requests at each site, in the order of loading:
	// the heaviest priority first, and then the oldest.
	waiting map[string][]*requestState
	// requests is in the order of the day's requests.
	requests []*requestState
	drivers  []*driverState
}

// driverState is a driver on a fixed route.
type driverState struct {
	day.Driver
	// stops holds the stops that are still to be made.
	stops []table.RouteStop
	// labsAhead counts, for each lab, the calls at it among those stops.
	labsAhead map[string]int

	// site is where the driver last was, and freeAt is when they can leave it.
	site   string
	freeAt float64
	// arriveAt is when they reach their next stop, and collectAt is when they collect there.
	arriveAt, collectAt float64
	// tripHasTime says that a row of the current trip has had a time.
	tripHasTime bool
	aboard      []*requestState
	load        float64

	// started says that the tour has begun, at start. End is set once it is over.
	started    bool
	start, end float64
	driving    float64
	// behind is the most minutes by which the driver has run behind the route's times.
	behind float64
	// idle holds the times in which a break could be taken.
	idle [][2]float64
	// guessed says that the driver was taken to wait for a request, because the route gives no time.
	guessed bool
	// trips holds the finished trips, and trip the current one. They are the engines' warm start.
	trips []day.Trip
	trip  day.Trip
}

// NoRoadError says that a fixed route drives between two sites with no road between them.
type NoRoadError struct {
	// Row is the row of the table of routes that the drive leads to.
	Row      int
	From, To string
}

func (e *NoRoadError) Error() string {
	return fmt.Sprintf("row %d: there is no road from %q to %q", e.Row, e.From, e.To)
}

// driveRoutes makes every stop of every route, in order of time.
func driveRoutes(d *day.Day, routes []table.Route) (*routeRun, error) {
	r := newRouteRun(d)
	for _, route := range routes {
		v, err := r.newDriver(route)
		if err != nil {
			return nil, err
		}
		r.drivers = append(r.drivers, v)
	}

	active := slices.Clone(r.drivers)
	for len(active) > 0 {
		v := slices.MinFunc(active, func(a, b *driverState) int { return cmp.Compare(a.collectAt, b.collectAt) })
		if later := r.collectionTime(v); later > v.collectAt {
			// Another driver took the request that this one was waiting for.
			v.collectAt = later
			continue
		}
		r.makeStop(v)
		if len(v.stops) > 0 {
			r.setOff(v)
			continue
		}
		r.finish(v)
		active = slices.DeleteFunc(active, func(other *driverState) bool { return other == v })
	}
	return r, nil
}

func newRouteRun(d *day.Day) *routeRun {
	r := &routeRun{
		day:     d,
		sites:   d.SiteIndex(),
		labs:    map[string][]day.Lab{},
		waiting: map[string][]*requestState{},
	}
	r.clock, _ = d.Clock() // the day is valid
	r.roads, _ = d.TravelMinutes()
	r.travel = timing.NewTravel(r.roads)
	for _, lab := range d.Labs {
		r.labs[lab.Site] = append(r.labs[lab.Site], lab)
	}
	for _, q := range d.Requests {
		p := newRequestState(d, r.clock, d.Sites[r.sites[q.Site]], q)
		r.requests = append(r.requests, p)
		r.waiting[q.Site] = append(r.waiting[q.Site], p)
	}
	for _, queue := range r.waiting {
		slices.SortStableFunc(queue, byLoadingOrder)
	}
	return r
}

func byLoadingOrder(a, b *requestState) int {
	return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.ready, b.ready))
}

// newDriver returns the driver of a route, on the way to its first stop.
func (r *routeRun) newDriver(route table.Route) (*driverState, error) {
	index := slices.IndexFunc(r.day.Drivers, func(d day.Driver) bool { return d.ID == route.Driver })
	v := &driverState{Driver: r.day.Drivers[index], stops: route.Stops, labsAhead: map[string]int{}}
	start, end := r.day.Ends(v.Driver)
	if err := r.checkRoads(start, route.Stops, end); err != nil {
		return nil, err
	}
	v.site = start
	v.freeAt = r.clock.Minutes(v.Available[0], 0)
	for _, stop := range v.stops {
		for _, lab := range r.labs[stop.Site] {
			v.labsAhead[lab.ID]++
		}
	}
	// The driver leaves in time for the route's first time, even if that is before
	// their hours. The breach is reported.
	for _, stop := range v.stops {
		if !stop.Time.IsZero() {
			v.freeAt = min(v.freeAt, r.depart(v.site, stop.Site, r.clock.Minutes(stop.Time, 0)))
			break
		}
		if stop.Site != v.site {
			break
		}
	}
	r.setOff(v)
	return v, nil
}

// checkRoads returns a [NoRoadError] for the first drive of a tour that has no road.
func (r *routeRun) checkRoads(start string, stops []table.RouteStop, end string) error {
	home := table.RouteStop{Site: end, Row: stops[len(stops)-1].Row}
	from := start
	for _, stop := range append(slices.Clone(stops), home) {
		if math.IsInf(r.road(from, stop.Site), 1) {
			return &NoRoadError{Row: stop.Row, From: from, To: stop.Site}
		}
		from = stop.Site
	}
	return nil
}

// road returns the minutes of driving between two sites. Two rows of a route at
// one site are no drive.
func (r *routeRun) road(from, to string) float64 {
	if from == to {
		return 0
	}
	return r.roads[r.sites[from]][r.sites[to]]
}

// arrive returns when a drive ends that begins at a time.
func (r *routeRun) arrive(from, to string, depart float64) float64 {
	if from == to {
		return depart
	}
	return r.travel.Arrive(r.sites[from], r.sites[to], depart)
}

// depart returns the latest start of a drive that ends by a time.
func (r *routeRun) depart(from, to string, arrive float64) float64 {
	if from == to {
		return arrive
	}
	return r.travel.Depart(r.sites[from], r.sites[to], arrive)
}

func (r *routeRun) setOff(v *driverState) {
	v.arriveAt = r.arrive(v.site, v.stops[0].Site, v.freeAt)
	v.collectAt = r.collectionTime(v)
}

// collectionTime returns when a driver collects at their next stop. A lab takes what
// is aboard on arrival, so the time in a lab's row says when to leave it. On a trip
// with no times, the driver waits for the first request that they can take.
func (r *routeRun) collectionTime(v *driverState) float64 {
	stop := v.stops[0]
	switch {
	case r.labs[stop.Site] != nil:
		return v.arriveAt
	case !stop.Time.IsZero() || v.tripHasTime:
		return max(v.arriveAt, r.clock.Minutes(stop.Time, v.arriveAt))
	}
	first := math.Inf(1)
	for _, p := range r.waiting[stop.Site] {
		if v.refusal(p) == noReason {
			first = min(first, p.pickupFrom(v.arriveAt))
		}
	}
	if math.IsInf(first, 1) {
		return v.arriveAt
	}
	return first
}

// refusal says why a driver cannot take a request, whatever the time, or returns noReason.
func (v *driverState) refusal(p *requestState) Reason {
	lacks := func(need string) bool { return !slices.Contains(v.Abilities.Items(), need) }
	switch {
	case p.Driver != "" && p.Driver != v.ID:
		return pinned
	case slices.ContainsFunc(p.Needs.Items(), lacks):
		return noAbility
	case !v.hasLabAhead(p):
		return noLab
	case v.Capacity != nil && v.load+p.size > *v.Capacity+tolerance:
		return full
	}
	return noReason
}

// hasLabAhead reports whether the rest of the route calls at a lab that takes a request.
func (v *driverState) hasLabAhead(p *requestState) bool {
	labs := p.Labs.Items()
	if labs == nil {
		return len(v.labsAhead) > 0
	}
	return slices.ContainsFunc(labs, func(id string) bool { return v.labsAhead[id] > 0 })
}

// begin notes the start of the tour, unless it has begun already.
func (v *driverState) begin(at float64) {
	if !v.started {
		v.started = true
		v.start = at
	}
}

// makeStop drives to the next stop, and delivers and collects there.
func (r *routeRun) makeStop(v *driverState) {
	stop := v.stops[0]
	v.stops = v.stops[1:]
	r.driveTo(v, stop)

	labs := r.labs[stop.Site]
	atLab := labs != nil
	switch {
	case !stop.Time.IsZero():
		v.tripHasTime = true
	case atLab:
		v.tripHasTime = false
	case !v.tripHasTime && len(r.waiting[stop.Site]) > 0:
		v.guessed = true
	}

	now := v.collectAt
	r.deliver(v, labs, now)
	taken := r.collect(v, now)
	if taken != nil || !atLab { // a fixed route calls even where nothing waits
		now += r.day.Sites[r.sites[stop.Site]].ServiceMinutes
	}
	if taken != nil {
		v.begin(v.collectAt)
		v.trip.Stops = append(v.trip.Stops, day.Stop{Site: stop.Site, LeaveMin: now, Requests: taken})
		r.deliver(v, labs, now) // what waited at the lab itself
	}
	v.freeAt = max(v.freeAt, now)
	if atLab {
		r.leaveLab(v, stop)
	}
}

// driveTo accounts for the drive to a stop. The time that is spare may be spent
// before the drive or after it, so both count as idle.
func (r *routeRun) driveTo(v *driverState, stop table.RouteStop) {
	latestDeparture := r.depart(v.site, stop.Site, v.collectAt)
	if stop.Site != v.site {
		v.begin(latestDeparture)
	}
	v.idle = append(v.idle, [2]float64{v.freeAt, latestDeparture}, [2]float64{v.arriveAt, v.collectAt})
	v.driving += r.road(v.site, stop.Site)
	v.behind = max(v.behind, v.arriveAt-r.clock.Minutes(stop.Time, v.arriveAt))
	v.site = stop.Site
}

// leaveLab counts off a call at a lab, and keeps the driver there until the time in its row.
func (r *routeRun) leaveLab(v *driverState, stop table.RouteStop) {
	for _, lab := range r.labs[stop.Site] {
		v.labsAhead[lab.ID]--
		if v.labsAhead[lab.ID] == 0 {
			delete(v.labsAhead, lab.ID)
		}
	}
	if leave := r.clock.Minutes(stop.Time, v.freeAt); leave > v.freeAt && len(v.stops) > 0 {
		v.idle = append(v.idle, [2]float64{v.freeAt, leave})
		v.freeAt = leave
	}
}

// collect loads the requests that a driver may take now, and returns their ids.
func (r *routeRun) collect(v *driverState, now float64) (taken []string) {
	var left []*requestState
	for _, p := range r.waiting[v.site] {
		reason := v.refusal(p)
		if p.ready > now+tolerance {
			reason = tooEarly
		} else if reason == noReason && p.pickupFrom(now) > now+tolerance {
			reason = closed
		}
		if reason != noReason {
			p.leaveBehind(reason, now)
			left = append(left, p)
			continue
		}
		p.driver = v.ID
		p.pickup = now
		v.aboard = append(v.aboard, p)
		v.load += p.size
		taken = append(taken, p.ID)
	}
	r.waiting[v.site] = left
	return taken
}

// deliver hands each of the labs at a site what it takes. The rest stays aboard.
func (r *routeRun) deliver(v *driverState, labs []day.Lab, now float64) {
	for _, lab := range labs {
		at := max(now, r.clock.Minutes(lab.Opens, now))
		var kept []*requestState
		for _, p := range v.aboard {
			if !p.Labs.IsZero() && !slices.Contains(p.Labs.Items(), lab.ID) {
				kept = append(kept, p)
				continue
			}
			p.delivered = at
			p.labCloses = r.clock.Minutes(lab.Closes, math.Inf(1))
			v.load -= p.size
		}
		if len(kept) == len(v.aboard) {
			continue
		}
		v.aboard = kept
		v.idle = append(v.idle, [2]float64{now, at})
		v.freeAt = max(v.freeAt, at+lab.UnloadMinutes)
		v.trip.Lab = lab.ID
		v.trip.ArriveMin = at
		v.trips = append(v.trips, v.trip)
		v.trip = day.Trip{}
	}
}

// finish takes a driver to where their tour ends, and notes when. As in a plan, the
// last unloading does not count if the tour ends at that lab.
func (r *routeRun) finish(v *driverState) {
	v.end = v.collectAt
	if _, endSite := r.day.Ends(v.Driver); endSite != v.site {
		v.driving += r.road(v.site, endSite)
		v.end = r.arrive(v.site, endSite, v.freeAt)
	} else if n := len(v.trips); n > 0 {
		v.end = max(v.end, v.trips[n-1].ArriveMin)
	}
	v.begin(min(v.freeAt, v.end))
}

// breaches lists the limits that a driver has broken, once their tour is over.
func (r *routeRun) breaches(v *driverState) []day.Miss {
	shift := math.Inf(1)
	if v.MaxShiftMinutes != nil {
		shift = *v.MaxShiftMinutes
	}
	early := max(0, r.clock.Minutes(v.Available[0], 0)-v.start)
	late := max(0, v.end-r.clock.Minutes(v.Available[1], v.end))
	return misses(
		day.Miss{Limit: "available", Minutes: early + late},
		day.Miss{Limit: "max_shift_minutes", Minutes: v.end - v.start - shift},
		day.Miss{Limit: "break", Minutes: r.missedBreak(v)},
	)
}

// missedBreak returns the length of a break for which a finished tour has had no
// time, or 0.
func (r *routeRun) missedBreak(v *driverState) float64 {
	rest := timing.Break{Minutes: v.Break.Minutes}
	rest.From, rest.Until = v.BreakWindow(r.clock)
	offDuty := [][2]float64{{math.Inf(-1), v.start}, {v.end, math.Inf(1)}}
	for _, idle := range slices.Concat(v.idle, offDuty) {
		if rest.Fits(idle[0], idle[1], tolerance) {
			return 0
		}
	}
	return rest.Minutes
}

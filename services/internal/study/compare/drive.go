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

// drive is the fixed routes of one day, driven together: where two call at a
// site, the first to come collects.
type drive struct {
	day   *day.Day
	clock day.Clock
	// roads holds the length of each drive, and travel times it.
	roads  day.Matrix
	travel timing.Travel
	sites  map[string]int
	// labs and waiting are by site. What waits is in the order of loading: the
	// heaviest priority first, and then the oldest.
	labs    map[string][]day.Lab
	waiting map[string][]*parcel
	// parcels is in the order of the day's requests.
	parcels []*parcel
	vans    []*van
}

// van is a driver on a route.
type van struct {
	day.Driver
	// stops holds those still to be made, and labsAhead counts the calls among them
	// at each lab.
	stops     []table.RouteStop
	labsAhead map[string]int
	// The van can leave site at free. It is at its next stop at arrive, and
	// collects there at next.
	site               string
	free, arrive, next float64
	// clocked says that a row of this trip has had a time.
	clocked bool
	aboard  []*parcel
	load    float64

	// start is the first departure, or NaN before it.
	start, driving, behind float64
	// idle holds the times in which a break could be taken.
	idle [][2]float64
	// guessed says that the van waited for a request, for want of a time.
	guessed bool
	// trips and trip hold what it has collected, for the engines to begin from.
	trips []day.Trip
	trip  day.Trip
}

func driveRoutes(d *day.Day, routes []table.Route) (*drive, error) {
	r := &drive{day: d, sites: d.SiteIndex(), labs: map[string][]day.Lab{}, waiting: map[string][]*parcel{}}
	r.clock, _ = d.Clock() // the day is valid
	r.roads, _ = d.TravelMinutes()
	r.travel = timing.NewTravel(r.roads)
	for _, lab := range d.Labs {
		r.labs[lab.Site] = append(r.labs[lab.Site], lab)
	}
	for _, q := range d.Requests {
		p := newParcel(d, r.clock, d.Sites[r.sites[q.Site]], q)
		r.parcels = append(r.parcels, p)
		r.waiting[q.Site] = append(r.waiting[q.Site], p)
	}
	for _, queue := range r.waiting {
		slices.SortStableFunc(
			queue,
			func(a, b *parcel) int { return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.ready, b.ready)) },
		)
	}
	for _, route := range routes {
		v, err := r.newVan(route)
		if err != nil {
			return nil, err
		}
		r.vans = append(r.vans, v)
	}

	for active := slices.Clone(r.vans); len(active) > 0; {
		v := slices.MinFunc(active, func(a, b *van) int { return cmp.Compare(a.next, b.next) })
		if later := r.collectionTime(v); later > v.next { // another van took what it was waiting for
			v.next = later
		} else if r.call(v); len(v.stops) > 0 {
			r.setOff(v)
		} else {
			r.finish(v)
			active = slices.DeleteFunc(active, func(a *van) bool { return a == v })
		}
	}
	return r, nil
}

func (r *drive) newVan(route table.Route) (*van, error) {
	v := &van{stops: route.Stops, labsAhead: map[string]int{}, start: math.NaN()}
	v.Driver = r.day.Drivers[slices.IndexFunc(r.day.Drivers, func(d day.Driver) bool { return d.ID == route.Driver })]
	start, end := r.day.Ends(v.Driver)
	v.site, v.free = start, r.clock.Minutes(v.Available[0], 0)
	for _, stop := range append(slices.Clone(v.stops), table.RouteStop{Site: end, Row: v.stops[len(v.stops)-1].Row}) {
		if math.IsInf(r.road(start, stop.Site), 1) {
			return nil, day.Faults{
				{
					Place:   fmt.Sprint("row ", stop.Row),
					Message: fmt.Sprintf("there is no road from %q to %q", start, stop.Site),
				},
			}
		}
		start = stop.Site
	}
	for _, stop := range v.stops {
		for _, lab := range r.labs[stop.Site] {
			v.labsAhead[lab.ID]++
		}
	}
	// The timetable outranks the driver's hours, and the breach is reported.
	for _, stop := range v.stops {
		if !stop.Time.IsZero() {
			v.free = min(v.free, r.depart(v.site, stop.Site, r.clock.Minutes(stop.Time, 0)))
		}
		if !stop.Time.IsZero() || stop.Site != v.site {
			break
		}
	}
	r.setOff(v)
	return v, nil
}

// road returns the minutes of driving between two sites. Two rows of a route at
// one site are no drive.
func (r *drive) road(from, to string) float64 {
	if from == to {
		return 0
	}
	return r.roads[r.sites[from]][r.sites[to]]
}

// arrive returns when a drive ends that begins at a time.
func (r *drive) arrive(from, to string, depart float64) float64 {
	if from == to {
		return depart
	}
	return r.travel.Arrive(r.sites[from], r.sites[to], depart)
}

// depart returns the latest start of a drive that ends by a time.
func (r *drive) depart(from, to string, arrive float64) float64 {
	if from == to {
		return arrive
	}
	return r.travel.Depart(r.sites[from], r.sites[to], arrive)
}

func (r *drive) setOff(v *van) {
	v.arrive = r.arrive(v.site, v.stops[0].Site, v.free)
	v.next = r.collectionTime(v)
}

// collectionTime is when a van collects at its next stop. A lab takes what is
// aboard on arrival, so the time of its row is one to leave at.
func (r *drive) collectionTime(v *van) float64 {
	stop := v.stops[0]
	switch {
	case r.labs[stop.Site] != nil:
		return v.arrive
	case !stop.Time.IsZero() || v.clocked:
		return max(v.arrive, r.clock.Minutes(stop.Time, v.arrive))
	}
	first := math.Inf(1)
	for _, p := range r.waiting[stop.Site] {
		if v.refusal(p) == "" {
			first = min(first, p.pickupFrom(v.arrive))
		}
	}
	if math.IsInf(first, 1) {
		return v.arrive
	}
	return first
}

// refusal says why a van cannot take a parcel at any time, or is empty.
func (v *van) refusal(p *parcel) Reason {
	switch labs := p.Labs.Items(); {
	case p.Driver != "" && p.Driver != v.ID:
		return pinned
	case slices.ContainsFunc(p.Needs.Items(), func(need string) bool { return !slices.Contains(v.Abilities.Items(), need) }):
		return noAbility
	case labs == nil && len(v.labsAhead) == 0,
		labs != nil && !slices.ContainsFunc(labs, func(id string) bool { return v.labsAhead[id] > 0 }):
		return noLab
	case v.Capacity != nil && v.load+p.size > *v.Capacity+slack:
		return full
	}
	return ""
}

// call makes a van's next stop.
func (r *drive) call(v *van) {
	stop := v.stops[0]
	labs := r.labs[stop.Site]
	road := r.road(v.site, stop.Site)
	now := v.next
	moved := stop.Site != v.site
	left := r.depart(v.site, stop.Site, now)
	if math.IsNaN(v.start) && moved {
		v.start = left
	}
	v.idle = append(v.idle, [2]float64{v.free, left}, [2]float64{v.arrive, now})
	v.driving = v.driving + road
	v.site = stop.Site
	v.stops = v.stops[1:]
	v.behind = max(v.behind, v.arrive-r.clock.Minutes(stop.Time, v.arrive))
	v.guessed = v.guessed || labs == nil && stop.Time.IsZero() && !v.clocked && len(r.waiting[stop.Site]) > 0
	v.clocked = !stop.Time.IsZero() || v.clocked && labs == nil

	r.deliver(v, labs, now)
	taken := r.collect(v, now)
	if taken != nil || labs == nil { // a fixed route calls even where nothing waits
		now += r.day.Sites[r.sites[stop.Site]].ServiceMinutes
	}
	if taken != nil {
		if math.IsNaN(v.start) {
			v.start = v.next
		}
		v.trip.Stops = append(v.trip.Stops, day.Stop{Site: stop.Site, LeaveMin: now, Requests: taken})
		r.deliver(v, labs, now) // what waited at the lab itself
	}
	v.free = max(v.free, now)
	if labs == nil {
		return
	}
	for _, lab := range labs {
		v.labsAhead[lab.ID]--
		if v.labsAhead[lab.ID] == 0 {
			delete(v.labsAhead, lab.ID)
		}
	}
	if leave := r.clock.Minutes(stop.Time, v.free); leave > v.free && len(v.stops) > 0 {
		v.idle = append(v.idle, [2]float64{v.free, leave})
		v.free = leave
	}
}

// collect loads what a van may take now, and returns the ids.
func (r *drive) collect(v *van, now float64) (taken []string) {
	r.waiting[v.site] = slices.DeleteFunc(r.waiting[v.site], func(p *parcel) bool {
		why := v.refusal(p)
		if p.ready > now+slack {
			why = tooEarly
		} else if why == "" && p.pickupFrom(now) > now+slack {
			why = closed
		}
		if why != "" {
			if why != tooEarly || p.reason == notVisited || p.reason == tooEarly {
				p.reason, p.passed = why, now
			}
			return false
		}
		p.driver, p.pickup = v.ID, now
		v.aboard = append(v.aboard, p)
		v.load = v.load + p.size
		taken = append(taken, p.ID)
		return true
	})
	return taken
}

// deliver hands each of the labs at a site what it takes. The rest stays aboard.
func (r *drive) deliver(v *van, labs []day.Lab, now float64) {
	for _, lab := range labs {
		at := max(now, r.clock.Minutes(lab.Opens, now))
		before := len(v.aboard)
		v.aboard = slices.DeleteFunc(v.aboard, func(p *parcel) bool {
			takes := p.Labs.IsZero() || slices.Contains(p.Labs.Items(), lab.ID)
			if takes {
				p.delivered, p.closes, v.load = at, r.clock.Minutes(lab.Closes, math.Inf(1)), v.load-p.size
			}
			return takes
		})
		if len(v.aboard) == before {
			continue
		}
		v.idle = append(v.idle, [2]float64{now, at})
		v.free = max(v.free, at+lab.UnloadMinutes)
		v.trip.Lab = lab.ID
		v.trip.ArriveMin = at
		v.trips = append(v.trips, v.trip)
		v.trip = day.Trip{}
	}
}

// finish drives a van to its end, and leaves in next when its tour is over. As in
// a plan, the last unloading does not count if the tour ends at that lab.
func (r *drive) finish(v *van) {
	if _, end := r.day.Ends(v.Driver); end != v.site {
		v.driving += r.road(v.site, end)
		v.next = r.arrive(v.site, end, v.free)
	} else if n := len(v.trips); n > 0 {
		v.next = max(v.next, v.trips[n-1].ArriveMin)
	}
	if math.IsNaN(v.start) {
		v.start = min(v.free, v.next)
	}
}

// breaches lists the limits of its driver that a finished van has broken.
func (r *drive) breaches(v *van) []day.Miss {
	shift := math.Inf(1)
	if v.MaxShiftMinutes != nil {
		shift = *v.MaxShiftMinutes
	}
	outside := max(
		0,
		r.clock.Minutes(v.Available[0], 0)-v.start,
	) + max(
		0,
		v.next-r.clock.Minutes(v.Available[1], v.next),
	)
	return misses(
		day.Miss{Limit: "available", Minutes: outside},
		day.Miss{Limit: "max_shift_minutes", Minutes: v.next - v.start - shift},
		day.Miss{Limit: "break", Minutes: r.missedBreak(v)},
	)
}

// missedBreak returns the length of a break for which a finished van has had no
// time, or 0.
func (r *drive) missedBreak(v *van) float64 {
	rest := timing.Break{Minutes: v.Break.Minutes}
	rest.From, rest.Until = v.BreakWindow(r.clock)
	offDuty := [][2]float64{{math.Inf(-1), v.start}, {v.next, math.Inf(1)}}
	for _, idle := range slices.Concat(v.idle, offDuty) {
		if rest.Fits(idle[0], idle[1], slack) {
			return 0
		}
	}
	return rest.Minutes
}

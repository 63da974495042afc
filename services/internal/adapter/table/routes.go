package table

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// Routes is a table of fixed routes: stops in order. [Read] leaves the day as it
// is, and puts them in the reading. The day must be valid, and have no schedule.
const Routes Kind = "routes"

// Route is all the stops of one driver, in order. It ends at a lab, or at the
// driver's end after a lab.
type Route struct {
	Driver string
	Stops  []RouteStop
}

// RouteStop is one row of a route.
type RouteStop struct {
	Site string
	// Time is unset if the row has none.
	Time day.Time
	// Row is the row's number. A return to the lab that the table only implies has
	// that of the last stop.
	Row int
}

// run is the rows that have one driver and one route.
type run struct {
	driver, route string
	first         row
	stops         []runStop
}

type runStop struct {
	RouteStop
	order float64
}

func (r *reader) readRoutes() {
	r.learnConventions([]string{"time"})
	clock, _ := r.day.Clock() // the day is valid
	runs := r.runs()
	for _, u := range runs {
		r.sortRun(u)
	}
	if len(runs) == 0 && !r.Refused() {
		r.refuse("there are no stops for %s", r.day.Date)
	}
	r.assignDrivers(runs)
	if r.Refused() {
		return
	}
	byDriver := map[string][]*run{}
	for _, u := range runs {
		byDriver[u.driver] = append(byDriver[u.driver], u)
	}
	for _, driver := range r.day.Drivers {
		if own := byDriver[driver.ID]; own != nil {
			r.Routes = append(r.Routes, r.join(driver, own, clock))
		}
	}
}

// runs groups the rows of the day's weekday. An empty driver or route repeats the
// one above it.
func (r *reader) runs() (runs []*run) {
	date, _ := time.Parse(time.DateOnly, r.day.Date) // the day is valid
	today := []string{strings.ToLower(date.Weekday().String()[:3])}
	sites := siteDirectory(r.day.Sites)
	index := map[[2]string]*run{}
	var driver, route string
	for _, w := range r.rows {
		if named := r.text(w, "driver"); named != "" && named != driver {
			driver = named
			route = ""
		}
		route = cmp.Or(r.text(w, "route"), route)
		if !overlap(r.weekdays(w), today) {
			if r.firstTime("other weekdays") {
				r.warnAt(w.number, "weekdays", "is skipped, as is every row that is not for a %s", date.Weekday())
			}
			continue
		}
		key := [2]string{fold(driver), fold(route)}
		if index[key] == nil {
			index[key] = &run{driver: driver, route: route, first: w}
			runs = append(runs, index[key])
		}
		stop := runStop{
			RouteStop: RouteStop{r.routeSite(w, sites), r.time(w, "time", r.value(w, "time"), ""), w.number},
			order:     float64(w.number),
		}
		if r.has("order") {
			order, ok := parseNumber(r.value(w, "order"))
			if !ok {
				r.unreadable(w, "order", "a number, such as 3")
				continue
			}
			stop.order = order
		}
		index[key].stops = append(index[key].stops, stop)
		r.Items++
	}
	return runs
}

// routeSite also takes a lab's id for its site.
func (r *reader) routeSite(w row, sites *directory) string {
	text := r.text(w, "site")
	id, err := sites.find(text)
	lab := slices.IndexFunc(r.day.Labs, func(l day.Lab) bool { return fold(l.ID) == fold(text) })
	switch {
	case text == "":
		r.fault(w, "site", "is required")
	case err != nil && lab >= 0:
		return r.day.Labs[lab].Site
	case err != nil:
		r.fault(w, "site", "%v", err)
	}
	return id
}

func (r *reader) sortRun(u *run) {
	slices.SortStableFunc(u.stops, func(a, b runStop) int { return cmp.Compare(a.order, b.order) })
	for i, stop := range u.stops {
		if i > 0 && stop.order == u.stops[i-1].order {
			r.faultAt(stop.Row, "order", "%g is also the place of %s in this route",
				stop.order, r.rowName(u.stops[i-1].Row))
		}
	}
}

// assignDrivers gives each run the id of its driver. Without a driver column, routes that
// are not named for drivers go to the day's drivers in order.
func (r *reader) assignDrivers(runs []*run) {
	drivers := driverDirectory("working driver", r.day.Drivers)
	field := "driver"
	if !r.has(field) {
		field = "route"
		for _, u := range runs {
			u.driver = u.route
		}
	}
	namesDriver := func(u *run) bool { return drivers.matches(fold(u.driver)) != nil }
	if field == "driver" || slices.ContainsFunc(runs, namesDriver) {
		for _, u := range runs {
			id, err := drivers.find(u.driver)
			if u.driver == "" {
				r.fault(u.first, field, "is required")
			} else if err != nil {
				r.fault(u.first, field, "%v", err)
			}
			u.driver = id
		}
		return
	}
	if len(runs) > len(r.day.Drivers) {
		r.refuse("there are more routes (%d) than drivers on duty (%d); add a driver column that says who drives each",
			len(runs), len(r.day.Drivers))
		return
	}
	for i, u := range runs {
		u.driver = r.day.Drivers[i].ID
		r.warnAt(u.first.number, "", "the route that starts here names no driver, and is given to %s", quote(u.driver))
	}
}

// join puts a driver's runs end to end: by their times if all have some.
func (r *reader) join(driver day.Driver, runs []*run, clock day.Clock) Route {
	start := func(u *run) float64 {
		if i := slices.IndexFunc(u.stops, func(s runStop) bool { return !s.Time.IsZero() }); i >= 0 {
			return clock.Minutes(u.stops[i].Time, 0)
		}
		return math.Inf(1)
	}
	if !slices.ContainsFunc(runs, func(u *run) bool { return math.IsInf(start(u), 1) }) {
		slices.SortStableFunc(runs, func(a, b *run) int { return cmp.Compare(start(a), start(b)) })
	}
	_, end := r.day.Ends(driver)
	route := Route{Driver: driver.ID}
	var timed RouteStop
	for _, u := range runs {
		loaded := false // a stop has been made since the last lab
		for _, stop := range u.stops {
			if !stop.Time.IsZero() {
				if clock.Minutes(stop.Time, 0) < clock.Minutes(timed.Time, math.Inf(-1)) {
					r.faultAt(stop.Row, "time", "%s is before %s in %s, an earlier stop of this driver; "+
						"write 1 PM as 13:00, and 1 AM of the next date as 25:00",
						stop.Time, timed.Time, r.rowName(timed.Row))
				}
				timed = stop.RouteStop
			}
			atLab := slices.ContainsFunc(r.day.Labs, func(l day.Lab) bool { return l.Site == stop.Site })
			loaded = !atLab && (loaded || stop.Site != end)
			route.Stops = append(route.Stops, stop.RouteStop)
		}
		if loaded {
			home := r.day.Labs[r.day.Home(driver)]
			route.Stops = append(route.Stops, RouteStop{Site: home.Site, Row: u.stops[len(u.stops)-1].Row})
		}
	}
	return route
}

package simulate

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// Moved returns a valid day on another date, not yet begun, with each of its
// times as many minutes into the day as before. A site's wall-clock hours stay as
// they are written, since they hold on every date.
func Moved(d *day.Day, date string) *day.Day {
	clock, _ := d.Clock() // the day is valid
	move := func(times ...*day.Time) {
		for _, t := range times {
			if !t.IsZero() {
				*t = day.Minutes(clock.Minutes(*t, 0))
			}
		}
	}
	moveAll := func(list *day.List[[2]day.Time]) {
		windows := list.Items()
		for i := range windows {
			move(&windows[i][0], &windows[i][1])
		}
		*list = day.ListOf(windows...)
	}

	out := *d
	out.Date = date
	out.Progress = nil
	out.Sites = slices.Clone(d.Sites)
	for i := range out.Sites {
		if namesADate(out.Sites[i].Hours) {
			moveAll(&out.Sites[i].Hours)
		}
	}
	out.Requests = slices.Clone(d.Requests)
	for i := range out.Requests {
		q := &out.Requests[i]
		move(&q.Ready, &q.Due, &q.DeliverBy, &q.CollectedAt)
		moveAll(&q.Windows)
	}
	out.Drivers = slices.Clone(d.Drivers)
	for i := range out.Drivers {
		driver := &out.Drivers[i]
		if driver.Break.Minutes > 0 {
			from, until := driver.BreakWindow(clock)
			driver.Break.Window = [2]day.Time{day.Minutes(from), day.Minutes(until)}
		}
		move(&driver.Available[0], &driver.Available[1])
	}
	out.Labs = slices.Clone(d.Labs)
	for i := range out.Labs {
		move(&out.Labs[i].Opens, &out.Labs[i].Closes)
	}
	return &out
}

// namesADate reports whether hours hold an instant. Unlike any other time, that
// is a different minute of each date.
func namesADate(hours day.List[[2]day.Time]) bool {
	one, _ := day.NewClock("2001-01-15", "")
	another, _ := day.NewClock("2001-01-16", "")
	for _, window := range hours.Items() {
		for _, t := range window {
			if one.Minutes(t, 0) != another.Minutes(t, 0) {
				return true
			}
		}
	}
	return false
}

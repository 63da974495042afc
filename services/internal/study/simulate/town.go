package simulate

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/study/clinicday"
)

// RequestsPerDriver is about what a van of a [Town] collects in a day.
const RequestsPerDriver = 28

// Town makes up a full clinic day with so many requests, the same for the same
// arguments.
func Town(date string, requests, drivers int, seed uint64) *day.Day {
	o := clinicday.Options{Date: date, Kind: clinicday.Full, Practices: 1 + requests/2, Drivers: drivers, Seed: seed}
	d := clinicday.Make(o)
	for len(d.Requests) < requests {
		o.Practices += 1 + o.Practices/20
		d = clinicday.Make(o)
	}
	d.Requests = d.Requests[:requests]

	used := map[string]bool{}
	for _, lab := range d.Labs {
		used[lab.Site] = true
	}
	for _, q := range d.Requests {
		used[q.Site] = true
	}
	d.Sites = slices.DeleteFunc(d.Sites, func(site day.Site) bool { return !used[site.ID] })
	return d
}

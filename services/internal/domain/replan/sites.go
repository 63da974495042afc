package replan

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// smallNetworkSites is the most sites for which all are planned. Their estimated matrix takes 8 MB.
const smallNetworkSites = 1000

// sitesToPlan leaves out of a large network the sites that the day never
// visits, if its times are estimated. The estimate of 10,000 sites takes 800 MB,
// and no drive in it depends on a third site.
func sitesToPlan(d *day.Day) []day.Site {
	hasMatrix := d.Travel != nil && d.Travel.Minutes != nil
	if hasMatrix || len(d.Sites) <= smallNetworkSites {
		return d.Sites
	}
	used := map[string]bool{}
	for _, lab := range d.Labs {
		used[lab.Site] = true
	}
	for _, driver := range d.Drivers {
		used[driver.Start] = true
		used[driver.End] = true
	}
	for _, request := range d.Requests {
		used[request.Site] = true
	}
	if d.Progress != nil {
		for _, driver := range d.Progress.Drivers {
			used[driver.Site] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(d.Sites), func(s day.Site) bool { return !used[s.ID] })
}

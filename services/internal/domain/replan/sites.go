package replan

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
)

// fewSites have an estimated matrix of 8 MB.
const fewSites = 1000

// sitesToPlan leaves out of a large network the sites that the day never
// visits, if its times are estimated. The estimate of 10,000 sites takes 800 MB,
// and no drive in it depends on a third site.
func sitesToPlan(d *day.Day) []day.Site {
	if len(d.Sites) <= fewSites || d.Travel != nil && d.Travel.Minutes != nil {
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
	for _, q := range d.Requests {
		used[q.Site] = true
	}
	if d.Progress != nil {
		for _, driver := range d.Progress.Drivers {
			used[driver.Site] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(d.Sites), func(s day.Site) bool { return !used[s.ID] })
}

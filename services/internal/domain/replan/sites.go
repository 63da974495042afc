package replan

import (
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/intake"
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
	used := intake.SitesInUse(d)
	return slices.DeleteFunc(slices.Clone(d.Sites), func(s day.Site) bool { return !used[s.ID] })
}

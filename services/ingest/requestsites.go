package ingest

import (
	"fmt"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// maxEstimatedSites bounds the sites that one day visits where times are
// estimated. Their matrix takes 200 MB, and a solve holds several.
const maxEstimatedSites = 5000

// checkSitesInUse refuses a day that, with these changes and the network's
// standing orders, would visit too many sites to plan.
func checkSitesInUse(network *day.Day, d *ledger.Day, changes []day.Request) error {
	if len(network.Sites) <= maxEstimatedSites || network.Travel != nil && network.Travel.Minutes != nil {
		return nil
	}
	used := map[string]bool{}
	changed := map[string]bool{}
	for _, q := range changes {
		used[q.Site], changed[q.ID] = true, true
	}
	for _, q := range d.Requests() {
		if !changed[q.ID] {
			used[q.Site] = true
		}
	}
	for _, lab := range network.Labs[1:] {
		used[lab.Site] = true
	}
	for _, driver := range network.Drivers {
		used[driver.Start] = true
		used[driver.End] = true
	}
	delete(used, "")
	if network.Schedule != nil {
		for _, order := range network.Schedule.StandingOrders {
			used[order.Site] = true
		}
	}
	if len(used) <= maxEstimatedSites {
		return nil
	}
	return day.Faults{{Place: "requests", Message: fmt.Sprintf(
		"with the standing orders, a day would visit %d sites; without travel.minutes the limit is %d, so split the network",
		len(used), maxEstimatedSites)}}
}

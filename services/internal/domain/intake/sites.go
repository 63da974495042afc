package intake

import (
	"fmt"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// maxEstimatedSites bounds the sites that one day visits where times are
// estimated. Their matrix takes 200 MB, and a solve holds several.
const maxEstimatedSites = 5000

// SitesInUse returns the ids of the sites that a plan of a valid day can visit.
func SitesInUse(d *day.Day) map[string]bool {
	used := map[string]bool{}
	for _, lab := range d.Labs {
		used[lab.Site] = true
	}
	for _, driver := range d.Drivers {
		start, end := d.Ends(driver)
		used[start] = true
		used[end] = true
	}
	for _, request := range d.Requests {
		used[request.Site] = true
	}
	if d.Progress != nil {
		for _, driver := range d.Progress.Drivers {
			used[driver.Site] = true
		}
	}
	return used
}

// CheckSitesInUse refuses a day that, with these changes and the network's standing orders, would
// visit too many sites to plan. The error is a [day.Faults].
func CheckSitesInUse(log *ledger.Day, network *day.Day, changes []day.Request) error {
	hasMatrix := network.Travel != nil && network.Travel.Minutes != nil
	if hasMatrix || len(network.Sites) <= maxEstimatedSites {
		return nil
	}
	count := countSitesInUse(log, network, changes)
	if count <= maxEstimatedSites {
		return nil
	}
	message := fmt.Sprintf("with the standing orders, a day would visit %d sites; "+
		"without travel.minutes the limit is %d, so split the network", count, maxEstimatedSites)
	return day.Faults{{Place: "requests", Message: message}}
}

func countSitesInUse(log *ledger.Day, network *day.Day, changes []day.Request) int {
	used := map[string]bool{}
	changed := map[string]bool{}
	for _, request := range changes {
		used[request.Site] = true
		changed[request.ID] = true
	}
	for _, request := range log.Requests() {
		if !changed[request.ID] {
			used[request.Site] = true
		}
	}
	for _, lab := range network.Labs[1:] {
		used[lab.Site] = true
	}
	for _, driver := range network.Drivers {
		used[driver.Start] = true
		used[driver.End] = true
	}
	delete(used, "") // a driver need not have a start or an end
	if network.Schedule != nil {
		for _, order := range network.Schedule.StandingOrders {
			used[order.Site] = true
		}
	}
	return len(used)
}

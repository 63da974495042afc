package fhir

import (
	"net/http"
	"slices"
)

// maxDays bounds the logs that one body writes to.
const maxDays = 100

// checkConsistency refuses the entries that disagree with the network or with each other,
// and gives each Task its site.
func (r *reader) checkConsistency(m *Message) {
	stored := r.network.SiteIndex()
	listed := r.checkSites(m, stored)
	checkTasks(m, stored, listed)
}

// checkSites returns the ids of the sites that have an entry of their own, as
// against being contained in a Task.
func (r *reader) checkSites(m *Message, stored map[string]int) map[string]bool {
	hasMatrix := r.network.Travel != nil && r.network.Travel.Minutes != nil
	stated := map[string]*Entry{}
	listed := map[string]bool{}
	for _, e := range m.Entries {
		if e.Site == nil || e.Faults != nil {
			continue
		}
		_, known := stored[e.Site.ID]
		switch first := stated[e.Site.ID]; {
		case first != nil && *first.Site != *e.Site:
			e.refuseAt(http.StatusBadRequest, e.sitePlace,
				"is the same site as "+first.sitePlace+", and differs from it")
		case !known && hasMatrix:
			e.refuseAt(http.StatusConflict, e.sitePlace,
				"is a new site, and the network's travel.minutes has no times for it; "+
					"store the network again with the site and its times")
		case !known && !e.Site.placed:
			e.refuseAt(http.StatusBadRequest, e.sitePlace+".position",
				"is required for a new site: an address is not looked up")
		default:
			stated[e.Site.ID] = e
			listed[e.Site.ID] = listed[e.Site.ID] || e.Task == nil
		}
	}
	return listed
}

func checkTasks(m *Message, stored map[string]int, listed map[string]bool) {
	asked := map[string]*Entry{}
	dates := map[string]bool{}
	for _, e := range m.Tasks() {
		task := e.Task
		at := slices.IndexFunc(task.sites, func(id string) bool {
			_, known := stored[id]
			return known || listed[id] || e.Site != nil
		})
		if at >= 0 {
			task.Request.Site = task.sites[at]
		}
		switch first := asked[task.Request.ID]; {
		case at < 0 && !task.Cancel:
			e.Refuse(http.StatusBadRequest, ".location",
				"is no site of the network; send its Location first, or in the same Bundle")
		case first != nil && (first.Task.Request != task.Request || first.Task.Date != task.Date):
			e.Refuse(http.StatusBadRequest, "", "has the same id as %s, and differs from it", first.Place)
		case !dates[task.Date] && len(dates) == maxDays:
			e.Refuse(http.StatusBadRequest, ".restriction.period.start",
				"one Bundle may cover at most %d days", maxDays)
		default:
			asked[task.Request.ID] = e
			dates[task.Date] = true
		}
	}
}

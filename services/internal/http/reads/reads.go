// Package reads serves what is stored about a network and its days: requests and their status, drivers,
// events, alerts, plans and their exports. It changes nothing, so any process with a store can serve it.
package reads

import (
	"slices"

	"github.com/labroute/labroute/services/internal/adapter/roads"
	"github.com/labroute/labroute/services/internal/http/api"
)

type handlers struct {
	lookup *api.Lookup
	// atlas is nil if no OSRM is configured.
	atlas *roads.Atlas
}

// Routes returns the routes. The atlas draws trips along roads; if it is nil they are drawn straight.
func Routes(lookup *api.Lookup, atlas *roads.Atlas) []api.Route {
	h := &handlers{lookup: lookup, atlas: atlas}
	return slices.Concat(h.networkRoutes(), h.dayRoutes(), h.planRoutes())
}

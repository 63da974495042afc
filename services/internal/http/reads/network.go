package reads

import (
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
)

func (h *handlers) networkRoutes() []api.Route {
	return []api.Route{
		{
			Method:   http.MethodGet,
			Path:     api.NetworkPath,
			Name:     "get-network",
			Summary:  "Read a network",
			Response: day.Day{},
			Handle:   h.getNetwork,
		},
		{
			Method:   http.MethodGet,
			Path:     api.NetworkPath + "/road",
			Name:     "get-road",
			Summary:  "Draw the road through sites",
			Query:    map[string]string{"sites": "A site's id. Repeat it for each site, in order."},
			Produces: geoJSONType,
			Response: roadLine{},
			Handle:   h.getRoad,
		},
	}
}

func (h *handlers) getNetwork(c *api.Call) (any, error) {
	network, err := h.lookup.FindNetwork(c.Context(), c.Key.Network)
	if err != nil {
		return nil, err
	}
	return network.Given, nil
}

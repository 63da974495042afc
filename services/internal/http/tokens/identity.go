package tokens

import (
	"maps"
	"slices"
	"time"

	"github.com/labroute/labroute/services/internal/http/api"
)

type identity struct {
	Role      string     `json:"role" enum:"admin,dispatcher,submitter,driver"`
	Name      string     `json:"name"`
	Network   string     `json:"network" doc:"Empty for the admin."`
	Driver    string     `json:"driver"`
	ExpiresAt *time.Time `json:"expires_at"`
}

func whoAmI(c *api.Call) (any, error) {
	return identity{
		Role:      string(c.Holder.Role),
		Name:      c.Holder.Name,
		Network:   c.Holder.Network,
		Driver:    c.Holder.Driver,
		ExpiresAt: timeOrNull(c.Holder.ExpiresAt),
	}, nil
}

type networkList struct {
	Networks []listedNetwork `json:"networks"`
}

type listedNetwork struct {
	ID string `json:"id"`
}

func (h *handlers) getNetworks(c *api.Call) (any, error) {
	stored, err := h.networks.ListNetworks(c.Context())
	list := networkList{Networks: []listedNetwork{}}
	for _, id := range slices.Sorted(maps.Keys(stored)) {
		if c.Holder.Admin || id == c.Holder.Network {
			list.Networks = append(list.Networks, listedNetwork{ID: id})
		}
	}
	return list, err
}

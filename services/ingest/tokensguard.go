package ingest

import (
	"net/http"
	"slices"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
)

// postOwnEvent keeps a driver's token from reporting on a colleague's request.
// One that was ever theirs passes, since a phone with no signal drives an old tour.
func (s *Service) postOwnEvent(c *api.Call) (any, error) {
	sent, err := parseReport(c.Body)
	if err == nil && c.Holder.Role == token.Driver && len(sent.Requests) > 0 {
		err = api.ReadDay(c.Context(), s.store, c.Key, func(d *ledger.Day, network *store.Network) error {
			if _, again := d.Event(c.ID, sent.ID); again {
				return nil
			}
			clock := network.Clock(c.Key.Date)
			for _, id := range sent.Requests {
				custody, _ := d.Custody(network.Day, clock, id)
				own := slices.ContainsFunc(custody.Trail, func(step ledger.Step) bool { return step.Driver == c.ID })
				if !own && custody.Driver != "" && custody.Driver != c.ID {
					return api.Refuse(http.StatusForbidden,
						"request %q is in another driver's tour; a dispatcher can pin it to this driver, or report it for them",
						id)
				}
			}
			return nil
		})
	}
	if err != nil {
		return nil, err
	}
	return s.postEvent(c)
}

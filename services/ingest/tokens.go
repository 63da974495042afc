package ingest

import (
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
)

const maxTokenNameBytes = 200

type identity struct {
	Role      string     `json:"role" enum:"admin,dispatcher,submitter,driver"`
	Name      string     `json:"name"`
	Network   string     `json:"network" doc:"Empty for the admin."`
	Driver    string     `json:"driver"`
	ExpiresAt *time.Time `json:"expires_at"`
}

type networkList struct {
	Networks []listedNetwork `json:"networks"`
}

type listedNetwork struct {
	ID string `json:"id"`
}

func (s *Service) tokenRoutes() []api.Route {
	const tokens = api.NetworkPath + "/tokens"
	return []api.Route{
		{
			Method: http.MethodGet, Path: "/v1/whoami", Name: "whoami", Summary: "See whose a token is",
			ForAnyone: true, Response: identity{}, Handle: whoAmI,
		},
		{
			Method:    http.MethodGet,
			Path:      "/v1/networks",
			Name:      "list-networks",
			Summary:   "List the networks that a token may see",
			ForAnyone: true,
			Response:  networkList{},
			Handle:    s.getNetworks,
		},
		{
			Method:   http.MethodPost,
			Path:     tokens,
			Name:     "issue-token",
			Summary:  "Make a token; a dispatcher makes only drivers'",
			Request:  api.TokenOrder{},
			Response: api.IssuedToken{},
			Handle:   s.postToken,
		},
		{
			Method: http.MethodGet, Path: tokens, Name: "list-tokens", Summary: "List a network's tokens",
			Response: api.TokenList{}, Handle: s.getTokens,
		},
		{
			Method:   http.MethodDelete,
			Path:     tokens + "/{id}",
			Name:     "revoke-token",
			Summary:  "Revoke a token; a dispatcher revokes only drivers'",
			Response: api.Token{},
			Handle:   s.revokeToken,
		},
		{
			Method:   http.MethodPost,
			Path:     api.NetworkPath + "/drivers/{id}/token",
			Name:     "issue-driver-token",
			Summary:  "Make a token for one driver",
			Response: api.IssuedToken{},
			Handle:   func(c *api.Call) (any, error) { return s.issue(c, token.Holder{Role: token.Driver, Driver: c.ID}) },
		},
	}
}

func whoAmI(c *api.Call) (any, error) {
	h := c.Holder
	return identity{
		Role:      string(h.Role),
		Name:      h.Name,
		Network:   h.Network,
		Driver:    h.Driver,
		ExpiresAt: timeOrNull(h.ExpiresAt),
	}, nil
}

func (s *Service) getNetworks(c *api.Call) (any, error) {
	stored, err := s.store.Networks(c.Context())
	list := networkList{Networks: []listedNetwork{}}
	for _, id := range slices.Sorted(maps.Keys(stored)) {
		if c.Holder.Admin || id == c.Holder.Network {
			list.Networks = append(list.Networks, listedNetwork{ID: id})
		}
	}
	return list, err
}

func (s *Service) postToken(c *api.Call) (any, error) {
	holder, err := parseTokenOrder(c.Body, time.Now()) // the clock by which tokens expire
	if err != nil {
		return nil, err
	}
	return s.issue(c, holder)
}

// parseTokenOrder returns a holder with no network, or a [day.Faults].
func parseTokenOrder(body []byte, now time.Time) (h token.Holder, err error) {
	const anInstant = `an RFC 3339 instant, such as "2027-03-01T18:00:00Z"`
	var order api.TokenOrder
	list := readObject(body, `{"role": "submitter", "name": "LIS"}`,
		key{"role", &order.Role, "a string"}, key{"name", &order.Name, "a string"},
		key{"driver", &order.Driver, "a driver's id"}, key{"expires_at", &order.ExpiresAt, anInstant})
	if list.faults != nil {
		return h, list.faults
	}
	h = token.Holder{Role: token.Role(order.Role), Name: strings.TrimSpace(order.Name), Driver: order.Driver}
	switch {
	case !h.Role.Issuable():
		list.add("role", "%.60q is not one of dispatcher, submitter, driver", h.Role)
	case h.Role == token.Driver && (h.Driver == "" || len(h.Driver) > maxTokenNameBytes):
		list.add("driver", "a driver's token needs the id of a driver")
	case h.Role != token.Driver && h.Driver != "":
		list.add("driver", "is only for a driver's token")
	}
	if len(h.Name) > maxTokenNameBytes || strings.ContainsFunc(h.Name, unicode.IsControl) {
		list.add("name", "must be one line of at most %d bytes", maxTokenNameBytes)
	}
	if order.ExpiresAt != "" {
		if h.ExpiresAt, err = time.Parse(time.RFC3339, order.ExpiresAt); err != nil || h.ExpiresAt.UTC().Year() > 9999 {
			list.add("expires_at", "%.60q is not %s", order.ExpiresAt, anInstant)
		} else if !h.ExpiresAt.After(now) {
			list.add("expires_at", "%.60q has passed", order.ExpiresAt)
		}
	}
	return h, list.err()
}

// issue needs no stored network but for a driver, so that a dispatcher can be
// the one to store it.
func (s *Service) issue(c *api.Call, h token.Holder) (any, error) {
	if err := mayManage(c.Holder, h.Role); err != nil {
		return nil, err
	}
	h.Network = c.Key.Network
	if h.Role == token.Driver {
		if err := api.FindDriver(c.Context(), s.store, c.Key, h.Driver); err != nil {
			return nil, err
		}
	}
	made, record, err := s.tokens.Issue(c.Context(), h)
	if err != nil {
		return nil, err
	}
	s.logger.Info("issued a token", "network", h.Network, "id", record.ID(), "role", h.Role, "by", c.Holder.String())
	return api.IssuedToken{Token: describeToken(record), Network: h.Network, Secret: made}, nil
}

func (s *Service) getTokens(c *api.Call) (any, error) {
	records, err := s.tokens.List(c.Context(), c.Key.Network)
	list := api.TokenList{Tokens: []api.Token{}}
	for _, record := range records {
		list.Tokens = append(list.Tokens, describeToken(record))
	}
	return list, err
}

func (s *Service) revokeToken(c *api.Call) (any, error) {
	record, err := s.tokens.Find(c.Context(), c.Key.Network, c.ID)
	if errors.Is(err, store.ErrNotFound) {
		// The id is not repeated, as it may be the token itself.
		return nil, api.Refuse(http.StatusNotFound,
			"network %q has no token with that id; its list of tokens gives the ids", c.Key.Network)
	}
	if err == nil {
		err = mayManage(c.Holder, record.Role)
	}
	if err == nil {
		record, err = s.tokens.Revoke(c.Context(), record)
	}
	if err != nil {
		return nil, err
	}
	s.logger.Info(
		"revoked a token", "network", record.Network, "id", record.ID(), "role", record.Role, "by",
		c.Holder.String(),
	)
	return describeToken(record), nil
}

func mayManage(caller token.Holder, role token.Role) error {
	if caller.Admin || role == token.Driver {
		return nil
	}
	return api.Refuse(http.StatusForbidden, "only the admin makes or revokes a %s's token", role)
}

func describeToken(r token.Record) api.Token {
	return api.Token{
		ID: r.ID(), Role: string(r.Role), Name: r.Name, Driver: r.Driver,
		IssuedAt: r.IssuedAt, ExpiresAt: timeOrNull(r.ExpiresAt), RevokedAt: timeOrNull(r.RevokedAt),
	}
}

func timeOrNull(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return &t
}

// Package tokens serves the routes that make, list and revoke tokens, and that tell a caller what their
// own token is good for. Package token does the work.
package tokens

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// Networks lists the networks, with the number of revisions of each.
type Networks interface {
	ListNetworks(ctx context.Context) (map[string]uint64, error)
}

type handlers struct {
	lookup   *api.Lookup
	networks Networks
	keeper   *token.Keeper
	logger   *slog.Logger
}

// Routes returns the routes.
func Routes(lookup *api.Lookup, networks Networks, keeper *token.Keeper, logger *slog.Logger) []api.Route {
	h := &handlers{lookup: lookup, networks: networks, keeper: keeper, logger: logger}
	const tokensPath = api.NetworkPath + "/tokens"
	return []api.Route{
		{
			Method:    http.MethodGet,
			Path:      "/v1/whoami",
			Name:      "whoami",
			Summary:   "See whose a token is",
			ForAnyone: true,
			Response:  identity{},
			Handle:    whoAmI,
		},
		{
			Method:    http.MethodGet,
			Path:      "/v1/networks",
			Name:      "list-networks",
			Summary:   "List the networks that a token may see",
			ForAnyone: true,
			Response:  networkList{},
			Handle:    h.getNetworks,
		},
		{
			Method:   http.MethodPost,
			Path:     tokensPath,
			Name:     "issue-token",
			Summary:  "Make a token; a dispatcher makes only drivers'",
			Request:  api.TokenOrder{},
			Response: api.IssuedToken{},
			Handle:   h.postToken,
		},
		{
			Method:   http.MethodGet,
			Path:     tokensPath,
			Name:     "list-tokens",
			Summary:  "List a network's tokens",
			Response: api.TokenList{},
			Handle:   h.getTokens,
		},
		{
			Method:   http.MethodDelete,
			Path:     tokensPath + "/{id}",
			Name:     "revoke-token",
			Summary:  "Revoke a token; a dispatcher revokes only drivers'",
			Response: api.Token{},
			Handle:   h.revokeToken,
		},
		{
			Method:   http.MethodPost,
			Path:     api.NetworkPath + "/drivers/{id}/token",
			Name:     "issue-driver-token",
			Summary:  "Make a token for one driver",
			Response: api.IssuedToken{},
			Handle:   h.postDriverToken,
		},
	}
}

func (h *handlers) postToken(c *api.Call) (any, error) {
	holder, err := parseTokenOrder(c.Body, time.Now()) // the clock by which tokens expire
	if err != nil {
		return nil, err
	}
	return h.issue(c, holder)
}

func (h *handlers) postDriverToken(c *api.Call) (any, error) {
	return h.issue(c, token.Holder{Role: token.Driver, Driver: c.ID})
}

// issue makes a token. Only a driver's token needs the network to be stored, so that a dispatcher can
// be the one to store it.
func (h *handlers) issue(c *api.Call, holder token.Holder) (any, error) {
	if err := mayManage(c.Holder, holder.Role); err != nil {
		return nil, err
	}
	holder.Network = c.Key.Network
	if holder.Role == token.Driver {
		if err := h.lookup.FindDriver(c.Context(), c.Key, holder.Driver); err != nil {
			return nil, err
		}
	}
	secret, record, err := h.keeper.Issue(c.Context(), holder)
	if err != nil {
		return nil, err
	}
	h.logChange("issued a token", record, c.Holder)
	return api.IssuedToken{Token: describeToken(record), Network: holder.Network, Secret: secret}, nil
}

func (h *handlers) getTokens(c *api.Call) (any, error) {
	records, err := h.keeper.List(c.Context(), c.Key.Network)
	list := api.TokenList{Tokens: []api.Token{}}
	for _, record := range records {
		list.Tokens = append(list.Tokens, describeToken(record))
	}
	return list, err
}

func (h *handlers) revokeToken(c *api.Call) (any, error) {
	record, err := h.keeper.Find(c.Context(), c.Key.Network, c.ID)
	if errors.Is(err, broker.ErrNotFound) {
		// The id is not repeated, as it may be the token itself.
		return nil, api.Refuse(http.StatusNotFound,
			"network %q has no token with that id; its list of tokens gives the ids", c.Key.Network)
	}
	if err != nil {
		return nil, err
	}
	if err := mayManage(c.Holder, record.Role); err != nil {
		return nil, err
	}
	record, err = h.keeper.Revoke(c.Context(), record)
	if err != nil {
		return nil, err
	}
	h.logChange("revoked a token", record, c.Holder)
	return describeToken(record), nil
}

func (h *handlers) logChange(message string, record token.Record, by token.Holder) {
	h.logger.Info(message, "network", record.Network, "id", record.ID(), "role", record.Role, "by", by.String())
}

func mayManage(caller token.Holder, role token.Role) error {
	if caller.Admin || role == token.Driver {
		return nil
	}
	return api.Refuse(http.StatusForbidden, "only the admin makes or revokes a %s's token", role)
}

func describeToken(r token.Record) api.Token {
	return api.Token{
		ID:        r.ID(),
		Role:      string(r.Role),
		Name:      r.Name,
		Driver:    r.Driver,
		IssuedAt:  r.IssuedAt,
		ExpiresAt: timeOrNull(r.ExpiresAt),
		RevokedAt: timeOrNull(r.RevokedAt),
	}
}

func timeOrNull(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return &t
}

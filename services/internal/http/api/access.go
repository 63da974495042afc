package api

import (
	"net/http"
	"strings"

	"github.com/labroute/labroute/services/internal/http/token"
)

// authorise sets the call's holder, and refuses one whom the route does not admit.
func (h *handler) authorise(route Route, call *Call) (err error) {
	bearer := call.bearer()
	if bearer == "" {
		return Refuse(http.StatusUnauthorized, `send a token in the header "Authorization: Bearer TOKEN"`)
	}
	call.Holder, err = h.Tokens.Identify(call.Context(), bearer)
	switch holder := call.Holder; {
	case token.Refused(err):
		return Refuse(http.StatusUnauthorized, "%v", err)
	case err != nil || holder.Admin || route.ForAnyone:
		return err
	case route.adminOnly():
		return Refuse(http.StatusForbidden, "this takes the admin token")
	case holder.Network != call.Key.Network:
		return Refuse(http.StatusForbidden, "this token is good only for network %q", holder.Network)
	case holder.Role == token.Dispatcher,
		holder.Role == token.Submitter && route.ForSubmitter,
		holder.Role == token.Driver && route.ForDriver && holder.Driver == call.ID:
		return nil
	case holder.Role == token.Submitter:
		return Refuse(http.StatusForbidden, "a submitter's token is good only for requests and their status")
	}
	return Refuse(http.StatusForbidden, "a driver's token is good only for that driver's tour and events")
}

// bearer is empty if the call has no bearer token.
func (c *Call) bearer() string {
	scheme, bearer, _ := strings.Cut(c.request.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(bearer)
}

func (r Route) adminOnly() bool { return r.AdminOnly || !strings.HasPrefix(r.Path, NetworkPath) }

// audience says in words whom the route admits.
func (r Route) audience() string {
	if r.ForAnyone {
		return "any role"
	}
	who := []string{"the admin"}
	if !r.adminOnly() {
		who = append(who, "a dispatcher of the network")
		if r.ForSubmitter {
			who = append(who, "one of its submitters")
		}
		if r.ForDriver {
			who = append(who, "this driver")
		}
	}
	return strings.Join(who, ", or ")
}

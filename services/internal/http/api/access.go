package api

import (
	"net/http"
	"strings"

	"github.com/labroute/labroute/services/internal/http/token"
)

// authorise sets the call's holder, and refuses one whom the route does not admit.
func (h *handler) authorise(route Route, call *Call) error {
	bearer := Bearer(call.request)
	if bearer == "" {
		return Refuse(http.StatusUnauthorized, `send a token in the header "Authorization: Bearer TOKEN"`)
	}
	holder, err := h.Tokens.Identify(call.Context(), bearer)
	if token.Refused(err) {
		return Refuse(http.StatusUnauthorized, "%v", err)
	}
	if err != nil {
		return err
	}
	call.Holder = holder
	return route.checkAccess(call)
}

// checkAccess returns a 403 unless the route admits the call's holder.
func (r Route) checkAccess(call *Call) error {
	holder := call.Holder
	switch {
	case holder.Admin || r.ForAnyone:
		return nil
	case r.adminOnly():
		return Refuse(http.StatusForbidden, "this takes the admin token")
	case holder.Network != call.Key.Network:
		return Refuse(http.StatusForbidden, "this token is good only for network %q", holder.Network)
	case holder.Role == token.Dispatcher,
		holder.Role == token.Submitter && r.ForSubmitter,
		holder.Role == token.Driver && r.ForDriver && holder.Driver == call.ID:
		return nil
	case holder.Role == token.Submitter:
		return Refuse(http.StatusForbidden, "a submitter's token is good only for requests and their status")
	default:
		return Refuse(http.StatusForbidden, "a driver's token is good only for that driver's tour and events")
	}
}

// Bearer returns a request's bearer token, which is empty if it has none.
func Bearer(r *http.Request) string {
	scheme, bearer, _ := strings.Cut(r.Header.Get("Authorization"), " ")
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

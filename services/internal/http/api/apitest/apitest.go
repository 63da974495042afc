// Package apitest serves routes on loopback, for tests.
package apitest

import (
	"fmt"
	"net/http/httptest"
	"slices"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

// Serve serves the routes until the test ends, and returns a caller who has the admin's token.
func Serve(t testing.TB, s *store.Store, routes ...[]api.Route) rig.Caller {
	const adminToken = "admin"
	server := httptest.NewServer(api.NewHandler(t.Context(), api.Options{
		Routes:  slices.Concat(routes...),
		Tokens:  token.NewKeeper(s.Tokens, adminToken),
		MaxBody: 1 << 20,
		Metrics: prometheus.NewRegistry(),
		Logger:  rig.Logger(t),
	}))
	t.Cleanup(server.Close)
	return rig.Caller{T: t, URL: server.URL, Token: adminToken}
}

// Lookup returns a lookup that reads from a store.
func Lookup(s *store.Store) *api.Lookup {
	return &api.Lookup{Networks: s.Networks, Days: s.Days, Plans: s.Plans, Tours: s.Tours}
}

// PutNetwork stores a network under an id, and returns its revision.
func PutNetwork(t testing.TB, s *store.Store, id string, network *day.Day) uint64 {
	t.Helper()
	revision, err := s.Networks.PutNetwork(t.Context(), id, network, func() error { return nil })
	rig.Must(t, err)
	return revision
}

// PutPlan stores a plan that gives the i-th request to the driver d<i>, and nothing to a driver whose
// request is empty.
func PutPlan(t testing.TB, s *store.Store, key ledger.Key, networkRevision uint64, requests ...string) {
	t.Helper()
	plan := &published.Plan{Network: key.Network, NetworkRevision: networkRevision, Plan: day.Plan{Date: key.Date}}
	for i, id := range requests {
		if id != "" {
			trip := day.Trip{Stops: []day.Stop{{Requests: []string{id}}}}
			plan.Tours = append(plan.Tours, day.Tour{Driver: fmt.Sprint("d", i), Trips: []day.Trip{trip}})
		}
	}
	rig.Must(t, s.Plans.PutPlan(t.Context(), plan))
}

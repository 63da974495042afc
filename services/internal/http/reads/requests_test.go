package reads

import (
	"net/http"
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestPagesGiveEveryRequestOnce(t *testing.T) {
	t.Parallel()
	s := rig.StartNATS(t).Store()
	admin := apitest.Serve(t, s, Routes(apitest.Lookup(s), nil))
	key := ledger.Key{Network: "a.b */>", Date: monday.Date}
	const odd = "/v1/networks/a.b%20%2A%2F%3E"
	revision := apitest.PutNetwork(t, s, key.Network, rig.Network(5, 1))
	admin.Call("GET", odd+"/days/2026-12-21/requests", nil).Is(http.StatusOK, `"requests":[]`)
	requests := rig.Requests("r", 25, 5)
	_, err := s.Days.UpdateDay(t.Context(), key, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindRequests, NetworkRevision: revision, Requests: requests}, nil
	})
	rig.Must(t, err)
	var got []day.Request
	pages := 0
	for next := odd + "/days/2026-12-21/requests?limit=10"; next != ""; pages++ {
		var page api.Page
		admin.Call("GET", next, nil).Is(http.StatusOK).Into(&page)
		got = append(got, page.Requests...)
		next = page.Next
	}
	if pages != 3 || !slices.Equal(got, requests) {
		t.Errorf("%d pages gave %v", pages, got)
	}
}

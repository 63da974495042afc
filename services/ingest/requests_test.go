package ingest

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestAnIDSentAgainChangesNothingOrAmends(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	requests := rig.Requests("r", 3, 5)
	first := f.post(dayPath, requests...).Is(http.StatusOK, `"added":3`).Revision()
	again := f.post(dayPath, requests...).Is(http.StatusOK, `"added":0,"amended":0,"unchanged":3`).Revision()
	if again != first {
		t.Errorf("the same batch moved the revision from %d to %d", first, again)
	}
	requests[1].Priority = day.Stat
	f.post(dayPath, requests...).Is(http.StatusOK, `"added":0,"amended":1,"unchanged":2`)

	cancelled := f.Call("DELETE", dayPath+"/requests/r0", nil).Is(http.StatusOK).Revision()
	if again := f.Call("DELETE", dayPath+"/requests/r0", nil).Is(http.StatusOK).Revision(); again != cancelled {
		t.Errorf("a second cancel moved the revision from %d to %d", cancelled, again)
	}
	f.Call("DELETE", dayPath+"/requests/r9", nil).Is(http.StatusNotFound)
	var page api.Page
	f.Call("GET", dayPath+"/requests", nil).Into(&page)
	if !slices.Equal(page.Requests, requests[1:]) {
		t.Errorf("stored %v, want %v", page.Requests, requests[1:])
	}
	f.post(dayPath, requests[0]).Is(http.StatusOK, `"added":1`)
}

func TestBadInputNamesItsPlaceAndChangesNothing(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.post(dayPath, rig.Requests("r", 3, 5)...).Is(http.StatusOK)
	before := f.state(monday)
	network := f.Call("GET", networkPath, nil).Body
	const good = `{"id": "ok", "site": "s0", "ready": 1}`
	for body, place := range map[string]string{
		`{"requests": [` + good + `, {"id": "x", "site": "nowhere", "ready": 1}]}`: "requests[1].site",
		`{"requests": [` + good + `, ` + good + `]}`:                               "requests[1].id",
		`{"requests": [{"id": "x", "site": "s0", "ready": 9, "due": 8}]}`:          "requests[0].due",
		`{"requests": [{"id": "x", "site": "s0", "ready": 1, "patient": "A"}]}`:    "requests[0]",
		`{}`:             "requests",
		`[]`:             "",
		``:               "",
		`{"requests": [`: "requests[0]",
	} {
		f.Call("POST", dayPath+"/requests", body).Is(http.StatusBadRequest, `"place":"`+place+`"`)
	}
	batch := `{"requests": [` + good + `]}`
	f.Call("POST", networkPath+"/days/2026-02-30/requests", batch).Is(http.StatusBadRequest, `"place":"date"`)
	f.Call("POST", networkPath+"/days/network/requests", batch).Is(http.StatusBadRequest, `"place":"date"`)
	f.Call("POST", "/v1/networks/other/days/2026-12-21/requests", batch).
		Is(http.StatusNotFound, "PUT /v1/networks/other")
	f.Call("POST", dayPath+"/requests", "<requests/>", "Content-Type", "application/xml").
		Is(http.StatusUnsupportedMediaType)
	f.Call("POST", dayPath+"/requests?dry_run=true", batch).Is(http.StatusOK, `"dry_run":true`)
	f.Call("POST", dayPath+"/requests", batch, "Content-Encoding", "gzip").Is(http.StatusUnsupportedMediaType)
	f.Call("POST", dayPath+"/requests", batch+strings.Repeat(" ", 1<<20), "Expect", "100-continue").
		Is(http.StatusRequestEntityTooLarge)
	f.Call("GET", dayPath+"/requests?limit=0", nil).Is(http.StatusBadRequest, `"place":"limit"`)
	f.Call("PUT", networkPath, `{"date": "2026-12-21"}`).Is(http.StatusBadRequest, "date")
	f.Call("PUT", "/v1/networks/"+strings.Repeat("n", 201), network).Is(http.StatusBadRequest, `"place":"network"`)

	if f.state(monday).Head != before.Head || f.Call("GET", networkPath, nil).Body != network {
		t.Error("a refused call changed something")
	}
}

func TestADayHoldsNoMoreThanCanBePlanned(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	requests := rig.Requests("r", intake.MaxRequests+1, 5)
	for batch := range slices.Chunk(requests[1:], 20_000) {
		f.post(dayPath, batch...).Is(http.StatusOK)
	}
	f.post(dayPath, requests[0]).Is(http.StatusBadRequest, "the limit is 100000")
	network, err := f.store.Networks.Network(t.Context(), "n")
	rig.Must(t, err)
	rig.Must(t, network.On(monday.Date, requests[1:]).Validate())
}

func TestADispatcherStoresANetworkAndTheTrailNamesEachToken(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	const network = "/v1/networks/new"
	const date = network + "/days/2999-01-01"
	var desk, lab api.IssuedToken
	f.Call("POST", network+"/tokens", `{"role": "dispatcher", "name": "Desk"}`).Is(http.StatusOK).Into(&desk)
	f.Call("POST", network+"/tokens", `{"role": "submitter"}`).Is(http.StatusOK).Into(&lab)
	f.With(desk.Secret).Call("PUT", network, rig.Network(1, 1)).Is(http.StatusOK)
	f.With(lab.Secret).Call("POST", date+"/requests", api.Batch{Requests: rig.Requests("r", 1, 1)}).Is(http.StatusOK)
	f.With(desk.Secret).Call("DELETE", date+"/requests/r0", nil).Is(http.StatusOK)
	f.Call("GET", date+"/requests/r0", nil).Is(http.StatusOK, `"by":"submitter `+lab.ID+`"`, `"by":"Desk"`)
}

package ingest

import (
	"net/http"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
)

const eventsPath = dayPath + "/drivers/d0/events"

func TestEventsAreStoredOnceAndADriverCannotDateAhead(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server)
	revision := f.post(dayPath, rig.Requests("r", 2, 5)...).Revision()
	var issued struct{ Token string }
	f.Call("POST", networkPath+"/drivers/d0/token", nil).Is(http.StatusOK).Into(&issued)
	driver := f.With(issued.Token)

	// It is noon.
	driver.Call("POST", eventsPath, `{"id": "1", "type": "departed"}`).Is(http.StatusOK, `"at":"2026-12-21T12:00:00Z"`)
	driver.Call("POST", eventsPath, `{"id": "2", "type": "picked_up", "requests": ["r0", "r1"], "at": "09:30"}`).
		Is(http.StatusOK, "T09:30:00Z")
	driver.Call("POST", eventsPath, `{"id": "3", "type": "delivered", "at": "2026-12-21T15:00:00Z"}`).
		Is(http.StatusOK, "T12:00:00Z")
	f.Call("POST", eventsPath, `{"id": "4", "type": "departed", "at": 900}`).Is(http.StatusOK, "T15:00:00Z")

	driver.Call("POST", eventsPath, `{"id": "2", "type": "picked_up", "requests": ["r1", "r0"], "at": "09:31"}`).
		Is(http.StatusOK, "T09:30:00Z")
	driver.Call("POST", eventsPath, `{"id": "2", "type": "not_ready", "requests": ["r0", "r1"]}`).
		Is(http.StatusConflict)
	f.Call("POST", dayPath+"/drivers/d1/events", `{"id": "2", "type": "departed"}`).Is(http.StatusOK)

	var list struct{ Events []ledger.Event }
	newFixture(t, server).With(issued.Token).Call("GET", eventsPath, nil).Is(http.StatusOK).Into(&list)
	if len(list.Events) != 4 || f.state(monday).Revision <= revision {
		t.Errorf("events %+v at revision %d, want 4 after %d", list.Events, f.state(monday).Revision, revision)
	}
	f.Call("DELETE", dayPath+"/requests/r0", nil).Is(http.StatusOK)
	driver.Call("POST", eventsPath, `{"id": "5", "type": "delivered", "requests": ["r0"]}`).Is(http.StatusOK)
}

func TestBadEventsAreRefused(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.post(dayPath, rig.Requests("r", 1, 5)...).Is(http.StatusOK)
	for body, place := range map[string]string{
		`{"type": "departed"}`:                                       "id",
		`{"id": 7, "type": "departed"}`:                              "id",
		`{"id": "e", "type": "flew"}`:                                "type",
		`{"id": "e", "type": "picked_up"}`:                           "requests",
		`{"id": "e", "type": "picked_up", "requests": "r0"}`:         "requests",
		`{"id": "e", "type": "picked_up", "requests": ["r0", "r7"]}`: "requests[1]",
		`{"id": "e", "type": "picked_up", "requests": ["r0", "r0"]}`: "requests[1]",
		`{"id": "e", "type": "departed", "at": "noon"}`:              "at",
		`{"id": "e", "type": "departed", "at": 1797850800}`:          "at",
		`{"id": "e", "type": "departed", "note": "x"}`:               "",
		`[]`: "",
	} {
		f.Call("POST", eventsPath, body).Is(http.StatusBadRequest, `"place":"`+place+`"`)
	}
	f.Call("POST", eventsPath, strings.Repeat(" ", 300<<10), "Expect", "100-continue").
		Is(http.StatusRequestEntityTooLarge)
	f.Call("POST", dayPath+"/drivers/nobody/events", `{"id": "e", "type": "departed"}`).Is(http.StatusNotFound)
	f.Call("POST", networkPath+"/drivers/nobody/token", nil).Is(http.StatusNotFound)
	f.Call("GET", eventsPath, nil).Is(http.StatusOK, `{"events":[]}`)
}

package ingest

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

func TestASeenMarkOnlyRisesAndLeavesTheLogAlone(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server)
	conn := server.Conn()
	heard, err := conn.SubscribeSync("labroute.seen.n.2026-12-21.d0")
	rig.Must(t, err)
	rig.Must(t, conn.Flush())
	const mark = dayPath + "/drivers/d0/seen"
	f.Call("GET", dayPath+"/seen", nil).Is(http.StatusOK, `{"drivers":[]}`)
	f.Call("GET", "/v1/networks/none/days/2026-12-21/seen", nil).Is(http.StatusNotFound)
	f.Call("POST", mark, `{"version": 1}`).Is(http.StatusNotFound, "not been sent a tour")

	// Details alone make a new version, and the same details make none.
	for i, name := range []string{"old", "new", "new"} {
		plan := &store.Plan{Network: "n", Version: uint64(i + 1), Plan: day.Plan{Date: monday.Date}}
		_, err := f.store.PutDetailedTour(t.Context(), plan, "d0", nil, &store.TourDetails{DriverName: name})
		rig.Must(t, err)
	}
	for _, body := range []string{`{}`, `{"version": 0}`, `{"version": 3}`, `{"version": -1}`, `{"version": "2"}`, `{"tour": 2}`} {
		f.Call("POST", mark, body).Is(http.StatusBadRequest, "version")
	}
	f.Call("GET", dayPath+"/seen", nil).
		Is(http.StatusOK, `[{"driver":"d0","version":2,"seen_version":0,"seen_at":null}]`)

	const seen = `{"driver":"d0","version":2,"seen_version":2,"seen_at":"2026-12-21T12:00:00Z"}`
	f.Call("POST", mark, `{"version": 2}`).Is(http.StatusOK, seen)
	f.clock.Store(new(f.clock.Load().Add(time.Hour)))
	f.Call("POST", mark, `{"version": 2}`).Is(http.StatusOK, seen)
	f.Call("POST", mark, `{"version": 1}`).Is(http.StatusOK, seen)
	f.Call("GET", dayPath+"/seen", nil).Is(http.StatusOK, seen)

	if msg, err := heard.NextMsg(
		rig.Patience,
	); err != nil ||
		!strings.Contains(string(msg.Data), `"driver":"d0","version":2`) {
		t.Errorf("the subject carried %v, %v", msg, err)
	}
	if head := f.state(monday).Head; head != 0 {
		t.Errorf("the day's log has an entry at %d", head)
	}
}

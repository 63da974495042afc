package seen

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/rig"
)

const dayPath = "/v1/networks/n/days/2026-12-21"

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

func TestASeenMarkOnlyRisesAndLeavesTheLogAlone(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	apitest.PutNetwork(t, s, "n", rig.Network(5, 2))
	var clock atomic.Pointer[time.Time]
	clock.Store(new(time.Date(2026, 12, 21, 12, 0, 0, 0, time.UTC)))
	now := func() time.Time { return *clock.Load() }
	admin := apitest.Serve(t, s, Routes(apitest.Lookup(s), s.Tours, s.SeenMarks, now))
	conn := server.Conn()
	heard, err := conn.SubscribeSync("labroute.seen.n.2026-12-21.d0")
	rig.Must(t, err)
	rig.Must(t, conn.Flush())
	const mark = dayPath + "/drivers/d0/seen"
	admin.Call("GET", dayPath+"/seen", nil).Is(http.StatusOK, `{"drivers":[]}`)
	admin.Call("GET", "/v1/networks/none/days/2026-12-21/seen", nil).Is(http.StatusNotFound)
	admin.Call("POST", mark, `{"version": 1}`).Is(http.StatusNotFound, "not been sent a tour")

	// Details alone make a new version, and the same details make none.
	for i, name := range []string{"old", "new", "new"} {
		plan := &published.Plan{Network: "n", Version: uint64(i + 1), Plan: day.Plan{Date: monday.Date}}
		_, err := s.Tours.PutTour(t.Context(), plan, "d0", nil, &published.TourDetails{DriverName: name})
		rig.Must(t, err)
	}
	for _, body := range []string{
		`{}`, `{"version": 0}`, `{"version": 3}`, `{"version": -1}`, `{"version": "2"}`, `{"tour": 2}`,
	} {
		admin.Call("POST", mark, body).Is(http.StatusBadRequest, "version")
	}
	admin.Call("GET", dayPath+"/seen", nil).
		Is(http.StatusOK, `[{"driver":"d0","version":2,"seen_version":0,"seen_at":null}]`)

	const seen = `{"driver":"d0","version":2,"seen_version":2,"seen_at":"2026-12-21T12:00:00Z"}`
	admin.Call("POST", mark, `{"version": 2}`).Is(http.StatusOK, seen)
	clock.Store(new(clock.Load().Add(time.Hour)))
	admin.Call("POST", mark, `{"version": 2}`).Is(http.StatusOK, seen)
	admin.Call("POST", mark, `{"version": 1}`).Is(http.StatusOK, seen)
	admin.Call("GET", dayPath+"/seen", nil).Is(http.StatusOK, seen)

	msg, err := heard.NextMsg(rig.Patience)
	if err != nil || !strings.Contains(string(msg.Data), `"driver":"d0","version":2`) {
		t.Errorf("the subject carried %v, %v", msg, err)
	}
	rig.Must(t, s.Days.ReadDay(t.Context(), monday, func(log *ledger.Day) error {
		if log.Head != 0 {
			t.Errorf("the day's log has an entry at %d", log.Head)
		}
		return nil
	}))
}

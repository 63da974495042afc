package ingest

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestRequestsForADamagedDayAreParkedUntilItIsMended(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server)
	js, err := jetstream.New(server.Conn())
	rig.Must(t, err)
	log, err := js.Stream(t.Context(), "LABROUTE_LOG")
	rig.Must(t, err)
	const batch = `{"requests": [{"id": "r", "site": "s0", "ready": "09:00"}]}`
	for _, m := range [][2]string{
		{"parked.x", "damage"},
		{"log.n.2026-12-21", "damage"},
		{"requests.n.2026-12-21", batch},
	} {
		_, err = js.Publish(t.Context(), "labroute."+m[0], []byte(m[1]))
		rig.Must(t, err)
	}
	rig.Run(t, f.Run)
	var page api.ParkedPage
	rig.Eventually(t, "the entry and the requests to be parked", func() bool {
		f.Call("GET", "/v1/parked", nil).Is(http.StatusOK).Into(&page)
		return len(page.Parked) == 3
	})
	paths := map[string]string{}
	for _, p := range page.Parked {
		paths[p.Queue()] = fmt.Sprint("/v1/parked/", p.ID)
	}
	f.Call("GET", "/v1/parked?limit=2", nil).Is(http.StatusOK, `"cause":"unreadable"`).Into(&page)
	f.Call("GET", page.Next, nil).Is(http.StatusOK, `{"parked":[{"id":3,`)
	f.Call("GET", paths["requests"], nil).Is(http.StatusOK, `"cause":"failed"`, "unreadable", `\"ready\": \"09:00\"`)
	for _, id := range []string{"0", "9", "-1", "x", "18446744073709551615"} {
		f.Call("POST", "/v1/parked/"+id+"/replay", nil).Is(http.StatusNotFound, "no message is parked as")
	}
	f.Call("POST", paths[""]+"/replay", nil).Is(http.StatusInternalServerError)

	rig.Must(t, log.Purge(t.Context(), jetstream.WithPurgeSubject("labroute.log.n.2026-12-21")))
	f.Call("POST", paths["requests"]+"/replay", nil).Is(http.StatusAccepted)
	rig.Eventually(t, "the request",
		func() bool { return f.Call("GET", dayPath+"/requests/r", nil).Status == http.StatusOK })
	f.Call("DELETE", paths["log"], nil).Is(http.StatusOK)
	f.Call("DELETE", paths["log"], nil).Is(http.StatusNotFound)
	f.Call("DELETE", paths[""], nil).Is(http.StatusOK)
	f.Call("GET", "/v1/parked", nil).Is(http.StatusOK, `{"parked":[]}`)
}

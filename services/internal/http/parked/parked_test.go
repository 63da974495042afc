package parked

import (
	"net/http"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/rig"
)

// Package ingest tests a replay, since that needs a service to take the message back.
func TestParkedMessagesArePagedReadAndDiscarded(t *testing.T) {
	server := rig.StartNATS(t)
	s := server.Store()
	admin := apitest.Serve(t, s, Routes(s.Parked, rig.Logger(t)))
	js, err := jetstream.New(server.Conn())
	rig.Must(t, err)
	for range 3 {
		_, err := js.Publish(t.Context(), "labroute.parked.x", []byte("damage"))
		rig.Must(t, err)
	}

	var page api.ParkedPage
	admin.Call("GET", "/v1/parked?limit=2", nil).Is(http.StatusOK).Into(&page)
	admin.Call("GET", page.Next, nil).Is(http.StatusOK, `{"parked":[{"id":3,`)
	admin.Call("GET", "/v1/parked/2", nil).Is(http.StatusOK, `"id":2`)
	admin.Call("DELETE", "/v1/parked/2", nil).Is(http.StatusOK)
	for _, id := range []string{"2", "0", "x"} {
		admin.Call("GET", "/v1/parked/"+id, nil).Is(http.StatusNotFound, "no message is parked as")
	}
}

package api_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/rig"
)

func serve(t *testing.T, handle func(*api.Call) (any, error)) rig.Caller {
	web := httptest.NewServer(api.NewHandler(t.Context(), api.Options{
		Routes: []api.Route{
			{Method: http.MethodGet, Path: "/v1/thing", Name: "thing", Response: api.Receipt{}, Handle: handle},
		},
		Tokens:  token.NewKeeper(nil, "admin"),
		Metrics: prometheus.NewRegistry(),
		Logger:  rig.Logger(t),
	}))
	t.Cleanup(web.Close)
	return rig.Caller{T: t, URL: web.URL, Token: "admin"}
}

func TestAnAnswerThatAHandlerSendsIsCountedByItsStatus(t *testing.T) {
	c := serve(t, func(c *api.Call) (any, error) {
		c.Send(http.StatusCreated, "", api.File{})
		return nil, nil
	})
	c.Call("GET", "/v1/thing", nil).Is(http.StatusCreated)
	rig.Eventually(t, "the count", func() bool {
		return strings.Contains(c.Call("GET", "/metrics", nil).Body, `{operation="thing",status="201"} 1`)
	})
}

func TestALargeAnswerThatIsNotReadHoldsItsTokensShare(t *testing.T) {
	large := api.File{Data: make([]byte, 40<<20)}
	c := serve(t, func(*api.Call) (any, error) { return large, nil })
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, c.URL+"/v1/thing", nil)
	rig.Must(t, err)
	request.Header.Set("Authorization", "Bearer admin")
	unread, err := http.DefaultClient.Do(request)
	rig.Must(t, err)
	c.Call("GET", "/v1/thing", nil).Is(http.StatusTooManyRequests, "64 MiB")
	rig.Must(t, unread.Body.Close())
	rig.Eventually(t, "the share to be free",
		func() bool { return c.Call("GET", "/v1/thing", nil).Status == http.StatusOK })
}

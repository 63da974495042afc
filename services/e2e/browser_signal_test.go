package e2e

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/labroute/labroute/services/internal/rig"
)

// signalProxy stands between a browser and a service, as a signal that can be lost.
// Unlike the browser's own offline mode, it also cuts open streams and the
// service worker, and the page is not told.
type signalProxy struct {
	*httptest.Server
	target atomic.Pointer[url.URL]
	lost   atomic.Bool
	// dropAnswers lets events reach the service, and loses the answers.
	dropAnswers atomic.Bool
}

func newSignalProxy(t *testing.T, to service) *signalProxy {
	t.Helper()
	p := &signalProxy{}
	p.pointAt(t, to)
	proxy := &httputil.ReverseProxy{
		Rewrite:      func(call *httputil.ProxyRequest) { call.SetURL(p.target.Load()) },
		ErrorHandler: func(http.ResponseWriter, *http.Request, error) { panic(http.ErrAbortHandler) },
	}
	p.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, call *http.Request) {
		if p.lost.Load() {
			panic(http.ErrAbortHandler)
		}
		if p.dropAnswers.Load() && call.Method == http.MethodPost && strings.HasSuffix(call.URL.Path, "/events") {
			proxy.ServeHTTP(httptest.NewRecorder(), call)
			panic(http.ErrAbortHandler)
		}
		proxy.ServeHTTP(w, call)
	}))
	t.Cleanup(func() {
		p.lose()
		p.Close()
	})
	return p
}

func (p *signalProxy) pointAt(t *testing.T, to service) {
	t.Helper()
	target, err := url.Parse(to.url)
	rig.Must(t, err)
	p.target.Store(target)
}

func (p *signalProxy) lose() {
	p.lost.Store(true)
	p.CloseClientConnections()
}

func (p *signalProxy) regain() { p.lost.Store(false) }

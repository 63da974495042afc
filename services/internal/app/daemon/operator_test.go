package daemon

import (
	"context"
	"crypto/tls"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/certs/certstest"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestEveryMetricOfTheExampleAlertsExists(t *testing.T) {
	t.Parallel()
	c := settings(t)
	admin, _, _ := start(t, c)
	page := admin.Call("GET", "/metrics", nil).Is(http.StatusOK).Body
	selectors := regexp.MustCompile(`(labroute_\w+)(?:\{(\w+="\w+")\})?`).
		FindAllStringSubmatch(readFile(t, "../../../../deployments/prometheus/alerts.yml"), -1)
	if len(selectors) < 10 {
		t.Fatalf("only %d selectors", len(selectors))
	}
	for _, s := range selectors {
		if s[1] == expiryMetric {
			continue // see TestEveryPortHasTLS
		}
		if !regexp.MustCompile(`(?m)^` + s[1] + `\b.*` + s[2]).MatchString(page) {
			t.Errorf("no series matches %s", s[0])
		}
	}
}

const expiryMetric = "labroute_tls_expiry_timestamp_seconds"

func TestOnlyTheMetricsTokenLearnsNetworksIDs(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	for _, token := range []string{"", "scraper"} {
		c := settings(t)
		c.MetricsToken = token
		admin, _, _ := start(t, c)
		admin.Call("PUT", "/v1/networks/private", rig.Network(1, 1)).Is(http.StatusOK)
		page := admin.With(token).
			Call("GET", "/metrics", nil, "Accept", "application/vnd.google.protobuf").
			Is(http.StatusOK, "labroute_networks 1", "go_goroutines")
		if strings.Contains(page.Body, `network="private"`) != (token != "") {
			t.Errorf("with metrics.token %q:\n%s", token, page.Body)
		}
		if token != "" {
			admin.With("").Call("GET", "/metrics", nil).Is(http.StatusUnauthorized)
		}
	}
}

func TestOnlyTheAdminGetsABackup(t *testing.T) {
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	admin.With("").Call("GET", "/backup", nil).Is(http.StatusUnauthorized)
	admin.With(issue(admin, "n", api.TokenOrder{Role: "dispatcher"}).Secret).
		Call("GET", "/backup", nil).
		Is(http.StatusForbidden)
	admin.Call("GET", "/backup?folder=another", nil).Is(http.StatusConflict)
	admin.Call("GET", "/backup", nil).Is(http.StatusOK, "manifest.json")
}

func TestAStoreThatTakesNoWritesIsNotReady(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	outside, err := server.NewServer(
		&server.Options{
			Host:      "127.0.0.1",
			Port:      server.RANDOM_PORT,
			JetStream: true,
			StoreDir:  t.TempDir(),
			NoSigs:    true,
		},
	)
	rig.Must(t, err)
	outside.Start()
	t.Cleanup(outside.Shutdown)
	rig.Eventually(t, "NATS", func() bool { return outside.ReadyForConnections(time.Second) })
	c := settings(t)
	c.NATS.URL = outside.ClientURL()
	admin, _, _ := start(t, c)
	becomes := func(want int) {
		t.Helper()
		rig.Eventually(t, http.StatusText(want),
			func() bool { return admin.Call("GET", "/readyz", nil).Status == want })
	}
	allow := func(bytes int64) {
		rig.Must(t, outside.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{
			"": {MaxStore: bytes, MaxMemory: -1, MaxStreams: -1, MaxConsumers: -1},
		}))
	}
	becomes(http.StatusOK)
	allow(1)
	becomes(http.StatusServiceUnavailable)
	admin.Call("PUT", networkPath, rig.Network(1, 1)).Is(http.StatusServiceUnavailable)
	allow(-1)
	becomes(http.StatusOK)

	js, err := jetstream.New(dial(t, c.NATS.URL, "", "_INBOX"))
	rig.Must(t, err)
	log, err := js.Stream(t.Context(), "LABROUTE_LOG")
	rig.Must(t, err)
	full := log.CachedInfo().Config
	full.MaxBytes = 1
	full.Discard = jetstream.DiscardNew
	_, err = js.UpdateStream(t.Context(), full)
	rig.Must(t, err)
	admin.Call("GET", "/readyz", nil).Is(http.StatusServiceUnavailable)
}

func TestAWorkerThatEndsUnaskedStopsTheProcess(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	quits := func(context.Context) error { return nil }
	if runWorker(ctx, quits) == nil {
		t.Error("its end went unnoticed")
	}
	stop()
	rig.Must(t, runWorker(ctx, quits))
}

func TestEveryPortHasTLS(t *testing.T) {
	t.Parallel()
	authority := certstest.New(t)
	first := authority.Issue("first", time.Hour)
	second := authority.Issue("second", time.Hour)
	c := settings(t)
	c.TLS = config.TLS{Cert: first.Cert, Key: first.Key}
	c.NATS.Listen = "127.0.0.1:0"
	c.NATS.WebSocket = "127.0.0.1:0"
	_, started, _ := start(t, c)
	trust, err := certs.ForClient("", config.TLS{CA: first.CA}, nil)
	rig.Must(t, err)
	web := &http.Client{Transport: &http.Transport{TLSClientConfig: trust, DisableKeepAlives: true}}

	// presented returns the names in the certificates of HTTP, NATS and WebSocket.
	presented := func() (names string) {
		response, err := web.Get(started.URL + "/metrics")
		rig.Must(t, err)
		defer response.Body.Close()
		var page strings.Builder
		rig.Must(t, response.Write(&page))
		if !strings.Contains(page.String(), expiryMetric) {
			t.Error("no metric of the expiry")
		}
		names = response.TLS.PeerCertificates[0].Subject.CommonName
		for _, url := range []string{started.NATSURL, started.WebSocketURL} {
			noting := trust.Clone()
			noting.VerifyConnection = func(state tls.ConnectionState) error {
				names += " " + state.PeerCertificates[0].Subject.CommonName
				return nil
			}
			conn, err := nats.Connect(url, nats.Token(c.AdminToken), nats.Secure(noting))
			rig.Must(t, err)
			conn.Close()
		}
		return names
	}
	if got := presented(); got != "first first first" {
		t.Errorf("got %s", got)
	}
	conn, err := nats.Connect(strings.Replace(started.WebSocketURL, "wss", "ws", 1), nats.Token(c.AdminToken))
	if err == nil {
		conn.Close()
		t.Error("WebSocket works in the clear")
	}
	rig.Must(t, os.Rename(second.Cert, first.Cert))
	rig.Must(t, os.Rename(second.Key, first.Key))
	rig.Eventually(t, "the new certificate", func() bool { return presented() == "second second second" })
}

package daemon

import (
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

// rules says whom each route admits beside the admin. The first match counts,
// and a route that matches none fails the test.
var rules = []struct{ route, admits string }{
	{`GET /v1/(whoami|networks)`, "everyone"},
	{`POST DAY/clock`, "nobody"},
	{`\w+ /v1/parked(/.+)?`, "nobody"},
	{`(GET|POST) DAY/requests`, "dispatcher submitter"},
	{`(GET|DELETE) DAY/requests/{id}`, "dispatcher submitter"},
	{`GET DAY/status`, "dispatcher submitter"},
	{`\w+ (NETWORK|DAY)/fhir(/.*)?`, "dispatcher submitter"},
	{`\w+ DAY/drivers/{id}/.+`, "dispatcher driver"},
	{`\w+ (NETWORK|DAY)(/.+)?`, "dispatcher"},
}

func issue(caller rig.Caller, network string, order api.TokenOrder) (issued api.IssuedToken) {
	caller.T.Helper()
	caller.Call("POST", "/v1/networks/"+network+"/tokens", order).Is(http.StatusOK).Into(&issued)
	return issued
}

// status does not wait for the end of a stream.
func status(c rig.Caller, method, path string) int {
	request, err := http.NewRequestWithContext(c.T.Context(), method, c.URL+path, strings.NewReader("{}"))
	rig.Must(c.T, err)
	request.Header.Set("Authorization", "Bearer "+c.Token)
	response, err := http.DefaultClient.Do(request)
	rig.Must(c.T, err)
	rig.Must(c.T, response.Body.Close())
	return response.StatusCode
}

func TestEveryRouteWithEveryRole(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	admin.Call("PUT", networkPath, rig.Network(3, 2)).Is(http.StatusOK)
	admin.Call("PUT", "/v1/networks/m", rig.Network(3, 2)).Is(http.StatusOK)
	planDay(admin, dayPath, rig.Requests("d", 3, 3)) // a request has the driver's id, d0
	expired := issue(admin, "n",
		api.TokenOrder{Role: "dispatcher", ExpiresAt: time.Now().Add(2 * time.Second).Format(time.RFC3339Nano)})
	revoked := issue(admin, "n", api.TokenOrder{Role: "dispatcher"})
	admin.Call("DELETE", networkPath+"/tokens/"+revoked.ID, nil).Is(http.StatusOK)
	time.Sleep(time.Until(*expired.ExpiresAt))
	bad := map[string]string{"no": "", "an unknown": "wrong", "an expired": expired.Secret, "a revoked": revoked.Secret}
	good := map[string]string{"admin": admin.Token, "colleague": driverToken(admin, networkPath+"/drivers/d1")}
	for _, order := range []api.TokenOrder{{Role: "dispatcher"}, {Role: "submitter"}, {Role: "driver", Driver: "d0"}} {
		good[order.Role] = issue(admin, "n", order).Secret
		good["foreign-"+order.Role] = issue(admin, "m", order).Secret
	}

	routes := operations(admin)
	if len(routes) < 30 {
		t.Errorf("only %d routes", len(routes))
	}
	for _, route := range routes {
		name := route[0] + " " + strings.NewReplacer(api.DayPath, "DAY", api.NetworkPath, "NETWORK").Replace(route[1])
		path := strings.NewReplacer("{network}", "n", "{date}", "2999-01-01", "{id}", "d0").Replace(route[1])
		at := slices.IndexFunc(rules, func(r struct{ route, admits string }) bool {
			return regexp.MustCompile("^" + r.route + "$").MatchString(name)
		})
		if at < 0 {
			t.Errorf("no rule says who may call %s", name)
			continue
		}
		for what, token := range bad {
			if got := status(admin.With(token), route[0], path); got != http.StatusUnauthorized {
				t.Errorf("%s with %s token: %d", name, what, got)
			}
		}
		for who, token := range good {
			admitted := who == "admin" || rules[at].admits == "everyone" ||
				slices.Contains(strings.Fields(rules[at].admits), who)
			got := status(admin.With(token), route[0], path)
			if admitted == (got == http.StatusForbidden) || got == http.StatusUnauthorized ||
				got >= http.StatusInternalServerError {
				t.Errorf("%s as %s: %d, though the rule admits the admin and %s", name, who, got, rules[at].admits)
			}
		}
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	rig.Must(t, err)
	return string(data)
}

func TestWhatNeedsNoToken(t *testing.T) {
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	admin.Call("PUT", networkPath, rig.Network(3, 2)).Is(http.StatusOK)
	planDay(admin, dayPath, rig.Requests("r", 3, 3))
	nobody := admin.With("")
	nobody.Call("GET", dayPath+"/plan", nil).Is(http.StatusUnauthorized)
	nobody.Call("GET", "/v1/nothing", nil).Is(http.StatusNotFound)
	allow := nobody.Call("PATCH", dayPath+"/plan", nil).Is(http.StatusMethodNotAllowed).Header.Get("Allow")
	if allow != "GET, POST" {
		t.Errorf("Allow: %s", allow)
	}
	nobody.Call("GET", "/healthz", nil).Is(http.StatusOK)
	nobody.Call("GET", "/readyz", nil).Is(http.StatusOK, `"nats":"ok"`)
	nobody.Call("GET", "/metrics", nil).Is(http.StatusOK,
		`labroute_requests_total{outcome="added"} 3`,
		`labroute_http_requests_total{operation="get-plan",status="401"} 1`)
}

func TestADriverReportsOnlyOnWhatWasEverTheirs(t *testing.T) {
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	admin.Call("PUT", networkPath, rig.Network(3, 2)).Is(http.StatusOK)
	requests := rig.Requests("r", 2, 3)
	requests[0].Driver, requests[1].Driver = "d0", "d1"
	planDay(admin, dayPath, requests)
	requests[0].Driver = "d1"
	planDay(admin, dayPath, requests)
	const events = dayPath + "/drivers/d0/events"
	driver := admin.With(driverToken(admin, networkPath+"/drivers/d0"))
	driver.Call("POST", events, `{"id": "1", "type": "picked_up", "requests": ["r1"]}`).
		Is(http.StatusForbidden, "another driver's tour")
	driver.Call("POST", events, `{"id": "2", "type": "picked_up", "requests": ["r0"]}`).Is(http.StatusOK)
	admin.With(issue(admin, "n", api.TokenOrder{Role: "dispatcher"}).Secret).
		Call("POST", events, `{"id": "3", "type": "picked_up", "requests": ["r1"]}`).Is(http.StatusOK)
}

func TestNoTokenReachesTheLogOrTheDisk(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	c := settings(t)
	c.AdminToken = "a-chosen.admin+token"
	c.NATS.Listen = "127.0.0.1:0"
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	rig.Must(t, err)
	admin, started, stop := startAs(t, All, c,
		slog.New(slog.NewTextHandler(file, &slog.HandlerOptions{Level: slog.LevelDebug})))
	admin.Call("PUT", networkPath, rig.Network(3, 2)).Is(http.StatusOK)
	tokens := []string{admin.Token}
	for _, order := range []api.TokenOrder{{Role: "dispatcher"}, {Role: "submitter"}, {Role: "driver", Driver: "d0"}} {
		tokens = append(tokens, issue(admin, "n", order).Secret)
	}
	for _, token := range tokens {
		for _, route := range operations(admin) {
			status(admin.With(token), route[0],
				strings.NewReplacer("{network}", "n", "{date}", "2999-01-01", "{id}", "d0").Replace(route[1]))
		}
		// The slips of a user who has put the token in the wrong place.
		status(admin, "GET", "/v1/networks/"+token+"?token="+token)
		if _, err := nats.Connect(started.NATSURL, nats.UserInfo(token, "x")); err == nil {
			t.Error("a user name opened NATS")
		}
		conn, err := nats.Connect(started.NATSURL, nats.Token(token), nats.Name(token),
			nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
		rig.Must(t, err)
		rig.Must(t, conn.Publish("labroute.tours."+token, nil))
		rig.Must(t, conn.Flush())
		conn.Close()
	}
	stop()
	rig.Must(t, file.Close())

	written := readFile(t, file.Name())
	for _, line := range []string{"issued a token", "network=[token]", "Publish Violation", "authentication error"} {
		if !strings.Contains(written, line) {
			t.Errorf("the log has no %q, so that path is untried", line)
		}
	}
	rig.Must(t, filepath.WalkDir(c.Data, func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			written += fmt.Sprintln(path, readFile(t, path))
		}
		return err
	}))
	for _, token := range tokens {
		if at := strings.Index(written, token[4:]); at >= 0 {
			t.Errorf("a token is in %q", written[max(0, at-200):at+len(token)-4])
		}
	}
}

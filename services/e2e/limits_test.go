//go:build linux

package e2e

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

const (
	limitsAdmin   = "the-admin-token-of-the-limits-test"
	limitsNetwork = "/v1/networks/n"
	limitsDay     = limitsNetwork + "/days/2999-01-01"
	largestBody   = 64 << 20
)

// capped is a server that dies if it asks the system for more than 1 GiB.
type capped struct {
	rig.Caller
	t *testing.T
}

func startCapped(t *testing.T, settings ...string) capped {
	settings = append(
		settings,
		"LABROUTE_LISTEN=127.0.0.1:0",
		"LABROUTE_ADMIN_TOKEN="+limitsAdmin,
		"LABROUTE_DATA="+t.TempDir(),
		"LABROUTE_SOLVER_ENGINE=search",
	)
	p := launch(t, append(settings, "GOMEMLIMIT=600MiB"), "sh", "-c", `ulimit -d 1048576 && exec "$0" serve`, binary)
	c := capped{rig.Caller{T: t, URL: p.await(`Listening on (\S+)\n`), Token: limitsAdmin}, t}
	c.Call("PUT", limitsNetwork, rig.Network(5, 2)).Is(http.StatusOK)
	return c
}

func (c capped) token(role, driver string) string {
	var issued api.IssuedToken
	answer := c.Call("POST", limitsNetwork+"/tokens", api.TokenOrder{Role: role, Driver: driver})
	answer.Into(&issued)
	if issued.Secret == "" {
		c.t.Fatal(answer.Body)
	}
	return issued.Secret
}

// begin sends the head of a call and no body. A status of 100 says that the
// server has admitted the call, and waits for the body.
func (c capped) begin(token, method, path string, length int) (status int, detail string, hangUp func()) {
	c.t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(c.URL, "http://"))
	rig.Must(c.t, err)
	hangUp = func() { _ = conn.Close() }
	c.t.Cleanup(hangUp)
	rig.Must(c.t, conn.SetDeadline(time.Now().Add(rig.Patience)))
	fmt.Fprintf(conn, "%s %s HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer %s\r\n", method, path, token)
	fmt.Fprintf(conn, "Expect: 100-continue\r\nContent-Length: %d\r\n\r\n", length)
	response, err := http.ReadResponse(bufio.NewReader(conn), nil) //nolint:bodyclose // hangUp closes its connection
	rig.Must(c.t, err)
	if response.StatusCode >= http.StatusBadRequest {
		body, _ := io.ReadAll(response.Body)
		detail = string(body) + "Retry-After: " + response.Header.Get("Retry-After")
	}
	return response.StatusCode, detail, hangUp
}

func (c capped) expect(token, method, path string, length, want int, texts ...string) (hangUp func()) {
	c.t.Helper()
	status, detail, hangUp := c.begin(token, method, path, length)
	for _, text := range append(texts, "") {
		if status != want || !strings.Contains(detail, text) {
			c.t.Fatalf("status %d, want %d with %q: %s", status, want, text, detail)
		}
	}
	return hangUp
}

func (c capped) eventually(token, method, path string, length, want int) {
	c.t.Helper()
	rig.Eventually(c.t, "room for a call", func() bool {
		status, _, _ := c.begin(token, method, path, length)
		return status == want
	})
}

// stillPlans shows that the server has survived, and has stored none of what it refused.
func (c capped) stillPlans() {
	c.t.Helper()
	c.Call("POST", limitsDay+"/requests", api.Batch{Requests: rig.Requests("last", 3, 5)}).Is(http.StatusOK)
	plan := c.FinalPlan(limitsDay, c.Call("POST", limitsDay+"/plan", nil).Is(http.StatusAccepted).Revision())
	if served := rig.Served(plan.Tours...); len(served) != 3 {
		c.t.Errorf("the plan serves %q", served)
	}
}

func TestLimitsOnBodies(t *testing.T) {
	c := startCapped(t)
	path := limitsDay + "/requests"
	c.expect(limitsAdmin, "POST", path, largestBody+1, http.StatusRequestEntityTooLarge, "limit of 67108864 bytes")

	// Read into requests, each of the first three would take gigabytes.
	list := func(item string, n int) string { return `{"requests": [` + strings.Repeat(item+",", n) + item + `]}` }
	var wide []byte
	text := "\ufeff" + `{"requests": [{"id": "•"},` + strings.Repeat("0,", 10_000_000) + `0]}`
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8)) // one of the bullet's bytes is that of a quote
	}
	for _, body := range []string{list("{}", 20_000_000), list("0", 30_000_000), string(wide)} {
		c.Call("POST", path, body).Is(http.StatusBadRequest, "200000 items in one list")
	}
	c.Call("POST", path, list("["+strings.Repeat("{},", 1000)+"{}]", 1000)).
		Is(http.StatusBadRequest, "1000000 objects and lists")
	routes := [][2]string{{"POST", path}, {"PUT", limitsNetwork}, {"POST", limitsDay + "/drivers/d0/events"}}
	for _, route := range routes {
		c.Call(route[0], route[1], strings.Repeat("[", 200_000)).Is(http.StatusBadRequest, "64 levels of nesting")
	}
	bracketsInID := day.Request{ID: `\"` + strings.Repeat("[", 100), Site: "s0", Ready: day.Minutes(1)}
	c.Call("POST", path+"?dry_run=true", api.Batch{Requests: []day.Request{bracketsInID}}).Is(http.StatusOK)

	// Small bodies that read into much, many at once.
	var senders sync.WaitGroup
	for range 100 {
		senders.Go(func() {
			answer := c.Call("POST", path, list("0", 30_000))
			if answer.Status != http.StatusBadRequest && answer.Status != http.StatusTooManyRequests {
				t.Errorf("status %d: %.200s", answer.Status, answer.Body)
			}
		})
	}
	senders.Wait()

	// Three tokens each hold their share, and then the process has no more.
	var hangUp func()
	for range 3 {
		token := c.token("submitter", "")
		hangUp = c.expect(token, "POST", path, largestBody, http.StatusContinue)
		c.expect(token, "POST", path, 1<<20, http.StatusTooManyRequests, "64 MiB", "Retry-After: 1")
	}
	c.expect(limitsAdmin, "POST", path, 1<<20, http.StatusServiceUnavailable, "192 MiB", "Retry-After: 1")
	c.stillPlans()
	hangUp()
	c.eventually(limitsAdmin, "POST", path, 1<<20, http.StatusContinue)
}

func TestLimitsOnSitesRequestsAndEvents(t *testing.T) {
	c := startCapped(t)
	path := limitsDay + "/requests"
	c.Call("PUT", limitsNetwork, rig.Network(10_000, 2)).Is(http.StatusBadRequest, "sites", "10000")
	largest := rig.Network(9999, 2)
	c.Call("PUT", limitsNetwork, largest).Is(http.StatusOK)
	c.Call("POST", path, api.Batch{Requests: rig.Requests("r", 5001, 5001)}).
		Is(http.StatusBadRequest, "5001 sites", "limit is 5000")
	largest.Schedule = &day.Schedule{}
	for _, q := range rig.Requests("r", 5001, 5001) {
		q.Ready, _ = day.ParseTime("09:00")
		largest.Schedule.StandingOrders = append(largest.Schedule.StandingOrders, day.StandingOrder{Request: q})
	}
	c.Call("PUT", limitsNetwork, largest).Is(http.StatusBadRequest, "5001 sites")

	full := limitsNetwork + "/days/2999-06-01"
	requests := rig.Requests("r", 100_001, 5)
	c.Call("POST", full+"/requests", api.Batch{Requests: requests[:100_000]}).Is(http.StatusOK)
	c.Call("POST", full+"/requests", api.Batch{Requests: requests[100_000:]}).
		Is(http.StatusBadRequest, "the limit is 100000")

	var ids []string
	for _, q := range requests[:10_000] {
		ids = append(ids, q.ID)
	}
	long := map[string]any{"id": "1", "type": "departed", "requests": ids}
	next := `{"id": "2", "type": "resumed"}`
	c.Call("POST", full+"/drivers/d0/events", long).Is(http.StatusOK)
	c.Call("POST", full+"/drivers/d0/events", next).Is(http.StatusConflict, "the limit is 10000")
	c.Call("POST", full+"/drivers/d0/events", long).Is(http.StatusOK) // sent again, it stores nothing
	c.Call("POST", full+"/drivers/d1/events", next).Is(http.StatusOK)

	// The estimate for all 10,000 sites would take 800 MB, twice over.
	c.stillPlans()
	far := day.Request{ID: "far", Site: "s9000", Ready: day.Minutes(600)}
	c.Call("POST", limitsDay+"/what-if", api.Batch{Requests: []day.Request{far}}).Is(http.StatusOK, `"driver"`)
}

func TestLimitsOnWhatIsHeldOpen(t *testing.T) {
	c := startCapped(t, "LABROUTE_LIMITS_STREAMS=40")
	driver := c.token("driver", "d0")
	stream := limitsDay + "/drivers/d0/tour/stream"
	var hangUp func()
	for range 32 {
		hangUp = c.expect(driver, "GET", stream, 0, http.StatusOK)
	}
	c.expect(driver, "GET", stream, 0, http.StatusTooManyRequests, "32 streams", "Retry-After: 1")
	for range 8 {
		c.expect(limitsAdmin, "GET", stream, 0, http.StatusOK)
	}
	c.expect(limitsAdmin, "GET", stream, 0, http.StatusServiceUnavailable, "40 streams", "Retry-After: 1")
	hangUp()
	c.eventually(driver, "GET", stream, 0, http.StatusOK)

	events := limitsDay + "/drivers/d0/events"
	for range 64 {
		hangUp = c.expect(driver, "POST", events, 100, http.StatusContinue)
	}
	c.expect(driver, "GET", events, 0, http.StatusTooManyRequests, "64 calls")
	c.stillPlans()
	hangUp()
	c.eventually(driver, "GET", events, 0, http.StatusOK)
}

func TestLimitsOnRate(t *testing.T) {
	c := startCapped(t, "LABROUTE_LIMITS_RATE=3")
	eager := c.With(c.token("submitter", ""))
	path := limitsDay + "/requests"
	calm := c.With(c.token("submitter", ""))
	var refusal rig.Answer
	rig.Eventually(t, "a refusal", func() bool {
		refusal = eager.Call("GET", path, nil)
		return refusal.Status != http.StatusOK
	})
	if refusal.Is(http.StatusTooManyRequests, "3 calls a second").Header.Get("Retry-After") != "1" {
		t.Errorf("the refusal's headers are %v", refusal.Header)
	}
	calm.Call("GET", path, nil).Is(http.StatusOK)
	rig.Eventually(t, "the token to be let in again", func() bool {
		return eager.Call("GET", path, nil).Status == http.StatusOK
	})
	c.Call("GET", "/metrics", nil).Is(http.StatusOK, `operation="list-requests",status="429"`)
}

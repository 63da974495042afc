package daemon

import (
	"bufio"
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

// outsideNATS runs the documented configuration, on free ports.
func outsideNATS(t *testing.T) (c *config.Config, s *server.Server) {
	key, err := nkeys.CreateAccount()
	rig.Must(t, err)
	seed, _ := key.Seed()
	issuer, _ := key.PublicKey()
	options := &server.Options{}
	documented := readFile(t, "../../../../docs/examples/nats-server.conf")
	rig.Must(t, options.ProcessConfigString("NATS_PASSWORD: secret\nNATS_ISSUER: "+issuer+"\n"+documented))
	options.StoreDir = t.TempDir()
	options.Port = server.RANDOM_PORT
	options.Websocket.Port = server.RANDOM_PORT
	options.NoSigs = true
	s, err = server.NewServer(options)
	rig.Must(t, err)
	s.Start()
	t.Cleanup(s.Shutdown)
	if !s.ReadyForConnections(rig.Patience) {
		t.Fatal("NATS did not start")
	}
	c = settings(t)
	c.NATS = config.NATS{
		URL:            "nats://labroute:secret@" + s.Addr().String(),
		CalloutSeed:    string(seed),
		CalloutAccount: "LABROUTE",
	}
	return c, s
}

func dial(t *testing.T, url, token, inbox string) *nats.Conn {
	t.Helper()
	conn, err := nats.Connect(url, nats.Token(token), nats.CustomInboxPrefix(inbox), nats.NoReconnect(),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
	rig.Must(t, err)
	t.Cleanup(conn.Close)
	return conn
}

func hear(t *testing.T, conn *nats.Conn, subject string) chan *nats.Msg {
	t.Helper()
	messages := make(chan *nats.Msg, 1000)
	_, err := conn.ChanSubscribe(subject, messages)
	rig.Must(t, errors.Join(err, conn.Flush()))
	return messages
}

// ask waits for a responder, which starts beside the HTTP server.
func ask(t *testing.T, conn *nats.Conn, subject, body string) (answer *nats.Msg) {
	t.Helper()
	var err error
	rig.Eventually(t, "a responder", func() bool {
		answer, err = conn.Request(subject, []byte(body), rig.Patience)
		return !errors.Is(err, nats.ErrNoResponders)
	})
	rig.Must(t, err)
	return answer
}

func holds(t *testing.T, msg *nats.Msg, text string) {
	t.Helper()
	if !strings.Contains(string(msg.Data), text) {
		t.Errorf("no %s on %s: %s", text, msg.Subject, msg.Data)
	}
}

func TestEachRoleHasItsOwnSubjects(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	for _, name := range []string{"embedded", "embedded WebSocket", "outside", "outside WebSocket"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := settings(t)
			urls := map[string]string{}
			switch name {
			case "embedded":
				c.NATS.Listen = "127.0.0.1:0"
			case "embedded WebSocket":
				c.NATS.WebSocket = "127.0.0.1:0"
			default:
				var outside *server.Server
				c, outside = outsideNATS(t)
				urls["outside"], urls["outside WebSocket"] = outside.ClientURL(), outside.WebsocketURL()
			}
			admin, started, _ := start(t, c)
			trySubjects(t, admin, urls[name]+started.NATSURL+started.WebSocketURL)
		})
	}
}

// shutOut allows for a server that closes a WebSocket before the client has
// finished its greeting, and so before it reads why.
func shutOut(err error) bool {
	return errors.Is(err, nats.ErrAuthorization) || errors.Is(err, syscall.EPIPE) || errors.Is(err, syscall.ECONNRESET)
}

func trySubjects(t *testing.T, admin rig.Caller, url string) {
	const today, request = "n.2999-01-01", `{"requests": [{"id": "late", "site": "SITE", "ready": "09:00"}]}`
	admin.Call("PUT", networkPath, rig.Network(3, 2)).Is(http.StatusOK)
	for _, token := range []string{"", "wrong"} {
		if _, err := nats.Connect(url, nats.Token(token)); !shutOut(err) {
			t.Fatalf("token %q: %v", token, err)
		}
	}
	inboxes := map[string]string{
		"driver":     "_INBOX.driver.n.d0",
		"submitter":  "_INBOX.submitter.n",
		"dispatcher": "_INBOX.dispatcher.n",
	}
	tokens := map[string]api.IssuedToken{}
	conns := map[string]*nats.Conn{}
	for role, inbox := range inboxes {
		tokens[role] = issue(admin, "n", api.TokenOrder{Role: role, Driver: map[string]string{"driver": "d0"}[role]})
		conns[role] = dial(t, url, tokens[role].Secret, inbox)
	}

	for action, allowed := range map[string]string{
		"sub labroute.tours.n.*.d0":                  "driver dispatcher",
		"sub labroute.tours.n.*.d1":                  "dispatcher",
		"sub labroute.tours.n.*.*":                   "dispatcher",
		"sub labroute.tours.n.>":                     "dispatcher",
		"sub labroute.tours.m.*.d0":                  "",
		"sub labroute.tours.*.*.d0":                  "",
		"sub labroute.receipts.n.>":                  "submitter dispatcher",
		"sub labroute.receipts.m.>":                  "",
		"sub labroute.alerts.n.*":                    "dispatcher",
		"sub labroute.alerts.m.*":                    "",
		"sub >":                                      "",
		"sub labroute.tokens.>":                      "",
		"sub labroute.seen.n.>":                      "dispatcher",
		"sub labroute.roads.>":                       "",
		"sub labroute.log.n.>":                       "",
		"sub $SYS.REQ.USER.AUTH":                     "",
		"sub _INBOX.>":                               "",
		"sub _INBOX.driver.n.d0.x":                   "driver",
		"sub _INBOX.driver.n.d1.x":                   "",
		"pub labroute.requests.n.2999-01-02":         "submitter dispatcher",
		"pub labroute.requests.m.2999-01-02":         "",
		"pub labroute.newest.tours." + today + ".d0": "driver dispatcher",
		"pub labroute.newest.tours." + today + ".d1": "dispatcher",
		"pub labroute.newest.tours.m.2999-01-01.d0":  "",
		"pub labroute.tours." + today + ".d0":        "",
		"pub labroute.log." + today:                  "",
		"pub labroute.tokens.x":                      "",
		"pub $JS.API.STREAM.MSG.GET.LABROUTE_TOURS":  "",
	} {
		verb, subject, _ := strings.Cut(action, " ")
		for role, conn := range conns {
			before := conn.LastError()
			if verb == "sub" {
				hear(t, conn, subject)
			} else {
				rig.Must(t, errors.Join(conn.Publish(subject, nil), conn.Flush()))
			}
			if passed := errors.Is(conn.LastError(), before); passed != strings.Contains(allowed, role) {
				t.Errorf("%s, %s: allowed is %v", role, action, passed)
			}
		}
	}

	driver := conns["driver"]
	submitter := conns["submitter"]
	dispatcher := conns["dispatcher"]
	holds(t, ask(t, driver, "labroute.newest.tours."+today+".d0", ""), `"status":404`)
	own := hear(t, driver, "labroute.tours.n.*.d0")
	all := hear(t, dispatcher, "labroute.tours.n.*.d1")
	receipts := hear(t, submitter, "labroute.receipts."+today)
	requests := rig.Requests("r", 3, 3)
	planDay(admin, dayPath, requests)
	holds(t, rig.Receive(t, "a tour", own), `"driver":"d0"`)
	holds(t, rig.Receive(t, "a tour", all), `"driver":"d1"`)

	// A reply subject is not a way round the limits.
	root := dial(t, url, admin.Token, "_INBOX")
	strays := hear(t, root, "labroute.log.m.>")
	for _, conn := range []*nats.Conn{driver, dispatcher} {
		rig.Must(t, conn.PublishRequest("labroute.newest.tours."+today+".d0", "labroute.log.m.network", nil))
		holds(t, ask(t, conn, "labroute.newest.tours."+today+".d0", ""), `"driver":"d0"`)
	}
	rig.Must(t, submitter.PublishRequest("labroute.requests.n.2999-01-02", "labroute.log.m.network", nil))
	holds(t, ask(t, submitter, "labroute.requests."+today, strings.Replace(request, "SITE", requests[0].Site, 1)),
		"LABROUTE_REQUESTS")
	holds(t, rig.Receive(t, "a receipt", receipts), `"added":1`)
	admin.Call("GET", "/v1/networks/m", nil).Is(http.StatusNotFound)
	if len(strays) > 0 {
		t.Errorf("a reply reached another network's log: %s", (<-strays).Data)
	}

	brief := issue(admin, "n",
		api.TokenOrder{Role: "submitter", ExpiresAt: time.Now().Add(3 * time.Second).Format(time.RFC3339Nano)})
	expiring := dial(t, url, brief.Secret, inboxes["submitter"])
	for _, role := range []string{"driver", "dispatcher"} {
		admin.Call("DELETE", networkPath+"/tokens/"+tokens[role].ID, nil).Is(http.StatusOK)
		rig.Eventually(t, "the "+role+" to be disconnected", conns[role].IsClosed)
		if _, err := nats.Connect(url, nats.Token(tokens[role].Secret)); !shutOut(err) {
			t.Errorf("a revoked %s: %v", role, err)
		}
	}
	rig.Eventually(t, "an expired token to be disconnected", expiring.IsClosed)
	rig.Must(t, errors.Join(submitter.Flush(), root.Flush()))
}

func TestAnEndedTokenLosesItsStreamsInEveryProcess(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	c, _ := outsideNATS(t)
	admin, _, _ := start(t, c)
	other, _, _ := startAs(t, Publisher, c, rig.Logger(t))
	admin.Call("PUT", networkPath, rig.Network(3, 2)).Is(http.StatusOK)
	planDay(admin, dayPath, rig.Requests("r", 3, 3))
	const stream = dayPath + "/drivers/d0/tour/stream"
	order := api.TokenOrder{Role: "driver", Driver: "d0"}
	lost := issue(admin, "n", order)
	kept := issue(admin, "n", order)
	order.ExpiresAt = time.Now().Add(3 * time.Second).Format(time.RFC3339Nano)
	expiring := other.With(issue(admin, "n", order).Secret).Tours(stream)
	here := admin.With(lost.Secret).Tours(stream)
	there := other.With(lost.Secret).Tours(stream)
	lasting := other.With(kept.Secret).Tours(stream)

	admin.Call("DELETE", networkPath+"/tokens/"+lost.ID, nil).Is(http.StatusOK)
	other.With(lost.Secret).Call("GET", "/v1/whoami", nil).Is(http.StatusUnauthorized, "revoked")
	for rig.Receive(t, "the end of a stream", here).Version+rig.Receive(t, "the end of a stream", there).Version+
		rig.Receive(t, "the end of a stream", expiring).Version > 0 {
		t.Log("a tour came before the end")
	}
	late := rig.Requests("late", 1, 3)
	late[0].Driver = "d0"
	planDay(admin, dayPath, late)
	for served := ""; !strings.Contains(served, "late"); {
		tour := rig.Receive(t, "a tour", lasting)
		served = strings.Join(rig.Served(tour.Tour), " ")
		if tour.Version == 0 {
			t.Fatal("the driver's other token lost its stream")
		}
	}
}

func TestTheDocumentedSubscriberFollowsATour(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	program := filepath.Join(t.TempDir(), "subscriber.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", program, "../../../../docs/examples/subscriber")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	c := settings(t)
	c.NATS.Listen = "127.0.0.1:0"
	admin, started, _ := start(t, c)
	admin.Call("PUT", networkPath, rig.Network(2, 1)).Is(http.StatusOK)
	requests := rig.Requests("r", 2, 2)
	planDay(admin, dayPath, requests[:1])
	admin.Call("GET", dayPath+"/drivers/d0/tour", nil).Is(http.StatusOK)

	subscriber := exec.CommandContext(t.Context(), program, started.NATSURL, "n", "2999-01-01", "d0")
	subscriber.Env, subscriber.Stderr = append(os.Environ(),
		"LABROUTE_TOKEN="+driverToken(admin, networkPath+"/drivers/d0")), t.Output()
	out, err := subscriber.StdoutPipe()
	rig.Must(t, errors.Join(err, subscriber.Start()))
	t.Cleanup(func() { _ = subscriber.Wait() })
	defer time.AfterFunc(rig.Patience, func() { _ = subscriber.Process.Kill() }).Stop()
	lines := bufio.NewScanner(out)
	await := func(site string) {
		for lines.Scan() {
			if strings.Contains(lines.Text(), strconv.Quote(site)) {
				return
			}
		}
		t.Fatalf("it never printed site %s", site)
	}
	await(requests[0].Site) // planned before it connected
	planDay(admin, dayPath, requests)
	await(requests[1].Site)
}

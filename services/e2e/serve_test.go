package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestAKilledServerComesBackWithEverything(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	first := serve(t, nil, "--data", data)
	token := first.await(`Admin token: (\S+)`)
	admin := first.as(token)
	d := sample(t, "2999-01-07")
	before := checkedPlan(admin, d, submit(admin, d))
	var issued struct{ Token string }
	admin.Call("POST", networkPath+"/drivers/van-1/token", nil).Is(http.StatusOK).Into(&issued)
	admin.With(issued.Token).
		Call("POST", dayPath(d)+"/drivers/van-1/events", `{"id": "e1", "type": "departed"}`).
		Is(http.StatusOK)
	launch(t, nil, binary, "serve", "--data", data, "--listen", "127.0.0.1:0").exits(1, "another labroute server")

	watch := launch(t, []string{"LABROUTE_TOKEN=" + issued.Token}, binary,
		"watch", "van-1", "--server", first.url, "--network", "city", "--date", d.Date, "--output", "json")
	watch.await(`"driver":"van-1"`)
	gone := rig.Served(before.Tours[0])[0] // van-1's
	revision := admin.Call("DELETE", dayPath(d)+"/requests/"+gone, nil).Is(http.StatusOK).Revision()
	first.signal(syscall.SIGKILL).exits(killed)

	second := serve(t, []string{"LABROUTE_LISTEN=" + strings.TrimPrefix(first.url, "http://")}, "--data", data)
	http.DefaultClient.CloseIdleConnections()
	after := second.as(token).FinalPlan(dayPath(d), revision)
	if served := rig.Served(after.Tours...); after.Version <= before.Version || len(served) != len(d.Requests)-1 {
		t.Errorf("version %d after %d serves %d of %d", after.Version, before.Version, len(served), len(d.Requests)-1)
	}
	second.as(issued.Token).Call("GET", dayPath(d)+"/drivers/van-1/events", nil).Is(http.StatusOK, `"id":"e1"`)
	var tour published.Tour
	second.as(issued.Token).Call("GET", dayPath(d)+"/drivers/van-1/tour", nil).Is(http.StatusOK).Into(&tour)
	watch.await(fmt.Sprintf(`"version":%d,`, tour.Version))

	second.signal(syscall.SIGINT).exits(0) // with the watcher's stream open
	watch.signal(syscall.SIGINT).exits(0, "reconnecting")
	if strings.Contains(second.stdout.String(), "token") {
		t.Error("the second start printed a token")
	}
	rig.Must(t, filepath.WalkDir(data, func(path string, _ fs.DirEntry, err error) error {
		stored, _ := os.ReadFile(path) // nothing, for a folder
		stored = append(stored, first.stderr.String()...)
		if bytes.Contains(stored, []byte(token)) || bytes.Contains(stored, []byte(issued.Token)) {
			t.Errorf("a token is in %s, or in the log", path)
		}
		return err
	}))
}

func TestTheClientCommands(t *testing.T) {
	t.Parallel()
	server := serve(t, []string{"LABROUTE_ADMIN_TOKEN=" + adminToken}, "--data", t.TempDir())
	run := func(args ...string) *process {
		settings := []string{"LABROUTE_SERVER=" + server.url, "LABROUTE_ADMIN_TOKEN=" + adminToken}
		return launch(t, settings, binary, args...)
	}
	write := func(text string) string {
		path := filepath.Join(t.TempDir(), "file.json")
		rig.Must(t, os.WriteFile(path, []byte(text), 0o600))
		return path
	}
	const date = "--date=2999-01-07"

	run("plan").exits(1, `no network "default"`)
	run("submit", sampleDay, date).exits(0, "2999-01-07", "75 added")
	run("plan", date, "--wait").exits(0, "(final)", "Served 75 of 75", "Central lab")
	run("plan", "--date=2999-01-08").exits(1, "no plan for 2999-01-08")
	run("submit", sampleDay, date, "-o", "json").exits(0, `"unchanged": 75`)
	printed := run("submit", sampleDay, date, "--wait", "-o", "json").exits(0, `"final": true`).stdout.String()
	run("check", sampleDay, write(printed)).exits(0)
	run("watch", "van-1", date, "--count", "1").exits(0, "Tour version", "Driver van-1", "Central lab")
	var tour published.Tour
	printed = run("watch", "van-2", date, "--count", "1", "-o", "json").exits(0).stdout.String()
	rig.Must(t, json.Unmarshal([]byte(printed), &tour))
	if tour.Driver != "van-2" || len(tour.Trips) == 0 {
		t.Errorf("watch printed %+v", tour)
	}

	run("watch", "van-99", date).exits(1, `no driver "van-99"`)
	run("plan", "--date", "soon").exits(2, "YYYY-MM-DD")
	run("plan", "--token", "wrong").exits(1, "does not know the token", "LABROUTE_TOKEN")
	run("submit", write(`{"sites": 1}`)).exits(2, "sites")
	noClinics := write(`{"sites": [{"id": "L", "lat": 0, "lon": 0}], "labs": [{"id": "l", "site": "L"}]}`)
	run("submit", noClinics).exits(2, "cancel or amend")
	launch(t, nil, binary, "plan", "--server", server.url).exits(2, "no token")
	run("serve", "solver").exits(2, "LABROUTE_NATS_URL")
	run("serve", "--config", write(`{"lisen": ""}`)).exits(2, `did you mean "listen"?`)
	run("serve", "--listen", strings.TrimPrefix(server.url, "http://")).exits(1, "--listen")
	server.signal(syscall.SIGTERM).exits(0)
	run("plan").exits(1, "no answer from "+server.url, "labroute serve")
}

func TestTheDemoRunsTwiceAndAroundATakenPort(t *testing.T) {
	t.Parallel()
	// The day must not go to the server that the user's own settings name.
	settings := []string{"LABROUTE_NATS_URL=not a URL", "LABROUTE_NETWORK=real"}
	demo := func() *process {
		p := launch(t, settings, root+"/deployments/demo.sh", binary)
		return p.exits(0, "/console/#", "/driver/#", "no request was lost")
	}
	demo()
	if taken, err := net.Listen("tcp", "127.0.0.1:8080"); err == nil { // or else it is taken already
		defer func() { rig.Must(t, taken.Close()) }()
	}
	address := demo().await(`Console: +http://([^/]+)`)
	free, err := net.Listen("tcp", address)
	if err != nil {
		t.Fatalf("the demo left its server running: %v", err)
	}
	rig.Must(t, free.Close())
}

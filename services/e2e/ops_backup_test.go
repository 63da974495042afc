package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

const opsDay = networkPath + "/days/2999-01-01"

var opsSettings = []string{
	"LABROUTE_ADMIN_TOKEN=admin",
	"LABROUTE_SOLVER_ENGINE=search",
	"LABROUTE_SOLVER_TIME_LIMIT=100ms",
}

func withOps(settings ...string) []string { return slices.Concat(opsSettings, settings) }

func TestABackupGoesFromABusyServerToAClusterAndBackToAFolder(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	at := func(name string) string { return filepath.Join(folder, name) }
	first := serve(t, opsSettings, "--data", at("first"))
	admin := first.as("admin")
	admin.Call("PUT", networkPath, rig.Network(5, 2)).Is(http.StatusOK)
	admin.Call("POST", opsDay+"/plan", nil).Is(http.StatusAccepted)
	sent := 0
	send := func() {
		sent++
		admin.Call("POST", opsDay+"/requests", api.Batch{Requests: rig.Requests(fmt.Sprint("r", sent, "-"), 1, 5)}).
			Is(http.StatusOK)
	}
	for range 40 {
		send()
	}
	running := launch(t, withOps("LABROUTE_SERVER="+first.url), binary, "backup", "--data", at("first"), at("busy.zip"))
	for running.stdout.String()+running.stderr.String() == "" && sent < 300 {
		send()
	}
	running.exits(0, "Wrote")
	launch(t, opsSettings, binary, "backup", "--server", first.url, at("busy.zip")).exits(2, "exists")
	first.signal(syscall.SIGTERM).exits(0)
	launch(t, nil, binary, "restore", "--data", at("first"), at("busy.zip")).exits(2, "not empty")

	// Unasked, the services finish what was under way.
	cluster := []string{"LABROUTE_NATS_URL=" + startCluster(t)[0].url, "LABROUTE_NATS_REPLICAS=3"}
	launch(t, cluster, binary, "restore", at("busy.zip")).exits(0, "Restored")
	launch(t, cluster, binary, "restore", at("busy.zip")).exits(2, "already")
	admin = serve(t, withOps(cluster...)).as("admin")
	var page api.Page
	admin.Call("GET", opsDay+"/requests", nil).Is(http.StatusOK).Into(&page)
	plan := admin.FinalPlan(opsDay, page.Revision)
	if served := rig.Served(plan.Tours...); len(page.Requests) < 40 || len(served) != len(page.Requests) {
		t.Fatalf("the plan serves %d of %d requests", len(served), len(page.Requests))
	}
	for _, planned := range plan.Tours {
		rig.Eventually(t, "the plan's tour", func() bool {
			var tour published.Tour
			admin.Call("GET", opsDay+"/drivers/"+planned.Driver+"/tour", nil).Into(&tour)
			return tour.Drives(planned.Trips)
		})
	}
	everything := func(c rig.Caller) (bodies string) {
		paths := []string{
			networkPath, opsDay + "/requests", opsDay + "/plan", opsDay + "/status", opsDay + "/drivers/d0/tour",
		}
		for _, path := range paths {
			bodies += c.Call("GET", path, nil).Is(http.StatusOK).Body
		}
		return bodies
	}
	want := everything(admin)

	launch(t, cluster, binary, "backup", at("cluster.zip")).exits(0)
	launch(t, nil, binary, "restore", "--data", at("second"), at("cluster.zip")).exits(0)
	const pipe = `"$0" backup --data "$1" - | "$0" restore --data "$2" -`
	launch(t, nil, "sh", "-c", pipe, binary, at("second"), at("third")).exits(0, "Restored")
	admin = serve(t, opsSettings[1:], "--data", at("third")).as("admin") // the token comes from the backup
	if got := everything(admin); got != want {
		t.Errorf("got %.2000s\nwant %.2000s", got, want)
	}
	revision := admin.Call("DELETE", opsDay+"/requests/r1-0", nil).Revision()
	later := admin.FinalPlan(opsDay, revision)
	if later.Revision <= plan.Revision || later.Version <= plan.Version {
		t.Errorf("revision %d and version %d follow %d and %d",
			later.Revision, later.Version, plan.Revision, plan.Version)
	}

	launch(t, nil, binary, "backup", "--data", at("none"), at("none.zip")).exits(2, "no labroute data")
	entries, err := os.ReadDir(folder)
	rig.Must(t, err)
	leftOver := func(e os.DirEntry) bool { return strings.HasPrefix(e.Name(), "none") || e.Name()[0] == '.' }
	if slices.ContainsFunc(entries, leftOver) {
		t.Errorf("a failed backup left something: %v", entries)
	}
}

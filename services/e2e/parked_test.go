package e2e

import (
	"net/http"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/rig"
)

func TestADayThatEndsEverySolverIsParkedAndCanBeReplayed(t *testing.T) {
	t.Parallel()
	broker := startNATS(t)
	settings := []string{"LABROUTE_NATS_URL=" + broker.url, "LABROUTE_ADMIN_TOKEN=" + adminToken}
	ingest := serve(t, settings, "ingest")
	admin := ingest.as(adminToken)
	parked := func(args ...string) *process {
		args = append([]string{"parked"}, args...)
		return launch(t, append(settings, "LABROUTE_SERVER="+ingest.url), binary, args...)
	}
	conn, err := nats.Connect(broker.url)
	rig.Must(t, err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	rig.Must(t, err)
	// inHand reports whether the day's long solve has been begun for the nth time.
	inHand := func(n int) bool {
		refining, err := js.Consumer(t.Context(), "LABROUTE_REFINEMENTS", "solver")
		if err != nil || refining.CachedInfo().NumAckPending == 0 {
			return false
		}
		tries, err := js.Stream(t.Context(), "LABROUTE_TRIES")
		rig.Must(t, err)
		marks, err := tries.Info(t.Context(), jetstream.WithSubjectFilter("labroute.tries.>"))
		rig.Must(t, err)
		for subject := range marks.State.Subjects {
			if strings.Contains(subject, "REFINEMENTS") {
				n--
			}
		}
		return n <= 1 // the first is not marked
	}

	d := sample(t, "2999-01-07")
	revision := submit(admin, d)
	parked("list").exits(0, "No message is parked.")
	for n := 1; n <= 4; n++ {
		doomed := serve(t, append(settings, "LABROUTE_SOLVER_TIME_LIMIT=1h", "LABROUTE_SOLVER_ENGINE=search"), "solver")
		rig.Eventually(t, "a solver to take the day", func() bool { return inHand(n) })
		doomed.signal(syscall.SIGKILL).exits(killed)
	}
	serve(t, settings, "solver")
	rig.Eventually(t, "the day to be parked", func() bool {
		return strings.Contains(admin.Call("GET", "/v1/parked", nil).Is(http.StatusOK).Body, "crashed")
	})
	next := sample(t, "2999-01-08")
	checkedPlan(admin, next, submit(admin, next))

	parked("list").exits(0, "labroute.refinements.city.2999-01-07", "4 processes in turn ended")
	parked("show", "1", "-o", "json").exits(0, `"cause": "crashed"`)
	parked("replay").exits(2, "--all")
	parked("discard", "first").exits(2, "is not an id")
	parked("replay", "7", "1").exits(1, `no message is parked as "7"`, "Replayed 1")
	checkedPlan(admin, d, revision)
	parked("discard", "--all").exits(0, "No message is parked.")
}

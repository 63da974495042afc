package e2e

import (
	"encoding/json"
	"net/http"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

const (
	networkPath = "/v1/networks/city"
	adminToken  = "test-admin-token"
)

func dayPath(d *day.Day) string { return networkPath + "/days/" + d.Date }

// sample returns the sample day on a date, with request ids of that date alone.
func sample(t *testing.T, date string) *day.Day {
	t.Helper()
	data, err := os.ReadFile(sampleDay)
	rig.Must(t, err)
	d, err := day.Parse(data, time.Now())
	rig.Must(t, err)
	d.Date = date
	for i := range d.Requests {
		d.Requests[i].ID = date + "-" + d.Requests[i].ID
	}
	return d
}

// submit stores a day, asks for its plan and returns the revision to wait for.
func submit(admin rig.Caller, d *day.Day) uint64 {
	admin.T.Helper()
	network := *d
	network.Date = ""
	network.Requests = nil
	admin.Call("PUT", networkPath, network).Is(http.StatusOK)
	admin.Call("POST", dayPath(d)+"/requests", api.Batch{Requests: d.Requests}).Is(http.StatusOK)
	return admin.Call("POST", dayPath(d)+"/plan", nil).Is(http.StatusAccepted).Revision()
}

func checkedPlan(admin rig.Caller, d *day.Day, revision uint64) published.Plan {
	admin.T.Helper()
	plan := admin.FinalPlan(dayPath(d), revision)
	if violations := check.Plan(d, &plan.Plan); len(violations) > 0 || len(plan.Unassigned) > 0 {
		admin.T.Fatalf("violations %v, unassigned %v", violations, plan.Unassigned)
	}
	return plan
}

func tripsOf(plan published.Plan, driver string) []day.Trip {
	if i := slices.IndexFunc(plan.Tours, func(tour day.Tour) bool { return tour.Driver == driver }); i >= 0 {
		return plan.Tours[i].Trips
	}
	return nil
}

// follow takes tours until one holds the plan's trips for its driver.
func follow(t *testing.T, tours <-chan published.Tour, plan published.Plan) {
	t.Helper()
	for version := uint64(0); ; {
		tour := rig.Receive(t, "the final plan's tour", tours)
		if tour.Version <= version {
			t.Fatalf("tour version %d followed %d", tour.Version, version)
		}
		version = tour.Version
		if tour.Drives(tripsOf(plan, tour.Driver)) {
			return
		}
	}
}

func TestTheSecondDayStartsFromTheFirst(t *testing.T) {
	t.Parallel()
	broker := startNATS(t)
	redis := rig.StartRedis(t)
	settings := []string{"LABROUTE_NATS_URL=" + broker.url, "LABROUTE_REDIS_URL=" + redis.URL}
	ingest := serve(t, append(settings, "LABROUTE_ADMIN_TOKEN="+adminToken), "ingest")
	solver := serve(t, settings, "solver")
	publisher := serve(t, settings, "publisher") // it learns the tokens from JetStream
	writer := ingest.as(adminToken)
	reader := publisher.as(adminToken)

	conn, err := nats.Connect(broker.url)
	rig.Must(t, err)
	defer conn.Close()
	overNATS := make(chan published.Tour, 1000)
	_, err = conn.Subscribe("labroute.tours.city.2999-01-08.van-1", func(msg *nats.Msg) {
		var tour published.Tour
		if json.Unmarshal(msg.Data, &tour) == nil {
			overNATS <- tour
		}
	})
	rig.Must(t, err)

	monday := sample(t, "2999-01-07")
	if first := checkedPlan(reader, monday, submit(writer, monday)); first.WarmStart.Source != "none" {
		t.Errorf("the first day began from %+v", first.WarmStart)
	}

	// Tuesday has other ids, one request fewer, and a late one that comes over NATS.
	tuesday := sample(t, "2999-01-08")
	tuesday.Requests = tuesday.Requests[1:]
	var issued struct{ Token string }
	writer.Call("POST", networkPath+"/drivers/van-1/token", nil).Is(http.StatusOK).Into(&issued)
	overSSE := publisher.as(issued.Token).Tours(dayPath(tuesday) + "/drivers/van-1/tour/stream")
	second := checkedPlan(reader, tuesday, submit(writer, tuesday))
	if got := *second.WarmStart; got.Source != "redis" || got.Date != monday.Date ||
		got.Kept < len(tuesday.Requests)*9/10 {
		t.Errorf("the second day began from %+v, want nearly all of the first day's plan from Redis", got)
	}
	follow(t, overSSE, second)
	follow(t, overNATS, second)

	late := day.Request{ID: "late", Site: "c07", Ready: day.Minutes(615), Priority: day.Stat}
	tuesday.Requests = append(tuesday.Requests, late)
	body, err := json.Marshal(api.Batch{Requests: []day.Request{late}})
	rig.Must(t, err)
	_, err = conn.Request("labroute.requests.city.2999-01-08", body, rig.Patience)
	rig.Must(t, err)
	again := checkedPlan(writer, tuesday, second.Revision+1)
	if again.Version <= second.Version || again.WarmStart.Date != tuesday.Date {
		t.Errorf("planned again as version %d from %+v", again.Version, again.WarmStart)
	}

	redis.Stop()
	wednesday := sample(t, "2999-01-09")
	third := checkedPlan(reader, wednesday, submit(writer, wednesday))
	if got := *third.WarmStart; got.Source != "stream" || got.Date != tuesday.Date {
		t.Errorf("with Redis down the third day began from %+v", got)
	}
	solver.as("").Call("GET", "/readyz", nil).Is(http.StatusOK, `"redis":"down"`)

	reader.Call("POST", dayPath(monday)+"/plan", nil).Is(http.StatusNotFound, "ingest")
	solver.as(adminToken).Call("GET", dayPath(monday)+"/plan", nil).Is(http.StatusNotFound, "ingest")
	for _, s := range []service{ingest, solver, publisher} {
		s.signal(syscall.SIGTERM).exits(0)
		for _, secret := range []string{adminToken, issued.Token, "nats-password"} {
			if strings.Contains(s.stdout.String()+s.stderr.String(), secret) {
				t.Errorf("%s wrote the secret %s", s.cmd.Args[1:], secret)
			}
		}
	}
}

func TestAKilledSolversDayGoesToAnother(t *testing.T) {
	t.Parallel()
	settings := []string{"LABROUTE_NATS_URL=" + startNATS(t).url, "LABROUTE_ADMIN_TOKEN=" + adminToken}
	admin := serve(t, settings, "ingest").as(adminToken)
	doomed := serve(t, append(settings, "LABROUTE_SOLVER_TIME_LIMIT=1h", "LABROUTE_SOLVER_ENGINE=search"), "solver")
	d := sample(t, "2999-01-07")
	revision := submit(admin, d)
	// The first plan is only a draft, which a refinement does not begin from.
	rig.Eventually(t, "a refined plan", func() bool {
		var plan struct{ Version int }
		if reply := admin.Call("GET", dayPath(d)+"/plan", nil); reply.Status == http.StatusOK {
			reply.Into(&plan)
		}
		return plan.Version > 1
	})
	doomed.signal(syscall.SIGKILL).exits(killed)

	serve(t, settings, "solver")
	plan := checkedPlan(admin, d, revision)
	if plan.WarmStart.Date != d.Date {
		t.Errorf("the second solver began from %+v, not from the first one's plan", plan.WarmStart)
	}
	serve(t, settings, "publisher") // one that starts late catches up
	follow(t, admin.Tours(dayPath(d)+"/drivers/van-2/tour/stream"), plan)
}

func TestTheServicesOutliveARestartOfNATS(t *testing.T) {
	t.Parallel()
	broker := startNATS(t)
	admin := serve(t, []string{"LABROUTE_NATS_URL=" + broker.url, "LABROUTE_ADMIN_TOKEN=" + adminToken}).as(adminToken)
	d := sample(t, "2999-01-07")
	checkedPlan(admin, d, submit(admin, d))
	readiness := func(status int) {
		rig.Eventually(t, http.StatusText(status), func() bool {
			return admin.Call("GET", "/readyz", nil).Status == status
		})
	}

	broker.stop()
	readiness(http.StatusServiceUnavailable)
	admin.Call("GET", "/healthz", nil).Is(http.StatusOK)
	cancel := dayPath(d) + "/requests/" + d.Requests[0].ID
	admin.Call("DELETE", cancel, nil).Is(http.StatusServiceUnavailable)

	broker.start()
	readiness(http.StatusOK)
	d.Requests = d.Requests[1:]
	plan := checkedPlan(admin, d, admin.Call("DELETE", cancel, nil).Is(http.StatusOK).Revision())
	follow(t, admin.Tours(dayPath(d)+"/drivers/van-1/tour/stream"), plan)
}

func TestTwoOfEachOnAClusterThatLosesItsLeader(t *testing.T) {
	t.Parallel()
	nodes := startCluster(t)
	settings := []string{
		"LABROUTE_NATS_URL=" + nodes[0].url + "," + nodes[1].url + "," + nodes[2].url,
		"LABROUTE_NATS_REPLICAS=3", "LABROUTE_ADMIN_TOKEN=" + adminToken,
	}
	var copies []rig.Caller
	for range 2 {
		copies = append(copies, serve(t, settings, "ingest").as(adminToken))
		serve(t, settings, "solver")
		serve(t, settings, "publisher")
	}
	d := sample(t, "2999-01-07")
	opening := *d
	opening.Requests = d.Requests[:35]
	revision := submit(copies[0], &opening)

	for i, request := range d.Requests[35:] {
		if i == 20 {
			leader := slices.IndexFunc(nodes, func(n *outsideNATS) bool {
				return n.server.JetStreamIsStreamLeader("$G", "LABROUTE_LOG")
			})
			nodes[max(leader, 0)].stop()
		}
		rig.Eventually(t, "a request to be stored", func() bool {
			answer := copies[i%2].Call("POST", dayPath(d)+"/requests", api.Batch{Requests: []day.Request{request}})
			if answer.Status != http.StatusServiceUnavailable {
				revision = answer.Is(http.StatusOK).Revision()
			}
			return answer.Status == http.StatusOK
		})
	}
	plan := checkedPlan(copies[1], d, revision) // each request exactly once
	rig.Eventually(t, "every driver to have the final plan's tour", func() bool {
		return !slices.ContainsFunc(d.Drivers, func(driver day.Driver) bool {
			var tour published.Tour
			copies[0].Call("GET", dayPath(d)+"/drivers/"+driver.ID+"/tour", nil).Into(&tour)
			return !tour.Drives(tripsOf(plan, driver.ID))
		})
	})
}

func TestAWrongNATSPasswordIsNamedAndNotShown(t *testing.T) {
	t.Parallel()
	url := strings.Replace(startNATS(t).url, "nats-password", "mistyped", 1)
	p := launch(t, []string{"LABROUTE_NATS_URL=" + url}, binary, "serve", "solver", "--listen", "127.0.0.1:0")
	p.exits(1, "connect to NATS", "uthorization")
	if strings.Contains(p.stderr.String(), "mistyped") {
		t.Error("the password was written")
	}
}

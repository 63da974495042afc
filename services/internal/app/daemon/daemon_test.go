package daemon

import (
	"context"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	networkPath = "/v1/networks/n"
	dayPath     = networkPath + "/days/2999-01-01"
)

func settings(t *testing.T) *config.Config {
	return &config.Config{
		Listen:     "127.0.0.1:0",
		Data:       t.TempDir(),
		AdminToken: "admin",
		MaxBody:    64 << 20,
		Solver:     config.Solver{Engine: "search", TimeLimit: 100 * time.Millisecond, Threads: 1, Concurrency: 2},
	}
}

func start(t *testing.T, c *config.Config) (admin rig.Caller, started Started, stop func()) {
	t.Helper()
	return startAs(t, All, c, rig.Logger(t))
}

func startAs(
	t *testing.T,
	role Role,
	c *config.Config,
	logger *slog.Logger,
) (admin rig.Caller, started Started, stop func()) {
	t.Helper()
	rig.Must(t, Check(role, c))
	ready := make(chan Started, 1)
	stop = rig.Run(t, func(ctx context.Context) error {
		defer close(ready)
		return Run(ctx,
			Options{Role: role, Config: c, Logger: logger, Version: "test", OnStart: func(s Started) { ready <- s }})
	})
	started = rig.Receive(t, "the start", ready)
	if started.URL == "" {
		t.FailNow() // stop reports why
	}
	return rig.Caller{T: t, URL: started.URL, Token: c.AdminToken}, started, stop
}

func planDay(admin rig.Caller, path string, requests []day.Request) published.Plan {
	admin.T.Helper()
	admin.Call("POST", path+"/requests", api.Batch{Requests: requests}).Is(http.StatusOK)
	return admin.FinalPlan(path, admin.Call("POST", path+"/plan", nil).Is(http.StatusAccepted).Revision())
}

func driverToken(admin rig.Caller, path string) string {
	admin.T.Helper()
	var issued struct{ Token string }
	admin.Call("POST", path+"/token", nil).Is(http.StatusOK).Into(&issued)
	return issued.Token
}

// operations reads the routes under /v1 from the server's own description.
func operations(admin rig.Caller) (list [][2]string) {
	var doc struct{ Paths map[string]map[string]any }
	admin.With("").Call("GET", "/openapi.json", nil).Is(http.StatusOK).Into(&doc)
	for path, methods := range doc.Paths {
		for method := range methods {
			if strings.HasPrefix(path, "/v1/") {
				list = append(list, [2]string{strings.ToUpper(method), path})
			}
		}
	}
	return list
}

func TestAnswersFitTheirPublishedSchemas(t *testing.T) {
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	network := rig.Network(2, 1)
	network.Drivers[0].Available[1] = day.Minutes(1200)
	admin.Call("PUT", networkPath, network).Is(http.StatusOK)
	requests := rig.Requests("r", 2, 2)
	requests[1].Due = requests[1].Ready
	requests[1].DeliverBy = requests[1].Ready // impossible
	planDay(admin, dayPath, requests)

	var doc struct {
		Components struct{ Schemas map[string]*huma.Schema }
	}
	admin.Call("GET", "/openapi.json", nil).Into(&doc)
	registry := huma.NewMapRegistry("#/components/schemas/", huma.DefaultSchemaNamer)
	for name, schema := range doc.Components.Schemas {
		schema.AdditionalProperties = false // every field that is sent must be described
		schema.PrecomputeMessages()
		registry.Map()[name] = schema
	}
	for path, name := range map[string]string{
		networkPath:                   "Network",
		dayPath + "/requests":         "Page",
		dayPath + "/plan":             "PublishedPlan",
		dayPath + "/drivers/d0/tour":  "PublishedTour",
		dayPath + "/requests?limit=x": "Problem",
	} {
		var value any
		admin.Call("GET", path, nil).Into(&value)
		result := &huma.ValidateResult{}
		huma.Validate(registry, registry.Map()[name], huma.NewPathBuffer(nil, 0), huma.ModeReadFromServer, value,
			result)
		if len(result.Errors) > 0 {
			t.Errorf("%s as %s: %v", path, name, result.Errors)
		}
	}
}

func TestAwkwardIDsStayText(t *testing.T) {
	t.Parallel()
	c := settings(t)
	c.NATS.Listen = "127.0.0.1:0"
	admin, started, _ := start(t, c)
	ids := []string{"*", ">", "a.b", "a b", "..", "50%", "a%2Eb", "é/ü", "line\nbreak", "network"}
	network := rig.Network(3, len(ids))
	requests := rig.Requests("r", len(ids), 3)
	for i, id := range ids {
		network.Drivers[i].ID, requests[i].ID = id, id
	}
	path := "/v1/networks/" + broker.Escape("north.* >")
	admin.Call("PUT", path, network).Is(http.StatusOK)

	conn, err := nats.Connect(started.NATSURL, nats.Token(driverToken(admin, path+"/drivers/%2A")))
	rig.Must(t, err)
	defer conn.Close()
	star, err := conn.SubscribeSync("labroute.tours.north%2E%2A%20%3E.2999-01-01.%2A")
	rig.Must(t, err)
	rig.Must(t, conn.Flush())

	path += "/days/2999-01-01"
	planDay(admin, path, requests)
	var served []string
	for _, id := range ids {
		var tour published.Tour
		admin.Call("GET", path+"/drivers/"+broker.Escape(id)+"/tour", nil).Is(http.StatusOK).Into(&tour)
		if tour.Driver != id {
			t.Errorf("asked for %q and got %q", id, tour.Driver)
		}
		served = append(served, rig.Served(tour.Tour)...)
	}
	slices.Sort(served)
	if !slices.Equal(served, slices.Sorted(slices.Values(ids))) {
		t.Errorf("the tours serve %q", served)
	}
	if msg, err := star.NextMsg(rig.Patience); err != nil || !strings.Contains(string(msg.Data), `"driver":"*"`) {
		t.Errorf("on NATS: %v, %v", msg, err)
	}
	var revision uint64
	for _, id := range ids {
		revision = admin.Call("DELETE", path+"/requests/"+broker.Escape(id), nil).Is(http.StatusOK).Revision()
	}
	if plan := admin.FinalPlan(path, revision); len(plan.Tours) != 0 {
		t.Errorf("all is cancelled, yet %+v", plan.Tours)
	}
}

func TestADayTooBigForAnyMessageIsPlanned(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	network := rig.Network(300, 50)
	matrix, _ := network.TravelMinutes()
	network.Travel = &day.Travel{Minutes: matrix}
	admin.Call("PUT", networkPath, network).Is(http.StatusOK)
	plan := planDay(admin, dayPath, rig.Requests(strings.Repeat("<", 190), 1000, 300)) // JSON writes "<" in six bytes
	if n := len(rig.Served(plan.Tours...)) + len(plan.Unassigned); n != 1000 || plan.TravelSource != day.TravelMatrix {
		t.Errorf("%d requests planned from the %s", n, plan.TravelSource)
	}
}

func TestTheAdminTokenIsMadeOnceAndCanBeReplaced(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	c := settings(t)
	var made string
	for _, step := range []struct{ given, good, bad string }{
		{"", "made", "chosen"},
		{"", "made", "chosen"},
		{"chosen", "chosen", "made"},
		{"", "chosen", "made"},
	} {
		c.AdminToken = step.given
		caller, started, stop := start(t, c)
		if (made == "") != (started.NewAdminToken != "") {
			t.Fatalf("%+v: printed %q after %q", step, started.NewAdminToken, made)
		}
		made += started.NewAdminToken
		tokens := map[string]string{"made": made, "chosen": "chosen"}
		caller.With(tokens[step.good]).Call("GET", networkPath, nil).Is(http.StatusNotFound)
		caller.With(tokens[step.bad]).Call("GET", networkPath, nil).Is(http.StatusUnauthorized)
		stop()
	}
}

func TestSettingsThatCannotWorkTogether(t *testing.T) {
	for want, err := range map[string]error{
		"LABROUTE_NATS_URL": Check(Solver, &config.Config{}),
		"needs a cluster":   Check(All, &config.Config{NATS: config.NATS{Replicas: 3}}),
		"nats.websocket":    Check(All, &config.Config{NATS: config.NATS{URL: "nats://a", WebSocket: ":1"}}),
		"nats.callout_seed": Check(All, &config.Config{NATS: config.NATS{CalloutSeed: "SA"}}),
		"unset one":         Check(All, &config.Config{NATS: config.NATS{URL: "nats://a", Listen: ":1"}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

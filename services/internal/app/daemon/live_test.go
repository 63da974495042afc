package daemon

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/alerts"
)

// road has A and B at 10 and 20 minutes east of the lab, and W at 10 minutes west.
const road = `{"labs": [{"id": "main", "site": "L"}], "sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}, {"id": "W"}],
	"travel": {"minutes": [[0,10,20,10], [10,0,10,20], [20,10,0,30], [10,20,30,0]]},
	"drivers": [{"id": "east"}, {"id": "west"}]}`

type liveDay struct{ rig.Caller }

// startDay plans a at A and w at W, each for its own driver, at minute 100.
func startDay(admin rig.Caller) liveDay {
	admin.Call("PUT", networkPath, road).Is(http.StatusOK)
	planDay(admin, dayPath, []day.Request{
		{ID: "a", Site: "A", Ready: day.Minutes(100), Driver: "east", DeliverBy: day.Minutes(135)},
		{ID: "w", Site: "W", Ready: day.Minutes(100), Driver: "west"},
	})
	return liveDay{admin}
}

// do makes a change and returns its final plan, checked against the day as served.
func (l liveDay) do(method, path, body string) published.Plan {
	l.T.Helper()
	answer := l.Call(method, dayPath+path, body)
	if answer.Status != http.StatusAccepted {
		answer.Is(http.StatusOK)
	}
	plan := l.FinalPlan(dayPath, answer.Revision())
	d, err := day.Parse([]byte(l.Call("GET", dayPath, nil).Body), time.Time{})
	rig.Must(l.T, err)
	if violations := check.Plan(d, &plan.Plan); violations != nil {
		l.T.Fatal(violations)
	}
	return plan
}

func (l liveDay) tour(driver string) (tour published.Tour) {
	l.Call("GET", dayPath+"/drivers/"+driver+"/tour", nil).Is(http.StatusOK).Into(&tour)
	return tour
}

func (l liveDay) expectServes(driver string, want ...string) {
	l.T.Helper()
	if got := rig.Served(l.tour(driver).Tour); !slices.Equal(got, want) {
		l.T.Errorf("%s has %q, want %q", driver, got, want)
	}
}

func TestALateRequestIsForetoldAndTellsOnlyItsDriver(t *testing.T) {
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	l := startDay(admin)
	l.do("POST", "/drivers/west/events", `{"id": "1", "type": "departed", "at": 90}`)
	l.do("POST", "/drivers/east/events", `{"id": "1", "type": "departed", "at": 90}`)
	west := l.tour("west")
	before := l.do("POST", "/plan", "")

	// East goes on from A to B, so a arrives at 130 and not at 110.
	const stat = `{"requests": [{"id": "s", "site": "B", "ready": 90, "priority": "stat"}]}`
	var outlook replan.Outlook
	l.Call("POST", dayPath+"/what-if", stat).Is(http.StatusOK).Into(&outlook)
	s := outlook.Requests[0]
	if s.Driver != "east" || s.PickupAt.Format("15:04") != "01:50" || s.ArriveAt.Format("15:04") != "02:10" ||
		outlook.Cost != 20 || len(outlook.Others) != 1 || outlook.Moved != 0 ||
		outlook.Revision != before.Revision {
		t.Errorf("%+v", outlook)
	}
	l.Call("GET", dayPath+"/requests/s", nil).Is(http.StatusNotFound)
	l.Call("POST", dayPath+"/what-if", `{"requests": [{"id": "x", "site": "Z", "ready": 1}]}`).
		Is(http.StatusBadRequest, "requests[0].site")

	after := l.do("POST", "/requests", stat)
	want := []published.TourChange{
		{
			Kind:           "retimed",
			Site:           "A",
			Requests:       []string{"a"},
			ArrivalMinutes: 20,
		},
		{Kind: "added", Site: "B", Requests: []string{"s"}},
	}
	got := l.tour("east").Changes
	if !reflect.DeepEqual(got, want) || math.Abs(after.Objective-before.Objective-outlook.Cost-10*40) > 1e-6 {
		t.Errorf("changes %+v, and the objective went from %g to %g", got, before.Objective, after.Objective)
	}
	east := l.tour("east")
	l.do("POST", "/plan", "")
	if l.tour("west").Version != west.Version || l.tour("east").Version != east.Version {
		t.Error("a tour that did not change has a new version")
	}
}

func TestPinsAndDuties(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	admin, _, _ := start(t, settings(t))
	l := startDay(admin)
	l.do("PUT", "/requests/w/pin", `{"driver": "east"}`)
	l.expectServes("west")
	l.do("DELETE", "/requests/w/pin", "")
	l.expectServes("west", "w")

	l.do("POST", "/drivers/east/events", `{"id": "1", "type": "departed", "at": 90}`)
	l.Call("PUT", dayPath+"/requests/a/pin", `{"driver": "west"}`).Is(http.StatusConflict, "heading for")
	l.Call("PUT", dayPath+"/requests/w/pin", `{"driver": "nobody"}`).Is(http.StatusConflict, "on duty")
	l.do("POST", "/drivers/east/events", `{"id": "2", "type": "picked_up", "requests": ["a"], "at": 100}`)
	l.Call("POST", dayPath+"/requests", `{"requests": [{"id": "a", "site": "B", "ready": 100}]}`).
		Is(http.StatusConflict, "collected")

	l.do("PUT", "/drivers/east", `{"off": true}`)
	if plan := l.do("PUT", "/drivers/west", `{"off": true}`); len(plan.Unassigned) != 1 {
		t.Errorf("%+v", plan.Unassigned)
	}
	l.expectServes("east", "a")
	l.Call("PUT", dayPath+"/drivers/spare", `{"available": ["9:00", "8:00"]}`).
		Is(http.StatusBadRequest, `"place":"available"`)
	l.Call("PUT", dayPath+"/drivers/spare", `{"off": true}`).Is(http.StatusNotFound)
	l.do("PUT", "/drivers/spare", `{"name": "Agency"}`)
	spare := liveDay{l.With(driverToken(admin, networkPath+"/drivers/spare"))}
	spare.expectServes("spare", "w")
	l.do("DELETE", "/drivers/spare", "")
	l.do("DELETE", "/drivers/west", "")
	l.expectServes("west", "w")

	l.do("POST", "/drivers/east/events", `{"id": "3", "type": "delivered", "at": 140}`)
	l.Call("GET", dayPath+"/report", nil).Is(http.StatusOK, `"statuses":{"delivered":1,"planned":1}`,
		`{"name":"A","requests":1,"late":1,`+
			`"planned":{"count":1,"mean_minutes":10,"median_minutes":10,"p90_minutes":10},`+
			`"actual":{"count":1,"mean_minutes":40`)
}

func TestAnAlertGoesOutOnNATSAndIsPostedUntilTaken(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	var tries atomic.Int32
	posted := make(chan []byte, 10)
	hook := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		mac := hmac.New(sha256.New, []byte("key"))
		fmt.Fprintf(mac, "%s.%s.%s", r.Header.Get("Webhook-Id"), r.Header.Get("Webhook-Timestamp"), body)
		if r.Header.Get("Webhook-Signature") != "v1,"+base64.StdEncoding.EncodeToString(mac.Sum(nil)) {
			t.Errorf("the signature does not fit: %v", r.Header)
		}
		if tries.Add(1) < 3 {
			http.Error(w, "busy", http.StatusServiceUnavailable)
			return
		}
		posted <- body
	}))
	defer hook.Close()
	c := settings(t)
	c.NATS.Listen = "127.0.0.1:0"
	c.Alerts.WebhookURL = hook.URL
	c.Alerts.WebhookSecret = "whsec_a2V5"
	admin, started, _ := start(t, c)
	conn, err := nats.Connect(started.NATSURL, nats.Token(admin.Token))
	rig.Must(t, err)
	defer conn.Close()
	heard := make(chan *nats.Msg, 10)
	_, err = conn.ChanSubscribe("labroute.alerts.n.*", heard)
	rig.Must(t, err)
	rig.Must(t, conn.Flush())

	l := startDay(admin)
	l.do("POST", "/drivers/east/events", `{"id": "1", "type": "picked_up", "requests": ["a"], "at": 100}`)
	l.do("POST", "/drivers/east/events", `{"id": "2", "type": "breakdown", "at": 104}`)
	for _, body := range [][]byte{rig.Receive(t, "an alert", heard).Data, rig.Receive(t, "a post", posted)} {
		var alert alerts.Message
		rig.Must(t, json.Unmarshal(body, &alert))
		if alert.Type != "stranded" || alert.Request != "a" || alert.Driver != "east" || alert.Network != "n" ||
			alert.ID == "" {
			t.Errorf("%s", body)
		}
	}
}

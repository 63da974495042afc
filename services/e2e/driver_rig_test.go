package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	// oddDriverID needs encoding in a link, a path and a subject.
	oddDriverID = "van 1/é"
	// mainButton ignores taps for a moment after it changes its meaning.
	mainButton = "#actions:not(.settling) #go"
)

// driverApp is one driver's day on a real server, and their phone.
type driverApp struct {
	*browser
	signal      *signalProxy
	admin       rig.Caller
	network     *day.Day
	date, token string
	// now is in minutes since the midnight that starts date.
	now float64
}

// newDriverApp puts the network in a zone where the hour is now the given one. Its
// sites are quickest to visit in the order of their ids.
func newDriverApp(t *testing.T, hour int) *driverApp {
	t.Helper()
	east := (hour-time.Now().UTC().Hour()+36)%24 - 12
	zone := fmt.Sprintf("Etc/GMT%+d", -east)
	local := time.Now().In(time.FixedZone(zone, east*3600))
	network := &day.Day{
		Timezone: zone,
		Sites: []day.Site{
			{ID: "L", Name: "Central lab", Address: "Pathology, Oxford Road", Lat: new(53.462), Lon: new(-2.228)},
			{
				ID:      "A",
				Name:    "Canal Street Surgery",
				Address: "14 Canal Street, Ancoats",
				Notes:   "Side door. Ring twice for the nurse.",
				Lat:     new(53.478),
				Lon:     new(-2.236),
			},
			{ID: "B", Name: "Alder Wharf Clinic", Address: "2 Alder Wharf"},
			{ID: "C", Name: "Mill Lane Practice", Address: "81 Mill Lane, Hulme"},
			{ID: "D", Name: "Birch Park Hospice"},
		},
		Labs:    []day.Lab{{ID: "main", Site: "L"}},
		Drivers: []day.Driver{{ID: oddDriverID, Name: "North van"}},
		Travel: &day.Travel{
			Minutes: day.Matrix{
				{0, 10, 12, 14, 16}, {12, 0, 3, 6, 9}, {11, 9, 0, 3, 6}, {10, 12, 9, 0, 3}, {10, 15, 12, 9, 0},
			},
		},
	}
	settings := []string{
		"LABROUTE_ADMIN_TOKEN=" + adminToken,
		"LABROUTE_SOLVER_ENGINE=search",
		"LABROUTE_SOLVER_TIME_LIMIT=150ms",
	}
	server := serve(t, settings, "--data", t.TempDir())
	r := &driverApp{
		signal:  newSignalProxy(t, server),
		browser: openBrowser(t, phone),
		admin:   server.as(adminToken),
		network: network,
		date:    local.Format(time.DateOnly),
		now:     float64(local.Hour()*60 + local.Minute()),
	}
	r.admin.Call("PUT", networkPath, network).Is(http.StatusOK)
	r.issueToken()
	return r
}

func (r *driverApp) issueToken() {
	var issued struct{ Token string }
	path := networkPath + "/drivers/" + broker.Escape(oddDriverID) + "/token"
	r.admin.Call("POST", path, nil).Is(http.StatusOK).Into(&issued)
	r.token = issued.Token
}

func (r *driverApp) link() string {
	fragment := "network=city&driver=" + broker.Escape(oddDriverID) + "&token=" + url.QueryEscape(r.token)
	return r.signal.URL + "/driver/#" + fragment
}

func (r *driverApp) path() string       { return networkPath + "/days/" + r.date }
func (r *driverApp) driverPath() string { return r.path() + "/drivers/" + broker.Escape(oddDriverID) }

// request is ready this many minutes from now.
func (r *driverApp) request(id, site string, in float64, priority day.Priority) day.Request {
	return day.Request{
		ID:       id,
		Site:     site,
		Ready:    day.Minutes(r.now + in),
		Due:      day.Minutes(r.now + in + 90),
		Priority: priority,
	}
}

func (r *driverApp) plan(requests ...day.Request) {
	r.t.Helper()
	r.admin.Call("POST", r.path()+"/requests", api.Batch{Requests: requests}).Is(http.StatusOK)
	r.admin.FinalPlan(r.path(), r.admin.Call("POST", r.path()+"/plan", nil).Is(http.StatusAccepted).Revision())
}

func (r *driverApp) events() []ledger.Event {
	var list struct{ Events []ledger.Event }
	r.admin.Call("GET", r.driverPath()+"/events", nil).Is(http.StatusOK).Into(&list)
	return list.Events
}

// reported waits for the server to hold exactly these events, as "type request…".
func (r *driverApp) reported(want ...string) {
	r.t.Helper()
	rig.Eventually(r.t, "the events", func() bool { return len(r.events()) >= len(want) })
	var got []string
	for _, e := range r.events() {
		got = append(got, strings.Join(append([]string{string(e.Type)}, e.Requests...), " "))
	}
	if strings.Join(got, "; ") != strings.Join(want, "; ") {
		r.t.Fatalf("the server has %q, want %q", got, want)
	}
}

// upToDate reports whether the dispatcher is told that the newest tour was seen.
func (r *driverApp) upToDate() bool {
	var list struct {
		Drivers []struct {
			Version     uint64
			SeenVersion uint64 `json:"seen_version"`
		}
	}
	r.admin.Call("GET", r.path()+"/seen", nil).Is(http.StatusOK).Into(&list)
	return len(list.Drivers) == 1 && list.Drivers[0].SeenVersion == list.Drivers[0].Version
}

// tap presses the main button, once it has this text and the card this site.
func (r *driverApp) tap(text, site string) {
	r.t.Helper()
	r.shows("#next h2", site)
	r.shows("#go", text)
	r.click(mainButton)
}

// background hides the page or brings it back, as a headless browser never does.
func (r *driverApp) background(hidden bool) {
	r.t.Helper()
	evaluate[bool](r.browser, fmt.Sprintf(`Object.defineProperty(document, "hidden", {value: %t, configurable: true});
		document.dispatchEvent(new Event("visibilitychange"))`, hidden))
}

// hideAndShow hides the page for a moment, which ends the hold on its taps.
func (r *driverApp) hideAndShow() {
	r.t.Helper()
	r.background(true)
	r.background(false)
}

package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/osrm/osrmtest"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

// hopeless must be at the lab a minute after it is ready.
var hopeless = day.Request{
	ID:        "hopeless",
	Site:      "s0",
	Ready:     day.Minutes(600),
	DeliverBy: day.Minutes(601),
	Priority:  day.Stat,
}

func TestConsoleRunsADay(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	c.planned(4, 2, append(rig.Requests("r", 6, 4), hopeless)...)
	c.enter(c.server.url, c.token(`{"role": "dispatcher", "name": "Front desk"}`).Token)
	c.until(`!location.href.includes("token") && !document.querySelector(".now")`)
	c.shows("#attention", "Unassigned", markup, "must be there by 10:01.")
	// Whether a short solve ends with a proof depends on the machine.
	proof := "with no proof"
	if c.admin.FinalPlan(deskDay, 0).Gap != nil {
		proof = "best possible"
	}
	c.shows("#proof", proof)

	// By keyboard: a late request, previewed before it is stored.
	c.until(`(document.querySelector("#add-request").focus(), true)`)
	c.press(kb.Enter)
	c.until(`document.activeElement.name === "site"`)
	c.press("s2\t" + kb.ArrowRight + kb.ArrowRight + "\t1130")
	c.shows("#what-if", "would pick it up at 11:30")
	c.inspect("console-what-if")
	if strings.Contains(c.admin.Call("GET", deskDay+"/requests", nil).Body, "late-") {
		t.Error("the preview stored the request")
	}
	c.fill("id", "r1")
	c.press(kb.Enter)
	c.shows(topDialog, "a request with this id already")
	c.fill("id", "rush")
	c.press(kb.Enter)
	c.shows("#history", "1 added")
	c.until(`document.activeElement.id === "add-request"`)
	c.admin.Call("GET", deskDay+"/requests/rush", nil).
		Is(http.StatusOK, `"site":"s2","ready":"11:30","priority":"stat"`)

	c.click("#search")
	c.press("rush" + kb.Enter)
	c.shows(".trail", "Received", "By Front desk", "Planned for")
	c.choose(topDialog, "Pin to")
	c.fill("driver", "d1")
	c.confirm("Pin", "Pinned to d1")
	c.shows(".trail", "Pinned to d1")
	c.choose(topDialog, "Amend")
	c.fill("due", "1pm")
	c.confirm("Save", "is amended")
	c.admin.Call("GET", deskDay+"/requests/rush", nil).Is(http.StatusOK, `"due":"13:00"`, `"pinned":"d1"`)
	c.inspect("console-request")
	c.choose(topDialog, "Cancel request")
	c.confirm("Cancel the request", "is cancelled")
	c.shows(topDialog, "Restore")
	c.press(kb.Escape)
	c.shows("#history", "1 cancelled")

	c.choose("#timelines", "d1")
	c.choose(topDialog, "Change hours")
	c.fill("start", "22", "end", "6:00")
	c.confirm("Save", "hours are changed")
	c.shows(topDialog, "22:00–30:00")
	c.choose(topDialog, "Back to usual")
	c.shows(topDialog, "Any time")
	c.press(kb.Escape)
	c.choose("#timelines", "<script>")
	c.inspect("console-driver")
	c.choose(topDialog, "Mark off")
	c.confirm("Mark off", "is off")
	c.shows(topDialog, "No trips")
	c.press(kb.Escape)
	c.shows("#history li:first-child", "moved")
	c.choose("#history", "Plan")
	c.shows(topDialog, "Moved from "+markup+" to d1")
	c.inspect("console-changes")
	c.press(kb.Escape)

	// The driver sets out, sees the tour, and collects late. London is an hour ahead of UTC.
	c.shows("[data-driver=d1]", "Not opened")
	var tour struct{ Version uint64 }
	c.admin.Call("GET", deskDay+"/drivers/d1/tour", nil).Is(http.StatusOK).Into(&tour)
	c.admin.Call("POST", deskDay+"/drivers/d1/seen", map[string]uint64{"version": tour.Version}).Is(http.StatusOK)
	c.shows("[data-driver=d1]", "Seen")
	pickup := `{"id": "e", "type": "picked_up", "requests": ["r0"], "at": "` + deskDate + `T08:20:00Z"}`
	c.admin.Call("POST", deskDay+"/drivers/d1/events", pickup).Is(http.StatusOK)
	c.shows(".now-label", "Now 09:20")

	sheets := evaluate[string](c.browser, `document.querySelector("a[href^=sheets]").href`)
	c.beforeEachPage("window.print = () => window.printed = true")
	c.visit(sheets)
	c.until(`window.printed && getComputedStyle(document.querySelector(".sheet table")).borderCollapse === "collapse"`)
	c.shows(".sheet", "Run sheet: d1")
	c.screenshot("console-sheets")

	c.enter(c.server.url, adminToken)
	breakdown := `{"id": "f", "type": "breakdown", "at": "` + deskDate + `T08:25:00Z"}`
	c.admin.Call("POST", deskDay+"/drivers/d1/events", breakdown).Is(http.StatusOK)
	c.shows("#attention", "Stranded", "Broken down")
}

func TestConsoleOpensOnTodayByTheWallClock(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	// A zone where it is about noon, so that the date holds. These names have their signs reversed.
	network := rig.Network(1, 1)
	ahead := 12 - time.Now().UTC().Hour()
	network.Timezone = fmt.Sprintf("Etc/GMT%+d", -ahead)
	c.admin.Call("PUT", deskNetwork, network).Is(http.StatusOK)
	c.visit(c.server.url + "/console/#token=" + adminToken)
	c.choose("#steps", "Add a request")
	c.fill("site", "s0")
	c.confirm("Add request", "is added")
	c.choose("#steps", "Plan this day")
	c.choose("#timelines", "Around now")
	c.until(`/^Now 1[23]:/.test(document.querySelector(".now-label").innerText)`)

	c.choose("#timelines", "d0")
	c.choose(topDialog, "Broken down")
	c.confirm("Report", "is recorded")
	c.shows("#attention", "Broken down", "Unassigned")
	c.confirm("Back on the road", "is back")
	c.shows("#attention", "Nothing needs you")
}

func TestConsoleShowsABusyDayAndAnEmptyOne(t *testing.T) {
	t.Parallel()
	var tiles atomic.Int32
	tileServer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		tiles.Add(1)
		w.Header().Set("Content-Type", "image/svg+xml")
		_, _ = w.Write([]byte(`<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>`))
	}))
	t.Cleanup(tileServer.Close)
	c := openConsole(t, "LABROUTE_MAP_TILE_URL="+tileServer.URL+"/{z}/{x}/{y}.png",
		"LABROUTE_MAP_ATTRIBUTION=Our tiles")
	c.planned(60, 20, append(rig.Requests("r", 299, 60), hopeless)...)
	c.enter(c.server.url, adminToken)
	c.shows("#requests", "All 300", "Show more (200 left)")
	c.shows("#arrivals", "299 requests by")
	c.shows("#map", "Our tiles")
	rig.Eventually(t, "a tile", func() bool { return tiles.Load() > 0 })
	c.until(`document.querySelectorAll(".lane").length === 20 && document.querySelectorAll(".route").length > 20`)
	c.inspect("console-busy")
	c.until(`(document.querySelector(".trouble-mark").click(), true)`)
	c.shows(".leaflet-popup", markup, "hopeless")
	// The map is still panning, so the button is pressed by keyboard.
	c.until(`([...document.querySelectorAll(".leaflet-popup button")].at(-1).focus(), true)`)
	c.press(kb.Enter)
	c.shows(topDialog, "Cannot reach the lab in time")
	c.press(kb.Escape)
	c.resize(phone)
	c.until(`(scrollTo(0, 0), true)`)
	c.inspect("console-busy-phone")

	c.click("#day-after")
	c.choose("#steps", "Plan this day")
	c.shows("#attention", "Nothing to collect")
	c.inspect("console-empty-phone")
	c.resize(desk)
	c.inspect("console-empty")
}

func TestConsoleSaysWhenItIsOfflineAndCatchesUp(t *testing.T) {
	t.Parallel()
	c := openConsole(t, "LABROUTE_OSRM_URL="+osrmtest.Start(t).URL)
	c.planned(3, 2, rig.Requests("r", 3, 3)...)
	signal := newSignalProxy(t, c.server)
	dispatcher := c.token(`{"role": "dispatcher"}`)
	c.enter(signal.URL, dispatcher.Token)
	c.shows("#attention", "Nothing needs you")
	c.until(`document.querySelector(".route")`)
	c.lacks("#map", "Lines are not roads")

	signal.lose()
	c.shows("#outage", "No connection", "This is how things stood at")
	c.shows("#requests", "All 3")
	c.admin.Call("POST", deskDay+"/requests", api.Batch{Requests: []day.Request{hopeless}}).Is(http.StatusOK)
	c.click("#add-request")
	c.fill("site", "s1", "ready", "12:00")
	c.choose(topDialog, "Add request")
	c.shows(topDialog+" [role=alert]", "did not answer")
	c.accessible()

	signal.regain()
	c.shows("#attention", "hopeless")
	c.confirm("Add request", "is added")
	c.shows("#requests", "All 5")
	c.lacks("#outage", "No connection")

	c.admin.Call("DELETE", deskNetwork+"/tokens/"+dispatcher.ID, nil).Is(http.StatusOK)
	c.shows("main", "Sign in", "was revoked")
	c.until(`localStorage.length === 0`)
}

func TestConsoleFallsBackOnTheReportsMapAndDownloads(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	c.planned(5, 2, rig.Requests("r", 8, 5)...)
	target, err := url.Parse(c.server.url)
	rig.Must(t, err)
	mux := http.NewServeMux()
	mux.Handle("/", httputil.NewSingleHostReverseProxy(target))
	mux.HandleFunc("/console/config.json", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write([]byte(`{"leaflet": false}`))
	})
	plain := httptest.NewServer(mux)
	t.Cleanup(func() {
		plain.CloseClientConnections()
		_ = plain.Config.Close() // the page would only reconnect
	})
	c.enter(plain.URL, adminToken)
	c.until(`document.querySelector("#map img")?.naturalWidth > 0 && !window.L`)
	c.inspect("console-plain-map")

	downloads := t.TempDir()
	c.command("Page.setDownloadBehavior", map[string]any{"behavior": "allow", "downloadPath": downloads})
	c.choose(".toolbar", "Download")
	c.choose(".menu[open]", "CSV")
	rig.Eventually(t, "the plan as a file", func() bool {
		table, _ := os.ReadFile(filepath.Join(downloads, "plan-north-"+deskDate+".csv"))
		return strings.Contains(string(table), ",r7,assigned,")
	})
}

func TestConsoleKeepsTheNetworksClockAndNeverOverstatesAProof(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	c.visit(c.server.url + "/console/")
	got := evaluate[string](c.browser, `(async () => {
		const {state} = await import("/console/state.js");
		const {clockTime, momentOf} = await import("/console/clock.js");
		const {proofWords} = await import("/console/day/figures.js");
		const on = (timezone, date) => Object.assign(state, {date, network: {timezone}});
		const results = [];
		on("Europe/London", "2026-03-29");
		results.push(clockTime(480), clockTime(1410));
		on("Europe/London", "2026-10-25");
		results.push(clockTime(600));
		on("America/Santiago", "2026-09-06");
		results.push(clockTime(0), momentOf("2026-09-06T04:00:00Z"));
		on("Asia/Kathmandu", "2026-12-21");
		results.push(clockTime("2026-12-21T00:00:00Z"));
		for (const gap of [0.00001, 0.01201, null]) {
			const [sentence] = proofWords({status: "feasible", gap});
			results.push(sentence.match(/[\d.]+%/)?.[0] ?? "none");
		}
		return results.join(" ");
	})()`)
	// London skips an hour on the first date and repeats one on the second. Santiago skips midnight itself.
	if want := "09:00 00:30\u00a0+1 09:00 01:00 0 05:45 0.1% 1.3% none"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

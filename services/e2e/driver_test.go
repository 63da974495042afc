package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestADriverWorksThroughALiveDay(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 9)
	first := r.request("S-1041", "A", 15, day.Routine)
	first.DeliverBy = day.Minutes(r.now + 120)
	r.plan(first, r.request("S-1042", "A", 15, day.Urgent), r.request("S-1050", "C", 18, day.Urgent),
		r.request("S-1107", "D", 180, day.Routine), r.request("S-1113", "B", 300, day.Routine))
	r.visit(r.link())
	r.shows("#app", "North van", "Live", "Today")
	r.shows("#next", "Canal Street Surgery", "14 Canal Street", "Ring twice", "Urgent", "Leave the lab at",
		fmt.Sprintf("%02d:%02d–", int(r.now+15)/60, int(r.now+15)%60))
	r.until(`document.querySelector("#navigate").href.endsWith("destination=53.478,-2.236") &&
		!location.href.includes("token")`)
	rig.Eventually(t, "the tour to be seen", r.upToDate)
	r.inspect("driver-depart")

	r.tap("Departed", "Canal Street")
	r.shows("#actions", "Picked up", "Not ready")
	r.inspect("driver-undo")
	r.reported("departed S-1041 S-1042") // once its hold is over

	r.tap("Picked up", "Canal Street")
	r.shows("#next", "Mill Lane")
	r.click("#undo-tap")
	r.shows("#next", "Canal Street")

	r.plan(r.request("S-1200", "B", 10, day.Stat))
	r.shows("#changes", "New STAT pickup at Alder Wharf Clinic, before Mill Lane Practice")
	if r.upToDate() {
		t.Error("a change counts as seen before the driver has answered it")
	}
	r.inspect("driver-change")
	r.click("#got-it")
	rig.Eventually(t, "the change to be seen", r.upToDate)

	r.network.Sites[1].Notes = "Use the front desk today"
	r.admin.Call("PUT", networkPath, r.network).Is(http.StatusOK)
	r.shows("#changes", "New note for Canal Street Surgery")
	r.shows("#next", "Use the front desk today")
	r.admin.Call("DELETE", r.path()+"/requests/S-1050", nil).Is(http.StatusOK)
	r.shows("#changes", "Mill Lane Practice is off your tour", "New note")
	r.lacks("#rest", "Mill Lane")

	r.click("#tick-S-1041")
	r.tap("Picked up (1)", "Canal Street")
	r.shows("#next", "Collect 1")
	r.click("#more")
	r.inspect("driver-menu")
	r.click("#ready-60")
	r.shows("#next", "Alder Wharf", "STAT")
	r.inspect("driver-stat")
	r.tap("Picked up", "Alder Wharf")
	r.shows("#next", "Central lab", "Hand over 2")
	r.inspect("driver-lab")
	r.tap("Delivered", "Central lab")
	r.hideAndShow()
	r.reported("departed S-1041 S-1042", "picked_up S-1042", "not_ready S-1041", "picked_up S-1200",
		"delivered S-1042 S-1200")
	if e := r.events()[2]; e.Ready.Sub(e.At).Round(time.Minute) != time.Hour {
		t.Errorf("ready in an hour was sent as %+v", e)
	}
	r.shows("#next", "Canal Street", "Leave the lab at")
	r.shows("#rest", "Done · 1 trip")

	r.click("#more")
	r.click("#breakdown")
	r.tap("Back on the road", "Broken down")
	r.hideAndShow()
	rig.Eventually(t, "a breakdown and its end", func() bool {
		e := r.events()
		return len(e) == 7 && e[5].Type == "breakdown" && e[6].Type == "resumed"
	})
}

func TestADriverCarriesOnWithNoSignal(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 9)
	r.plan(
		r.request("a", "A", 0, day.Routine),
		r.request("b", "B", 0, day.Routine),
		r.request("c", "C", 0, day.Routine),
		r.request("d", "D", 200, day.Routine),
	)
	// The phone's clock is three hours slow.
	r.beforeEachPage(`{ const real = Date.now; Date.now = () => real() - 3 * 3600e3 }`)
	began := time.Now()
	r.visit(r.link())
	r.shows("#next", "Canal Street")
	r.until(`navigator.serviceWorker.controller && localStorage.getItem("labroute.driver.1/skew")`)

	r.signal.lose()
	r.shows("#freshness", "Offline", "ago")
	r.tap("Departed", "Canal Street")
	r.tap("Picked up", "Canal Street")
	r.visit(r.signal.URL + "/driver/") // closed within the hold, and opened from the home screen
	r.shows("#next", "Alder Wharf")
	r.shows("#notices", "No signal. 2 taps saved")
	r.inspect("driver-offline")
	r.click("#actions:not(.settling) #not-ready")
	r.tap("Picked up", "Mill Lane")
	r.tap("Delivered", "Central lab")
	r.shows("#next", "Birch Park", "Leave the lab at")
	r.hideAndShow()

	// The phone misses two versions, and the answer to its first tap.
	r.admin.Call("DELETE", r.path()+"/requests/d", nil).Is(http.StatusOK)
	r.plan(r.request("e", "C", 300, day.Routine))
	r.plan(r.request("f", "A", 400, day.Stat))
	r.signal.dropAnswers.Store(true)
	regained := time.Now()
	r.signal.regain()
	r.hideAndShow()
	r.shows("#changes", "New STAT pickup at Canal Street", "New pickup at Mill Lane",
		"Birch Park Hospice is off your tour")
	r.reported("departed a")
	r.signal.dropAnswers.Store(false)
	r.hideAndShow()
	r.reported("departed a", "picked_up a", "not_ready b", "picked_up c", "delivered a c")
	for _, e := range r.events() {
		if e.At.Before(began.Add(-6*time.Second)) || e.At.After(regained) {
			t.Errorf("%s is dated %s, and was tapped between %s and %s", e.Type, e.At, began, regained)
		}
	}
	r.lacks("#notices", "No signal")
	r.shows("#freshness", "Live")

	// It also comes back with no help, and a page in the background sees nothing.
	r.click("#got-it")
	r.background(true)
	r.signal.lose()
	r.shows("#freshness", "Offline")
	r.network.Drivers[0].Name = "South van" // a change that needs no answer
	r.admin.Call("PUT", networkPath, r.network).Is(http.StatusOK)
	r.signal.regain()
	r.shows("#name", "South van")
	if r.upToDate() {
		t.Error("a tour that came in the background counts as seen")
	}
	r.background(false)
	rig.Eventually(t, "the tour to be seen", r.upToDate)
}

func TestTheDriverAppWithNoLinkNoWorkAndOddNames(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 9)
	r.visit(r.signal.URL + "/driver/")
	r.shows("#welcome", "QR code")
	r.inspect("driver-welcome")
	r.press("\tnonsense\r")
	r.shows("#link-fault", "not a whole")
	r.visit(strings.Replace(r.link(), "token=", "token=wrong", 1))
	r.shows("#notices", "Your link no longer works")
	r.inspect("driver-refused")
	r.click("#relink")
	r.press("\t" + r.link() + "\r")
	r.shows("#next", "No tour yet")
	r.admin.Call("POST", r.path()+"/plan", nil).Is(http.StatusAccepted)
	r.shows("#next", "No stops for you")
	r.inspect("driver-none")

	const markup = `<script>window.ran = 1</script><img src=x onerror="window.ran = 1">`
	r.network.Sites[1] = day.Site{ID: "A", Name: markup, Address: markup, Notes: strings.Repeat("W", 200)}
	r.network.Drivers[0].Name = markup
	r.admin.Call("PUT", networkPath, r.network).Is(http.StatusOK)
	r.plan(r.request(`"><b>__proto__`, "A", 0, day.Stat))
	r.shows("#changes", "You now have 1 stop, with a STAT pickup")
	r.shows("#next h2", markup)
	r.shows("#rest", markup)
	r.until(`!window.ran && !document.querySelector("#app img, #app script")`)
	r.resize(screen{320, 568, true})
	r.inspect("driver-small")

	// By keyboard alone. The focus stays on the main button as it changes.
	r.resize(desk)
	for tabs := 0; evaluate[string](r.browser, "document.activeElement.id") != "go"; tabs++ {
		r.press(kb.Tab)
		if tabs > 20 {
			t.Fatal("Tab does not reach the main button")
		}
	}
	for _, text := range []string{"Departed", "Picked up", "Delivered"} {
		r.shows(mainButton+":focus", text)
		r.press(kb.Enter)
	}
	r.shows("#next", "All delivered")
	r.visit("about:blank") // closing the page sends what it can, and the rest goes when it opens
	r.visit(r.signal.URL + "/driver/")
	r.reported(`departed "><b>__proto__`, `picked_up "><b>__proto__`, `delivered "><b>__proto__`)

	r.click("#more")
	r.click("#sign-out")
	r.click("#really-sign-out")
	r.shows("#welcome", "QR code")
	r.until(`!JSON.stringify(localStorage).includes(` + jsString(r.token) + `)`)
}

// The server behind the phone's address is replaced by an empty one.
func TestARefusedTapIsShownAndALostTourIsDropped(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 9)
	r.plan(r.request("a", "A", 0, day.Routine))
	r.visit(r.link())
	r.shows("#freshness", "Live")
	r.shows("#next", "Canal Street")
	r.signal.lose()
	r.tap("Departed", "Canal Street")
	r.click("#more")
	r.click("#breakdown")

	empty := serve(t, []string{"LABROUTE_ADMIN_TOKEN=" + adminToken}, "--data", t.TempDir())
	r.admin = empty.as(adminToken)
	r.admin.Call("PUT", networkPath, r.network).Is(http.StatusOK)
	r.signal.pointAt(t, empty)
	r.signal.regain()
	r.hideAndShow()
	r.shows("#notices", "Your link no longer works", "2 taps saved")
	r.issueToken()
	r.visit(r.link())
	r.shows("#notices", "“Departed for Canal Street Surgery” was not recorded", `no request "a"`)
	r.reported("breakdown")
	r.shows("#next", "No tour yet")
	r.click("#notices button")
	r.lacks("#notices", "not recorded")
}

func TestADriversDayRunsPastMidnight(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 0)
	today, err := time.Parse(time.DateOnly, r.date)
	rig.Must(t, err)
	r.plan(r.request("morning", "B", 600, day.Routine))
	r.date = today.AddDate(0, 0, 1).Format(time.DateOnly)
	r.plan(r.request("tomorrow", "C", 600, day.Routine))
	r.visit(r.link())
	r.shows("#next", "Alder Wharf")
	r.click("#day-after")
	r.shows("#next", "Mill Lane")
	if buttons := r.text("#actions"); buttons != "" {
		t.Errorf("tomorrow offers %q", buttons)
	}

	r.date = today.AddDate(0, 0, -1).Format(time.DateOnly)
	r.plan(r.request("night", "A", 24*60+20, day.Routine))
	r.visit(r.link())
	r.shows("#days", "Last night", "Today")
	r.tap("Departed", "Canal Street")
	r.hideAndShow()
	r.reported("departed night")
}

func TestADriverWithThreeHundredRequestsOnASimulatedDay(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 9)
	r.date = "2999-01-07"
	r.network = rig.Network(40, 0)
	r.network.Drivers = []day.Driver{{ID: oddDriverID}}
	r.admin.Call("PUT", networkPath, r.network).Is(http.StatusOK)
	r.plan(rig.Requests("r", 300, 40)...)
	r.visit(r.link() + "&date=" + r.date)
	r.shows("#days", "7 Jan")
	r.until(
		`[...document.querySelectorAll("#rest small")].reduce((sum, e) => sum + parseInt(e.textContent), 0) === 300`,
	)
	r.click("#rest summary")
	r.shows("#rest .folded", "Navigate")
	r.accessible()
	r.screenshot("driver-long")

	r.admin.Call("POST", r.driverPath()+"/events", `{"id": "e", "type": "departed", "at": "09:30"}`).Is(http.StatusOK)
	r.shows("#notices", "its clock is at 09:30")
	r.shows("#actions", "Picked up")
	r.resize(desk)
	r.accessible()
	r.screenshot("driver-desk")
}

package e2e

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

func minutes(from, until float64) [2]day.Time {
	return [2]day.Time{day.Minutes(from), day.Minutes(until)}
}

func TestConsoleShowsLabsBreaksAndCosts(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	n := rig.Network(6, 2)
	n.Sites[2].Name = "South lab"
	n.Sites[3].Name = "Garage"
	n.DrivingPrice = 0.5
	n.Labs = append(n.Labs, day.Lab{ID: "south", Site: "s1"})
	n.Sites[1].Hours = day.ListOf(minutes(360, 420))
	n.Sites[1].Lockbox = true
	n.Sites[4].Hours = day.ListOf(minutes(360, 420))
	n.Drivers[0] = day.Driver{
		ID:               "d0",
		Start:            "s2",
		End:              "s2",
		FixedCostMinutes: 120,
		Break:            day.Break{Minutes: 30, Window: minutes(660, 780)},
	}
	n.Drivers[1].Break = day.Break{Minutes: 30, Window: minutes(720, 750)}
	c.admin.Call("PUT", deskNetwork, n).Is(http.StatusOK)
	c.admin.Call("POST", deskDay+"/requests", api.Batch{Requests: []day.Request{
		{ID: "a", Site: "s0", Ready: day.Minutes(540), Driver: "d0", Labs: day.ListOf("south")},
		{ID: "b", Site: "s4", Ready: day.Minutes(840), Driver: "d0", Labs: day.ListOf("main")},
		{ID: "rush", Site: "s5", Ready: day.Minutes(730), Due: day.Minutes(731), Driver: "d1"},
		{ID: "shut", Site: "s3", Ready: day.Minutes(600)},
		{ID: "cold", Site: "s4", Ready: day.Minutes(600), Needs: day.ListOf("frozen")},
	}}).Is(http.StatusOK)
	c.admin.FinalPlan(deskDay, c.admin.Call("POST", deskDay+"/plan", nil).Is(http.StatusAccepted).Revision())
	c.enter(c.server.url, adminToken)

	c.shows("#costs", "waiting + 120 for drivers + ", "driving")
	// How much is proven depends on the machine's speed, so both wordings are asked for.
	c.until(`await (async () => {
		const {proofWords} = await import("/console/day/figures.js");
		const {state} = await import("/console/state.js");
		const proofs = [{status: "optimal"}, {status: "feasible", gap: 0.02}];
		const words = proofs.flatMap(proof => proofWords({...state.day.plan, ...proof}));
		return /at less cost.*cut the total cost by more than 2%/.test(words);
	})()`)
	c.shows("#attention", "No break", "no room for their break of 30 min")
	c.until(`document.querySelector("[data-driver=d0] .rest").title.endsWith("at South lab") &&
		document.querySelector("[data-driver=d0] .homeward")`)
	c.until(`document.querySelectorAll(".lab-mark").length === 2 && document.querySelector(".route.home")`)
	got := evaluate[string](c.browser, `(async () => {
		const {tripLines} = await import("/console/day/maplayers.js");
		const latitudes = line => line.getLatLngs().map(point => point.lat.toFixed(3)).join(" ");
		return tripLines("d0", new Map()).map(latitudes).join("; ");
	})()`)
	// The first trip is Garage, s0, South lab. The second goes on by s4 to Lab. Then the driver goes home.
	if got != "53.494 53.420 53.457; 53.457 53.485 53.460; 53.460 53.494" {
		t.Errorf("the lines run through %s", got)
	}
	c.inspect("console-labs")
	c.choose("#charts", "d0")
	c.shows(topDialog, "Leaves Garage", "Lockbox", "Delivers to South lab", "Break until", "Ends at Garage")
	c.screenshot("console-labs-driver")
	c.press(kb.Escape)
	for id, reason := range map[string]string{"shut": "The site would be closed", "cold": "No suitable vehicle"} {
		c.choose("#requests tbody", id)
		c.shows(topDialog, reason)
		c.press(kb.Escape)
	}

	c.beforeEachPage("window.print = () => {}")
	c.visit(evaluate[string](c.browser, `document.querySelector("a[href^=sheets]").href`))
	c.shows(".sheet", "Leave Garage", "reach South lab", "Break of 30 min", "End of tour")
	c.screenshot("console-labs-sheets")
	c.enter(c.server.url, adminToken)

	for _, event := range []string{
		`{"id": "1", "type": "picked_up", "requests": ["a"], "at": "09:00"}`,
		`{"id": "2", "type": "delivered", "lab": "south", "at": "09:20"}`,
		`{"id": "3", "type": "break", "at": "11:10"}`,
	} {
		c.admin.Call("POST", deskDay+"/drivers/d0/events", event).Is(http.StatusOK)
	}
	c.until(`document.querySelector("[data-driver=d0] .rest")?.title === "Break 11:10–11:40, as reported"`)
	c.choose("#requests tbody tr[data-key=a]", "a")
	c.shows(topDialog, "Delivered by d0 to South lab")
	c.press(kb.Escape)

	c.resize(phone)
	c.choose("main", "Add request")
	c.choose(topDialog, "Windows")
	c.fill("id", "late", "site", "s0", "ready", "15:00", "windows", "15:30-16, 5pm to 6pm", "size", "2")
	c.click(topDialog + " [name=labs][value=south]")
	c.shows("#what-if", "would pick it up at 15:30")
	c.inspect("console-labs-request-phone")
	c.confirm("Add request", "is added")
	c.admin.Call("GET", deskDay+"/requests/late", nil).
		Is(http.StatusOK, `"labs":["south"],"size":2,"windows":[["15:30","16:00"],["17:00","18:00"]]`)
}

func TestConsoleEditsLabsVehiclesAndHours(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	n := rig.Network(3, 1)
	n.Drivers[0].Lab = "main" // which a form does not show while there is one lab
	schedule := `{"standing_orders": [{"id": "o", "site": "s0", "ready": "09:00", "labs": ["main"]}]}`
	rig.Must(t, json.Unmarshal([]byte(schedule), &n.Schedule))
	c.admin.Call("PUT", deskNetwork, n).Is(http.StatusOK)
	holds := func(texts ...string) {
		t.Helper()
		c.admin.Call("GET", deskNetwork, nil).Is(http.StatusOK, texts...)
	}
	c.enter(c.server.url, adminToken)
	c.choose("#bar", "Network")

	c.choose("table", "s0")
	c.fill("hours", "9-5")
	c.choose(topDialog, "Save")
	c.shows(topDialog, "ends before it starts") // in a fold that has opened for it
	c.fill("hours", "8-12:30, 1330-17")
	c.click(topDialog + " [name=lockbox]")
	c.confirm("Save", "s0 is saved")
	holds(`"hours":[["08:00","12:30"],["13:30","17:00"]],"lockbox":true`)

	c.choose("main", "Drivers")
	c.choose("table", "d0")
	c.choose(topDialog, "Start and end")
	c.fill("start", "7", "start_site", "s2", "abilities", "frozen, dry ice", "capacity", "4")
	c.fill("fixed_cost_minutes", "90", "minutes", "45", "window", "12-12:30")
	c.choose(topDialog, "Save")
	c.until(`document.activeElement.name === "window" && document.activeElement.ariaInvalid === "true"`)
	c.fill("window", "5-6")
	c.confirm("Save", "is outside their hours")
	c.shows("table", "45 min within 05:00–06:00")
	c.choose("table", "d0")
	c.fill("window", "12-14")
	c.inspect("console-labs-driver-form")
	c.confirm("Save", "d0 is saved")
	c.shows("table", "45 min within 12:00–14:00")
	c.screenshot("console-labs-drivers")
	c.choose("table", "d0")
	c.fill("name", "Van")
	c.confirm("Save", "Van is saved")
	holds(`"lab":"main","start":"s2","fixed_cost_minutes":90,"abilities":["frozen","dry ice"],"capacity":4,` +
		`"break":{"minutes":45,"window":["12:00","14:00"]}`)

	c.choose("main", "Standing orders")
	c.choose("table", "s0")
	c.choose(topDialog, "Windows")
	c.click(topDialog + ` [name=needs][value="dry ice"]`)
	c.click(topDialog + " [name=no_lockbox]")
	c.confirm("Save", "09:00 is saved")
	holds(`"labs":["main"],"needs":["dry ice"],"no_lockbox":true`)

	c.choose("main", "Labs")
	c.choose("main", "Add a lab")
	c.fill("site", "s1", "opens", "9")
	c.confirm("Save", "s1 is saved")
	c.choose("main", "Settings")
	c.choose("main", "Edit")
	c.fill("driving_price", "0,5", "waiting_price", "0")
	c.confirm("Save", "settings are saved")
	holds(`{"id":"s1","site":"s1","opens":"09:00"}`, `"driving_price":0.5,"waiting_price":0`)

	c.choose("main", "Labs")
	c.choose("table", "Lab")
	c.choose(topDialog, "Remove")
	c.choose(topDialog, "Remove")
	c.shows(topDialog, "This is the home lab of Van")
}

package e2e

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestConsoleTakesAnEmptyServerToAPlan(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	c.visit(c.server.url + "/console/#date=" + deskDate)
	c.until(`document.activeElement.name === "token"`)
	c.press("wrong" + kb.Enter)
	c.shows("[role=alert]", "token")
	c.inspect("console-sign-in")
	c.until(`(document.activeElement.value = "", true)`)
	c.press(adminToken + kb.Enter)
	c.shows("h1", "Welcome")
	c.inspect("console-welcome")

	c.choose("main", "Upload sites")
	c.fill("network", "north", "timezone", "Europe/London")
	c.attach(`Name;X;Y;Who
Lab;-2,22;53,46;
Oak;-2,23;53,47;Side door
Elm;-2,25;53,45;
Ash;-2,20;53,44;
Fir;-2,21;53,48;
`)
	c.choose(topDialog, "if the first site is at 53")
	c.shows(topDialog, "Which of these sites is the lab?")
	c.inspect("console-upload")
	c.choose(topDialog, "Use this")
	c.shows("#verdict", "Ready to import 5 sites")
	c.fill("notes", "#4")
	c.lacks(topDialog, "Not read: Who")
	c.admin.Call("GET", deskNetwork, nil).Is(http.StatusNotFound)
	c.confirm("Import", "sites are imported")

	c.choose("#steps", "Upload drivers")
	c.attach("name,start,end\nVan 1,07:00,19:00\n")
	c.confirm("Import", "drivers are imported")
	c.choose("#steps", "Upload requests")
	c.attach("site,ready\nOak,9:00\nYew,9:30\n")
	c.shows(topDialog, "Nothing was imported", "Row 3")
	c.attach("site,ready\nOak,9:00\nElm,9:30\n")
	c.shows("#verdict", "2 new")
	c.confirm("Import", "requests are imported")
	c.shows("#steps", "2 requests")
	c.inspect("console-steps")
	c.choose("#steps", "Plan this day")
	c.shows("#figures", "2 of 2")
	c.admin.Call("GET", deskNetwork, nil).Is(http.StatusOK, `"Europe/London"`, `"notes":"Side door"`, `"site":"Lab"`)

	c.choose("#bar", "north")
	c.choose("#bar", "New network")
	c.choose("main", "Start by hand")
	c.fill("network", "north", "name", "Lab", "lat", "51,5", "lon", "0.1")
	c.choose(topDialog, "Create")
	c.shows(topDialog, "a network of this name already")
	c.fill("network", "south/east")
	c.choose(topDialog, "Create")
	c.shows("main", "Sites 1", "51.5000")
}

func TestConsoleEditsKeepWhatTheyDoNotTouch(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	network := rig.Network(2, 1)
	network.Travel = &day.Travel{Minutes: day.Matrix{{0, 1, 2}, {3, 0, 4}, {5, 6, 0}}}
	network.Weights = map[day.Priority]int{day.Stat: 20}
	store := func() { c.admin.Call("PUT", deskNetwork, network).Is(http.StatusOK) }
	holds := func(texts ...string) {
		t.Helper()
		c.admin.Call("GET", deskNetwork, nil).Is(http.StatusOK, texts...)
	}
	store()
	c.enter(c.server.url, adminToken)
	c.choose("#bar", "Network")

	// A colleague edits while the form is open: first the same field, and then others.
	c.choose("table", "s1")
	c.fill("name", "Mine")
	network.Sites[2].Name = "Theirs"
	store()
	c.choose(topDialog, "Save")
	c.shows(topDialog, "Someone else changed “name”")
	c.press(kb.Escape)
	c.choose("table", "Theirs")
	c.fill("name", markup, "lat", "95")
	c.choose(topDialog, "Save")
	c.until(`document.activeElement.name === "lat" && document.activeElement.ariaInvalid === "true"`)
	c.fill("lat", "53.5")
	network.Sites[2].Notes = "Ring twice"
	network.Drivers[0].Name = "Van 1"
	store()
	c.confirm("Save", "is saved")
	c.shows("table", markup)
	holds(`"lat":53.5`, "Ring twice", "Van 1", `"stat":20`, `[[0,1,2],[3,0,4],[5,6,0]]`)
	c.inspect("console-sites")

	c.choose("table", "s0")
	c.choose(topDialog, "Remove")
	c.confirm("Remove", "is removed")
	holds(`[[0,2],[5,0]]`)

	c.choose("main", "Drivers")
	c.choose("main", "Add a driver")
	c.fill("name", "Van 2", "start", "8", "end", "1630", "start1", "9:00", "end1", "12:00", "days_off", "2040-12-24")
	c.click(topDialog + " [name=days0][value=sun]")
	c.click(topDialog + " [name=days1][value=sat]")
	c.inspect("console-driver-form")
	c.confirm("Save", "Van 2 is saved")
	c.shows("table", "Mon–Fri, 08:00–16:30", "Sat, 09:00–12:00", "2040-12-24")

	c.choose("main", "Standing orders")
	c.choose("main", "Add a standing order")
	c.fill("site", "s1", "ready", "14:00")
	c.click(topDialog + " [name=weekdays][value=sun]")
	c.confirm("Save", "14:00 is saved")
	c.choose("table", "<script>")
	c.click(topDialog + " [value=urgent]")
	c.confirm("Save", "is saved")
	c.shows("table", "Urgent", "Mon–Fri Sat")

	c.choose("main", "Labs")
	c.choose("table", "Lab")
	c.fill("closes", "20:00")
	c.confirm("Save", "Lab is saved")
	holds(`"closes":"20:00"`, `"id":"s1-1400"`, `"driver":"Van 2"`, `[[0,2],[5,0]]`, `"stat":20`)
	c.resize(phone)
	c.choose("main", "Drivers")
	c.shows("table", "Van 2")
	c.inspect("console-drivers-phone")
}

func TestConsoleHandsOutAndRevokesAccess(t *testing.T) {
	t.Parallel()
	c := openConsole(t)
	network := rig.Network(1, 1)
	network.Drivers[0].ID = "a&b #1"
	c.admin.Call("PUT", deskNetwork, network).Is(http.StatusOK)
	c.enter(c.server.url, adminToken)
	secret := func() string {
		c.until(`document.querySelector("#secret")`)
		return evaluate[string](c.browser, `document.querySelector("#secret").value`)
	}
	c.choose("#bar", "Access")
	c.choose("#phones", "Link and QR")
	c.choose(topDialog, "Make link")
	escaped, ok := strings.CutPrefix(secret(), c.server.url+"/driver/#network=north&driver=a%26b%20%231&token=")
	token, err := url.PathUnescape(escaped)
	if !ok || err != nil {
		t.Fatalf("the link is %s", escaped)
	}
	c.until(`document.querySelector(".qr path")`)
	c.inspect("console-qr")
	c.server.as(token).Call("GET", "/v1/whoami", nil).Is(http.StatusOK, `"role":"driver"`, `"expires_at":"`)
	c.press(kb.Escape)

	c.choose("#tokens", "New token")
	c.fill("name", "Night desk")
	c.choose(topDialog, "Make token")
	link := secret()
	c.press(kb.Escape)
	c.shows("#tokens", "Night desk")
	c.inspect("console-access")

	c.visit(c.server.url + "/console/#token=" + token)
	c.shows("[role=alert]", "a driver’s token")
	c.visit(link)
	c.shows("#bar", "Night desk")
	c.choose("#bar", "Access")
	c.choose("#tokens", "Revoke")
	c.confirm("Revoke", "is revoked")
	c.server.as(token).Call("GET", "/v1/whoami", nil).Is(http.StatusUnauthorized)
	c.lacks("#tokens", "New token")
	c.choose("#bar", "Sign out")
	c.shows("h1", "Sign in")
}

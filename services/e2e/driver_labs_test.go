package e2e

import (
	"net/http"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

// between is a span of time, in minutes from now.
func (r *driverApp) between(from, until float64) [2]day.Time {
	return [2]day.Time{day.Minutes(r.now + from), day.Minutes(r.now + until)}
}

func TestADriverHasTwoLabsAndABreak(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 9)
	n := r.network
	n.Sites[3].Name = "South lab"
	n.Sites[4].Name = "Garage"
	n.Sites[4].Address = "3 Depot Road"
	n.Sites[1].Hours = day.ListOf(r.between(240, 300))
	n.Sites[1].Lockbox = true
	n.Labs = append(n.Labs, day.Lab{ID: "south", Site: "C"})
	van := &n.Drivers[0]
	van.Start = "D"
	van.End = "D"
	van.Abilities = day.ListOf("frozen")
	van.Available = r.between(0, 600)
	van.Break = day.Break{Minutes: 30, Window: r.between(90, 150)}
	r.admin.Call("PUT", networkPath, n).Is(http.StatusOK)
	cold := r.request("S-1", "A", 30, day.Routine)
	late := r.request("S-2", "B", 180, day.Routine)
	cold.Needs = day.ListOf("frozen")
	cold.Size = 3
	cold.Labs = day.ListOf("main")
	late.Windows = day.ListOf(r.between(180, 200), r.between(230, 250))
	r.plan(cold, late)

	r.visit(r.link())
	r.shows("#next", "Leave Garage at", "collect from the lockbox", "frozen", "size 3", "This trip goes to Central lab")
	r.shows("#rest", "Your tour starts here", "Break", "South lab", "Your tour ends here")
	r.click("#trip-2-lab")
	r.until(`document.querySelector("#trip-2-lab-navigate").href.includes("Mill%20Lane")`)
	r.inspect("driver-labs-list")

	r.tap("Departed", "Canal Street")
	r.inspect("driver-labs-lockbox")
	cold.Labs = day.ListOf("south")
	cold.Needs = day.ListOf[string]()
	r.plan(cold)
	r.shows("#changes", "This trip now goes to South lab, not Central lab", "now needs nothing special")
	r.tap("Picked up", "Canal Street")
	r.tap("Delivered", "South lab")
	r.hideAndShow()
	r.reported("departed S-1", "picked_up S-1", "delivered S-1")
	if lab := r.events()[2].Lab; lab != "south" {
		t.Errorf("delivered to %q", lab)
	}

	r.signal.lose()
	r.shows("#break", "At South lab")
	r.inspect("driver-labs-break")
	r.click("#start-break")
	r.shows("#break", "On your break until")
	r.click("#undo-tap")
	r.click("#start-break")
	r.tap("Departed", "Alder Wharf")
	r.lacks("#app", "On your break")
	r.tap("Picked up", "Alder Wharf")
	r.shows("#next h2", "South lab")
	r.click("#more")
	r.shows("#lab-0", "At Central lab instead, delivering 1")
	r.click("#lab-0")
	r.shows("#next", "your tour ends at", "Garage", "Navigate")
	r.shows("#rest", "Break started at")
	r.screenshot("driver-labs-end")
	r.signal.regain()
	r.hideAndShow()
	r.reported("departed S-1", "picked_up S-1", "delivered S-1", "break", "departed S-2", "picked_up S-2",
		"delivered S-2")
	if lab := r.events()[6].Lab; lab != "main" {
		t.Errorf("delivered instead to %q", lab)
	}
}

func TestADriverHearsThatTheBreakIsGivenUp(t *testing.T) {
	t.Parallel()
	r := newDriverApp(t, 9)
	r.network.Drivers[0].Break = day.Break{Minutes: 30, Window: r.between(15, 55)}
	r.admin.Call("PUT", networkPath, r.network).Is(http.StatusOK)
	prompt := func(id, site string, in float64) day.Request {
		return day.Request{ID: id, Site: site, Ready: day.Minutes(r.now + in), Due: day.Minutes(r.now + in + 2)}
	}
	// The break fits only at the first stop: by way of the lab it would end at 57.
	r.plan(prompt("S-1", "A", 15), prompt("S-2", "B", 60))
	r.visit(r.link())
	r.until(`/Canal Street.*Break.*Alder Wharf/s.test(document.querySelector("#this-trip")?.innerText)`)
	r.tap("Departed", "Canal Street")
	r.shows("#go", "Picked up")
	r.lacks("#app", "Start break")
	r.tap("Picked up", "Canal Street")
	r.shows("#break", "At Canal Street Surgery", "Start break")
	r.plan(prompt("S-3", "C", 35))
	r.shows("#changes", "The plan no longer has room for your break")
	r.shows("#rest", "no room for your 30 min break")
	r.lacks("#rest", "min late")
}

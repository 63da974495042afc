package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

const (
	// The date is far off, so that the day's clock is that of its events.
	deskDate    = "2040-06-04"
	deskNetwork = "/v1/networks/north"
	deskDay     = deskNetwork + "/days/" + deskDate
	markup      = `<script>alert(1)</script><img src=x>`
	topDialog   = "dialog[open]:last-of-type"
)

// console is a browser at a dispatcher's desk, with the server behind it.
type console struct {
	*browser
	server service
	admin  rig.Caller
}

func openConsole(t *testing.T, settings ...string) console {
	t.Helper()
	server := serve(t, append(settings, "LABROUTE_ADMIN_TOKEN="+adminToken), "--data", t.TempDir())
	return console{openBrowser(t, desk), server, server.as(adminToken)}
}

// planned stores a network whose first clinic and first driver have markup for names, and has a day planned.
func (c console) planned(clinics, drivers int, requests ...day.Request) {
	c.t.Helper()
	network := rig.Network(clinics, drivers)
	network.Sites[1].Name = markup
	network.Drivers[0].Name = markup
	c.admin.Call("PUT", deskNetwork, network).Is(http.StatusOK)
	if len(requests) > 0 {
		c.admin.Call("POST", deskDay+"/requests", api.Batch{Requests: requests}).Is(http.StatusOK)
	}
	c.admin.FinalPlan(deskDay, c.admin.Call("POST", deskDay+"/plan", nil).Is(http.StatusAccepted).Revision())
}

func (c console) token(body string) (made struct{ ID, Token string }) {
	c.t.Helper()
	c.admin.Call("POST", deskNetwork+"/tokens", body).Into(&made)
	return made
}

// enter opens the console with a token, and waits until it is connected.
func (c console) enter(server, token string) {
	c.t.Helper()
	c.visit(server + "/console/#token=" + token + "&network=north&date=" + deskDate)
	c.shows("#connection", "Live")
}

// choose clicks the first control, within a selector, whose text starts with the given text.
func (c console) choose(within, text string) {
	c.t.Helper()
	c.until(fmt.Sprintf(`(() => {
		window.chosen = [...document.querySelectorAll(%s)]
			.find(e => e.checkVisibility() && !e.disabled && e.innerText.trim().startsWith(%s));
		return chosen;
	})()`, jsString(within+" :is(button, a, summary, label)"), jsString(text)))
	c.until(`(() => {
		chosen.scrollIntoView({block: "center"});
		const box = chosen.getBoundingClientRect();
		window.spot = [box.x + box.width / 2, box.y + box.height / 2];
		return chosen.contains(document.elementFromPoint(...spot));
	})()`)
	at := evaluate[[]float64](c.browser, "spot")
	c.do(chromedp.MouseClickXY(at[0], at[1]))
}

// fill sets the top dialog's fields, given as pairs of name and value.
func (c console) fill(pairs ...string) {
	c.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		selector := topDialog + " [name=" + pairs[i] + "]"
		c.until(fmt.Sprintf(`(field => {
			if (!field) return false;
			field.value = %s;
			field.dispatchEvent(new Event("input", {bubbles: true}));
			field.dispatchEvent(new Event("change", {bubbles: true}));
			return true;
		})(document.querySelector(%s))`, jsString(pairs[i+1]), jsString(selector)))
	}
}

// confirm presses a button of the top dialog, and waits for a toast.
func (c console) confirm(label, said string) {
	c.t.Helper()
	c.choose(topDialog, label)
	c.shows(".toast", said)
}

// attach chooses a file with this text in the upload dialog.
func (c console) attach(text string) {
	c.t.Helper()
	file := filepath.Join(c.t.TempDir(), "table.csv")
	rig.Must(c.t, os.WriteFile(file, []byte(text), 0o600))
	c.do(chromedp.SetUploadFiles("#file", []string{file}))
}

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/labroute/labroute/services/internal/rig"
)

const (
	tutorialPage     = root + "/docs/lab/tutorial.md"
	tutorialExamples = root + "/docs/examples/tutorial"
	// tutorialAddress is where the page's server listens. The test's server takes a free port instead.
	tutorialAddress = "http://127.0.0.1:8080"
)

// TestTutorial follows docs/lab/tutorial.md. It takes the commands and their
// output from the page. The steps in the browser are written out below, and each
// control that they use must be named on the page.
//
// With LABROUTE_SCREENSHOTS set, it writes the page's pictures to that folder.
func TestTutorial(t *testing.T) {
	t.Parallel()
	tut := openTutorial(t)
	tut.checkShownTable()

	commands := tut.blocks("sh")
	outputs := tut.blocks("text")
	if len(commands) != 3 || len(outputs) != 3 {
		t.Fatalf("the page has %d commands and %d outputs, and this test knows 3 of each", len(commands), len(outputs))
	}
	firstPlan := tut.run(commands[0]).exits(0)
	tut.checkOutput(firstPlan.stdout.String(), outputs[0])

	mistake := tut.run(commands[1]).exits(2)
	tut.checkOutput(mistake.stderr.String(), outputs[1])

	server := tut.run(commands[2])
	address := server.await(`Listening on (\S+)\n`)
	tut.checkOutput(strings.ReplaceAll(server.stdout.String(), address, tutorialAddress), outputs[2])

	laptop := screen{width: 1280, height: 760}
	tut.console = console{browser: tut.openWindow(laptop)}
	tut.signIn(address, server.await(`Admin token: (\S+)\n`))
	tut.uploadSitesAndDrivers()
	tut.planTomorrow()
	app := tut.openAshasTour()
	tut.addLateStatRequest(app)
}

// tutorial is a reader's way through the page.
type tutorial struct {
	t    *testing.T
	page string
	// folder is the reader's copy of the example files.
	folder string
	// zone is the time zone of the reader's computer and phone.
	zone    string
	console console
}

func openTutorial(t *testing.T) *tutorial {
	t.Helper()
	page, err := os.ReadFile(tutorialPage)
	rig.Must(t, err)
	folder := t.TempDir()
	rig.Must(t, os.CopyFS(folder, os.DirFS(tutorialExamples)))

	// "Tomorrow" must not change its meaning during the test, so it is never late evening for the reader.
	zone := "Europe/London"
	if time.Now().UTC().Hour() >= 21 {
		zone = "America/New_York"
	}
	return &tutorial{t: t, page: string(page), folder: folder, zone: zone}
}

// blocks returns the page's code blocks in one language, in order.
func (tut *tutorial) blocks(language string) []string {
	var blocks []string
	fenced := regexp.MustCompile("(?s)```" + language + "\n(.*?)```")
	for _, match := range fenced.FindAllStringSubmatch(tut.page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func (tut *tutorial) checkShownTable() {
	tut.t.Helper()
	requests, err := os.ReadFile(filepath.Join(tut.folder, "requests.csv"))
	rig.Must(tut.t, err)
	if shown := tut.blocks("csv")[0]; !strings.HasPrefix(string(requests), shown) {
		tut.t.Errorf("requests.csv does not begin as the page says:\n%s", shown)
	}
}

// run starts a command in a shell, in the reader's folder and with labroute on the path.
func (tut *tutorial) run(command string) *process {
	tut.t.Helper()
	program, err := filepath.Abs(binary)
	rig.Must(tut.t, err)
	programs := tut.t.TempDir()
	rig.Must(tut.t, os.Symlink(program, filepath.Join(programs, "labroute")))
	settings := []string{
		"PATH=" + programs + string(os.PathListSeparator) + os.Getenv("PATH"),
		"LABROUTE_LISTEN=127.0.0.1:0",
		// The proof ends each solve at once. The long limit is for a busy machine.
		"LABROUTE_SOLVER_TIME_LIMIT=30s",
	}
	// With exec, the signal that ends the test reaches labroute and not the shell.
	return launch(tut.t, settings, "sh", "-c", `cd "$1" && exec `+command, "sh", tut.folder)
}

// checkOutput wants the shown text within the output. On the page, "…" stands for any text.
func (tut *tutorial) checkOutput(output, shown string) {
	tut.t.Helper()
	pattern := "(?s)" + strings.ReplaceAll(regexp.QuoteMeta(shown), "…", ".*")
	if !regexp.MustCompile(pattern).MatchString(output) {
		tut.t.Errorf("the page shows:\n%s\nbut labroute wrote:\n%s", shown, output)
	}
}

func (tut *tutorial) openWindow(size screen) *browser {
	tut.t.Helper()
	window := openBrowser(tut.t, size)
	window.command("Emulation.setTimezoneOverride", map[string]any{"timezoneId": tut.zone})
	return window
}

// named returns a label, and fails the test unless the page has it in bold.
func (tut *tutorial) named(label string) string {
	tut.t.Helper()
	if !strings.Contains(tut.page, "**"+label+"**") {
		tut.t.Errorf("the page does not name %q", label)
	}
	return label
}

// choose clicks a control of the console that the page names.
func (tut *tutorial) choose(within, label string) {
	tut.t.Helper()
	tut.console.choose(within, tut.named(label))
}

func (tut *tutorial) pickFile(name string) {
	tut.t.Helper()
	tut.console.do(chromedp.SetUploadFiles("#file", []string{filepath.Join(tut.folder, name)}))
}

// selectOption selects the option with this text in a list of the top dialog.
func (tut *tutorial) selectOption(list, text string) {
	tut.t.Helper()
	tut.console.until(fmt.Sprintf(`(() => {
		const list = document.querySelector(%s);
		const option = [...list?.options ?? []].find((option) => option.text.includes(%s));
		if (!option) return false;
		option.selected = true;
		return list.dispatchEvent(new Event("input", {bubbles: true}));
	})()`, jsString(topDialog+" "+list), jsString(text)))
}

// picture takes a picture that the page shows, without the passing messages that would cover it.
func (tut *tutorial) picture(window *browser, name string) {
	tut.t.Helper()
	if !strings.Contains(tut.page, "../images/"+name+".png") {
		tut.t.Errorf("the page does not show the picture %s", name)
	}
	evaluate[bool](window, `document.querySelectorAll(".toast").forEach((toast) => toast.remove()); true`)
	evaluate[bool](window, `scrollTo(0, 0); true`)
	window.screenshot(name)
}

func (tut *tutorial) signIn(address, token string) {
	tut.console.visit(address + "/console/")
	tut.console.until(`document.activeElement.name === "token"`)
	tut.console.press(token)
	tut.choose("main", "Sign in")
	tut.console.shows("h1", "Welcome")
}

func (tut *tutorial) uploadSitesAndDrivers() {
	tut.choose("main", "Upload sites")
	tut.pickFile("sites.csv")
	tut.console.shows(topDialog, "Which of these sites is the lab?")
	tut.selectOption(".remarks select", "Central lab")
	tut.choose(topDialog, "Use this")
	tut.console.shows("#verdict", "Ready to import 7 sites")
	tut.picture(tut.console.browser, "tutorial-upload")
	tut.choose(topDialog, "Import sites")

	tut.choose("#steps", "Upload drivers")
	tut.pickFile("drivers.csv")
	tut.choose(topDialog, "Import drivers")
	tut.console.shows("#steps", "2 drivers")
}

func (tut *tutorial) planTomorrow() {
	tut.choose("main", "›")
	tut.console.shows("main", "Tomorrow · "+tut.zone)
	tut.choose("#steps", "Upload requests")
	tut.pickFile("requests-with-mistakes.csv")
	tut.console.shows(topDialog, "Nothing was imported", "Row 3", "Alder Warf Clinic", "Row 4")
	tut.pickFile("requests.csv")
	tut.choose(topDialog, "Import requests")
	tut.console.shows("#steps", "10 requests")

	tut.choose("#steps", "Plan this day")
	tut.console.shows("#figures", "10 of 10", "The best possible plan")
	tut.console.shows("#timelines", "Not opened")
	tut.picture(tut.console.browser, "tutorial-plan")
}

// openAshasTour returns the window that stands in for her phone.
func (tut *tutorial) openAshasTour() *browser {
	tut.choose("#bar", "Access")
	tut.choose("#phones tbody tr:first-child", "Link and QR code")
	tut.choose(topDialog, "Make link")
	tut.console.shows(topDialog, "Link for Asha")
	tut.console.until(`document.querySelector(".qr path")`)
	tut.picture(tut.console.browser, "tutorial-qr")

	app := tut.openWindow(screen{width: 390, height: 740, touch: true})
	app.visit(evaluate[string](tut.console.browser, `document.querySelector("#secret").value`))
	app.shows("#next", "No tour yet")
	app.shows("#day-after", tut.named("Tomorrow"))
	app.click("#day-after")
	app.shows("#next", "Canal Street Surgery", "Leave the lab at 08:52")
	app.shows("#app", "Live")
	tut.picture(app, "tutorial-phone")
	return app
}

func (tut *tutorial) addLateStatRequest(app *browser) {
	const ashasLane = "#timelines [data-driver=asha]"
	tut.console.press(kb.Escape)
	tut.choose("#bar", "Day")
	tut.console.shows("main", "Tomorrow · ")
	tut.console.shows(ashasLane, "Seen")

	tut.choose("main", "Add request")
	tut.selectOption("[name=site]", "Birch Park Hospice")
	tut.choose(topDialog, "STAT")
	tut.console.shows(topDialog, tut.named("Ready at"))
	tut.console.fill("ready", "8:45")
	tut.console.shows("#what-if", "Asha would pick it up at 08:45")
	tut.picture(tut.console.browser, "tutorial-stat")
	tut.choose(topDialog, "Add request")

	// A better plan could change the tour a second time, so Asha answers only the final one.
	tut.console.shows("#figures", "11 of 11")
	tut.console.lacks("main", "re-planning…")
	tut.console.lacks("main", "improving…")
	app.shows("#changes", "New STAT pickup at Birch Park Hospice", tut.named("Got it"))
	tut.console.shows(ashasLane, tut.named("Change unseen"))
	tut.picture(app, "tutorial-change")
	app.click("#got-it")
	tut.console.shows(ashasLane, tut.named("Seen"))
}

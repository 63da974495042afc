package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/labroute/labroute/services/internal/rig"
)

const axeSource = root + "/services/internal/http/web/node_modules/axe-core/axe.min.js"

// screen is a window's size in CSS pixels.
type screen struct {
	width, height int64
	touch         bool
}

var (
	phone = screen{390, 844, true}
	desk  = screen{1440, 900, false}
)

// browser is a headless Chromium with one tab and a profile of its own.
type browser struct {
	t   *testing.T
	ctx context.Context
}

// openBrowser starts Chromium in the light scheme. The test fails on an uncaught
// exception, a console error, a breach of the content security policy or a file
// that does not load. A failed call under /v1 is the page's own to handle.
func openBrowser(t *testing.T, size screen) *browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("hide-scrollbars", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	var reading sync.WaitGroup
	t.Cleanup(func() {
		stop()
		release()
		reading.Wait()
	})
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf(`Chromium did not start ("make test" installs it): %v`, err)
	}
	messages := chromedp.Console(ctx)
	reading.Go(func() {
		for m, err := range messages {
			if err != nil {
				return
			}
			apiCall := m.Source == "network" && strings.Contains(m.URL, "/v1/")
			// The browser fetches icons when it likes, which may be after a test has cut the signal.
			iconCut := strings.Contains(m.URL, "/icon") && strings.Contains(m.String(), "net::ERR_")
			pageError := m.Type == chromedp.ConsoleError && !apiCall && !iconCut
			if m.IsException() || m.Source == "security" || pageError {
				t.Errorf("the browser's console: %s (%s:%d)", m, m.URL, m.Line+1)
			}
		}
	})
	b := &browser{t, ctx}
	b.resize(size)
	b.scheme("light")
	b.command("Emulation.setFocusEmulationEnabled", map[string]any{"enabled": true})
	return b
}

func runIn[T any](b *browser, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, rig.Patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	_, err := runIn(b, chromedp.Steps(steps...))
	rig.Must(b.t, err)
}

// command sends a command of the DevTools protocol.
func (b *browser) command(method string, params map[string]any) {
	b.t.Helper()
	b.do(chromedp.Func(func(ctx context.Context, tab *chromedp.Target) error {
		return tab.Call(ctx, method, params, nil)
	}))
}

// beforeEachPage runs a script at the start of every page that is loaded from now on.
func (b *browser) beforeEachPage(script string) {
	b.t.Helper()
	b.command("Page.addScriptToEvaluateOnNewDocument", map[string]any{"source": script})
}

// visit loads a page afresh, even if only its fragment differs from the last.
func (b *browser) visit(url string) {
	b.t.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(url))
}

func (b *browser) resize(size screen) {
	b.t.Helper()
	var options []chromedp.EmulateViewportOption
	if size.touch {
		options = append(options, chromedp.EmulateMobile, chromedp.EmulateTouch, chromedp.EmulateScale(2))
	}
	b.do(chromedp.EmulateViewport(size.width, size.height, options...))
}

// scheme is "light" or "dark". Motion is off, so that colours are final.
func (b *browser) scheme(name string) {
	b.t.Helper()
	b.command("Emulation.setEmulatedMedia", map[string]any{"features": []map[string]string{
		{"name": "prefers-color-scheme", "value": name}, {"name": "prefers-reduced-motion", "value": "reduce"},
	}})
}

// evaluate returns the value of a JavaScript expression, awaiting a promise.
func evaluate[T any](b *browser, expression string) T {
	b.t.Helper()
	value, err := runIn(b, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	rig.Must(b.t, err)
	return value
}

// jsString quotes text for JavaScript.
func jsString(text string) string {
	quoted, _ := json.Marshal(text) // a string cannot fail
	return string(quoted)
}

// until waits for a JavaScript expression to be truthy.
func (b *browser) until(expression string) {
	b.t.Helper()
	giveUp := time.Now().Add(rig.Patience)
	for {
		holds, err := runIn(b, chromedp.Evaluate[bool]("(async () => !!("+expression+"))()", chromedp.EvalAwaitPromise))
		if holds {
			return
		}
		if time.Now().After(giveUp) {
			b.t.Fatalf("never true: %s (%v). The page says:\n%.2000s", expression, err, b.text("body"))
		}
		time.Sleep(25 * time.Millisecond)
	}
}

// textOf returns a JavaScript expression for the visible text of all that a selector matches.
func textOf(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%s)]
		.filter(e => e.checkVisibility())
		.map(e => e.innerText ?? e.textContent)
		.join("\n")`, jsString(selector))
}

// text returns the visible text of everything that a CSS selector matches.
func (b *browser) text(selector string) string {
	b.t.Helper()
	return evaluate[string](b, textOf(selector))
}

// shows waits until the selector's visible text holds each of the texts.
func (b *browser) shows(selector string, texts ...string) {
	b.t.Helper()
	for _, text := range texts {
		b.until(textOf(selector) + ".includes(" + jsString(text) + ")")
	}
}

// lacks waits until the selector's visible text does not hold the text.
func (b *browser) lacks(selector, text string) {
	b.t.Helper()
	b.until("!" + textOf(selector) + ".includes(" + jsString(text) + ")")
}

// click waits for an element to be enabled and uncovered, and clicks it with the mouse.
func (b *browser) click(selector string) {
	b.t.Helper()
	b.until(`(e => {
		if (!e || e.disabled || e.ariaDisabled === "true") return false;
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		window.clickAt = [box.x + box.width / 2, box.y + box.height / 2];
		return e.contains(document.elementFromPoint(...clickAt));
	})(document.querySelector(` + jsString(selector) + `))`)
	at := evaluate[[]float64](b, "clickAt")
	b.do(chromedp.MouseClickXY(at[0], at[1]))
}

// press sends keys to whatever has the focus. Package kb names the special ones.
func (b *browser) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// screenshot writes NAME.png to the folder that LABROUTE_SCREENSHOTS names, if it is set.
func (b *browser) screenshot(name string) {
	b.t.Helper()
	folder := os.Getenv("LABROUTE_SCREENSHOTS")
	if folder == "" {
		return
	}
	picture, err := runIn(b, chromedp.CaptureScreenshot())
	rig.Must(b.t, err)
	rig.Must(b.t, os.MkdirAll(folder, 0o750))
	rig.Must(b.t, os.WriteFile(filepath.Join(folder, name+".png"), picture, 0o600))
}

// accessible fails the test if the page, as it stands, scrolls sideways or breaks
// a rule of WCAG 2.2 AA that axe-core can check.
func (b *browser) accessible() {
	b.t.Helper()
	if !evaluate[bool](b, `"axe" in window`) {
		source, err := os.ReadFile(axeSource)
		if err != nil {
			b.t.Fatalf(`axe-core is missing ("make npm" installs it): %v`, err)
		}
		evaluate[bool](b, string(source)+";true")
	}
	faults := evaluate[[]string](b, `(async () => {
		const {violations} = await axe.run({
			runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"],
			resultTypes: ["violations"],
			preload: false,
		});
		return violations.flatMap(rule =>
			rule.nodes.slice(0, 3).map(node => rule.id + " at " + node.target + ": " + node.failureSummary));
	})()`)
	for _, fault := range faults {
		b.t.Errorf("accessibility: %s", fault)
	}
	over := evaluate[int](b, "document.documentElement.scrollWidth - document.documentElement.clientWidth")
	if over > 0 {
		b.t.Errorf("the page is %d pixels wider than the screen", over)
	}
}

// inspect checks accessibility and takes a screenshot, dark and then light.
func (b *browser) inspect(name string) {
	b.t.Helper()
	for _, scheme := range []string{"dark", "light"} {
		b.scheme(scheme)
		b.accessible()
		b.screenshot(name + "-" + scheme)
	}
}

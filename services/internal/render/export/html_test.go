package export

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

var (
	styleSheet = regexp.MustCompile(`(?s)<style>(.*?)</style>`)
	tag        = regexp.MustCompile(`<[^>]*>`)
)

// pageText returns the report's words, with single spaces between them.
func pageText(t *testing.T, d *day.Day, p *day.Plan, o Options) string {
	t.Helper()
	page := styleSheet.ReplaceAllString(render(t, "html", d, p, o), "")
	return strings.Join(strings.Fields(html.UnescapeString(tag.ReplaceAllString(page, " "))), " ")
}

func TestReport(t *testing.T) {
	d, p := sample(t)
	p.TravelSource = day.TravelMixed
	text := pageText(t, d, p, Options{Heading: Published("north", 3, false, true)})
	top, _, _ := strings.Cut(text, "Drivers’ timelines")
	wantParts(t, top, "Monday 6 July 2026",
		"plan version 3 (a better one may follow) under way, as of 23:35",
		"The day has changed",
		"Some travel times are estimates",
		"4 of 5 1 without a driver",
		"At the lab by 23:35 2 of 4 2 limits missed",
		"Mean turnaround 43 min Longest 1 h 10 min", // (10 + 70 + 70 + 20) / 4
		"no plan that serves as much is more than 5.00% lower",
		"r4 Urgent B Ready 10:00 No driver had room. no_room",
		"r3 B 12 min late for pickup , on trip 2 of Asha (d1)",
		"10 min after the lab closes",
	)
	wantParts(t, text, "No trips: d3", "half are there by 09:10, and all by 00:15+1",
		"Run sheet: Asha (d1) 08:50 to 00:10+1, 2 trips, 3 requests",
		"09:00 09:02 中央病院 done 1 Canal St, Ota Side bell. Ask for Mo. r1 STAT gas from 09:00, lab by 09:30 r2",
		"B under way r3 23:00–23:38 12 min late for pickup")

	// The axis runs from 08:00 to 02:00+1, and the counts up to 4. Two requests
	// arrive 70 of its 1,080 minutes in, one at 970 and one at 975.
	wantParts(t, render(t, "html", d, p, Options{}), `class="arrived" d="M0 100H6.48V50H89.81V25H90.28V0H100"`,
		`<rect x="4.63%" y="11" width="1.85%"`)
}

func TestARunSheetShowsNoOtherDriver(t *testing.T) {
	d, p := sample(t)
	text := pageText(t, d, p, Options{Driver: "d2"})
	wantParts(t, text, "Run sheet: Ben (d2)", "r5")
	if other := regexp.MustCompile(`Asha|r[1-4]|中央病院`).FindString(text); other != "" {
		t.Errorf("%q is in %s", other, text)
	}
}

func TestAReportOfNothingSaysSo(t *testing.T) {
	d, p := sample(t)
	for i := range d.Sites {
		d.Sites[i].Lat = nil
		d.Sites[i].Lon = nil
	}
	wantParts(t, pageText(t, d, p, Options{}), "There is no map", "Run sheet: Ben")
	wantParts(t, render(t, "svg", d, p, Options{}), "There is no map")
	d.Requests = nil
	wantParts(t, pageText(t, d, day.NewPlan(d), Options{}), "Nothing to collect")
}

func TestUsersTextStaysTextInPages(t *testing.T) {
	const attack = "</title></style>]]><script>alert(1)</script>\"'><img src=x onerror=a()>&\x01\uffff"
	d, p := hostile(t, attack)
	o := Options{Heading: Heading{Caption: attack, Warning: attack}}
	for _, name := range []string{"html", "svg"} {
		page := render(t, name, d, p, o)
		wantParts(t, page, "&lt;script&gt;alert(1)")
		for _, element := range tag.FindAllString(styleSheet.ReplaceAllString(page, ""), -1) {
			bare := regexp.MustCompile(`"[^"]*"`).ReplaceAllString(strings.ReplaceAll(element, `href="#`, `"`), "")
			if regexp.MustCompile(`^<(script|img|link)|\s(on\w+|src|href|style)=`).MatchString(bare) {
				t.Errorf("%s has %s", name, element)
			}
		}
	}
	for in := xml.NewDecoder(strings.NewReader(render(t, "svg", d, p, o))); ; {
		_, err := in.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		must(t, err)
	}
}

func TestThePolicyAdmitsOnlyThePagesOwnStyle(t *testing.T) {
	d, p := sample(t)
	page := render(t, "html", d, p, Options{})
	sheets := styleSheet.FindAllStringSubmatch(page, -1)
	if len(sheets) != 1 {
		t.Fatalf("%d style sheets", len(sheets))
	}
	hash := sha256.Sum256([]byte(sheets[0][1]))
	wantParts(t,
		html.UnescapeString(page),
		`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-`+
			base64.StdEncoding.EncodeToString(hash[:])+`'; base-uri 'none'; form-action 'none'">`,
	)
}

func TestABrowserPrintsOneDriverToAPage(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes too long for -short")
	}
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not on the PATH")
	}
	d, p := manyTrips(101) // five drivers with 20 trips each, and a sixth with one
	folder := t.TempDir()
	page := filepath.Join(folder, "report.html")
	printed := filepath.Join(folder, "report.pdf")
	must(t, os.WriteFile(page, []byte(render(t, "html", d, p, Options{})), 0o600))
	args := []string{
		"--headless",
		"--disable-gpu",
		"--disable-quic",
		"--no-first-run",
		"--disable-background-networking",
		"--disable-component-update",
		"--disable-sync",
		"--user-data-dir=" + filepath.Join(folder, "profile"),
		"--print-to-pdf=" + printed,
		page,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // or Chromium does not start
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	if out, err := exec.CommandContext(ctx, browser, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	pdf, err := os.ReadFile(printed)
	must(t, err)
	if pages := len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf, -1)); pages != 2+6 {
		t.Errorf("%d pages, want two and then one for each driver", pages)
	}
}

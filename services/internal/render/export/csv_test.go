package export

import (
	"encoding/csv"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/labroute/labroute/pkg/day"
)

var formulas = []string{
	"=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "\r=1", "\n=1", "\u00a0=1", "\u200b=1", "\u202e=1", "＝1",
	`x;=1`, `x;"=1"`, `x",=1`, "x\n=1",
}

func TestCSV(t *testing.T) {
	const site = `A,中央病院,"1 Canal St, Ota",Side bell. Ask for Mo.,35.7,-139.8`
	const end = ",@ 23:35:00,Asia/Tokyo,L,Lab,main,Lab,,,,,,,,,,,\r\n"
	// r1's deadline is its specimen's, 30 minutes from ready.
	dates := strings.NewReplacer("@", "2026-07-06", "#", "2026-07-07")
	header := "\ufeff" + strings.Join(requestColumns, ",") + "\r\n"
	want := header + dates.Replace(
		"@,r1,assigned,stat,gas,d1,Asha,1,1,"+site+",@ 09:00:00,,@ 09:30:00,@ 08:50:00,@ 09:00:00,@ 09:01:30,"+
			"@ 09:10:00,10,done,done,,,,"+end+
			"@,r2,assigned,routine,,d1,Asha,1,1,"+site+",@ 08:00:00,,,@ 08:50:00,@ 09:00:00,@ 09:01:30,"+
			"@ 09:10:00,70,done,done,,,,"+end+
			"@,r3,assigned,routine,,d1,Asha,2,1,B,B,,,35.5,-139.6,@ 23:00:00,@ 23:38:00,,@ 23:30:00,@ 23:50:00,"+
			"@ 23:50:00,# 00:10:00,70,under_way,under_way,12,due:12 closes:10,,"+end+
			"@,r5,assigned,routine,,d2,Ben,1,1,B,B,,,35.5,-139.6,@ 23:55:00,,,@ 23:35:00,@ 23:55:00,"+
			"@ 23:55:00,# 00:15:00,20,,,,,,"+end+
			"@,r4,unassigned,urgent,,,,,,B,B,,,35.5,-139.6,@ 10:00:00,,,,,,,,,,,,no_room,No driver had room.,"+
			"@ 23:35:00,Asia/Tokyo,,,,,,,,,,,,,,,\r\n")
	d, p := sample(t)
	if got := render(t, "csv", d, p, Options{}); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	got := render(t, "csv", d, p, Options{Driver: "d2"})
	if strings.Count(got, "\n") != 2 || !strings.Contains(got, ",r5,") {
		t.Errorf("for one driver:\n%s", got)
	}
}

func TestADayNewerThanItsPlanLosesNoRequest(t *testing.T) {
	d, p := sample(t)
	d.Requests = []day.Request{{ID: "new", Site: "A", Ready: day.Minutes(600)}}
	d.Sites = d.Sites[:2]
	d.Drivers = d.Drivers[:1]
	wantParts(t,
		render(t, "csv", d, p, Options{}),
		",r5,assigned,,,d2,,1,1,B,B,,,,,,,,2026",
		",r4,unassigned,",
		",new,unplanned,routine,",
	)
	wantParts(
		t, pageText(t, d, p, Options{}), "4 requests that the day no longer has", "4 of 6",
		"new 中央病院 Ready 10:00 The day has this request", "Run sheet: d2", "Not drawn: 1 site without coordinates")
}

func TestNoCSVCellCanBecomeAFormula(t *testing.T) {
	for _, formula := range formulas {
		d, p := hostile(t, formula)
		text := render(t, "csv", d, p, Options{})
		for _, comma := range ",;" {
			in := csv.NewReader(strings.NewReader(text))
			in.Comma = comma
			in.LazyQuotes = true
			in.FieldsPerRecord = -1
			records, err := in.ReadAll()
			must(t, err)
			for _, record := range records {
				for i, cell := range record {
					visible := strings.TrimLeft(cell, " \t\r\n\u00a0\u200b\u202e")
					start, _ := utf8.DecodeRuneInString(visible)
					if strings.ContainsRune("=+-@＝", start) && requestColumns[i] != "lon" {
						t.Errorf("%q, split at %c, gave the cell %q", formula, comma, cell)
					}
				}
			}
		}
	}
	if got := csvCell("van-1 a=b"); got != "van-1 a=b" {
		t.Errorf("harmless text became %q", got)
	}
}

func TestEveryColumnIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/integrator/command-line.md")
	must(t, err)
	for _, name := range requestColumns {
		if !strings.Contains(string(page), "`"+name+"`") {
			t.Errorf("docs/integrator/command-line.md does not mention %s", name)
		}
	}
}

package export

import (
	"archive/zip"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/labroute/labroute/pkg/day"
)

func openBook(t *testing.T, data string) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(data))
	must(t, err)
	t.Cleanup(func() { must(t, book.Close()) })
	return book
}

func sheetText(t *testing.T, book *excelize.File, name string) (text string) {
	t.Helper()
	rows, err := book.GetRows(name)
	must(t, err)
	for _, cells := range rows {
		text += strings.Join(cells, "|") + "\n"
	}
	return text
}

func wantSheets(t *testing.T, book *excelize.File, want ...string) {
	t.Helper()
	if got := book.GetSheetList(); !slices.Equal(got, want) {
		t.Fatalf("the sheets are %q, want %q", got, want)
	}
}

func TestXLSX(t *testing.T) {
	d, p := sample(t)
	book := openBook(t, render(t, "xlsx", d, p, Options{Heading: Published("north", 3, true, false)}))
	wantSheets(t, book, "Summary", "Unassigned", "Requests", "d1", "d2")
	wantParts(t, sheetText(t, book, "Summary"), "Served 4 of 5 requests.", "more than 5.00% lower",
		"Routine|3|53|70\n", "Asha (d1)|08:50|Tue 00:10|2|3|d1\n", "d3|||0|0")
	wantParts(t, sheetText(t, book, "Unassigned"), "r4|Urgent|B|10:00|||no_room|No driver had room.")
	wantParts(t, sheetText(t, book, "Requests"), "|2026-07-07 00:10|70|under_way|under_way|12|due:12 closes:10|")
	wantParts(t, sheetText(t, book, "d1"), "Network north, plan version 3. Under way, as of 23:35.",
		"1|09:00|09:02|中央病院|1 Canal St, Ota|r1|STAT|09:00||09:30|Side bell. Ask for Mo.|done\n",
		"|r3|Routine|23:00|23:38|||under way, 12 min late for pickup\n", "Deliver 1||||||10 min after the lab closes\n")
	wantSheets(t, openBook(t, render(t, "xlsx", d, p, Options{Driver: "d3"})), "d3")
}

func TestNoXLSXCellIsAFormula(t *testing.T) {
	const formula = `=HYPERLINK("x")<f>1</f>`
	d, p := hostile(t, formula)
	data := render(t, "xlsx", d, p, Options{})
	parts, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	must(t, err)
	for _, part := range parts.File {
		in, err := part.Open()
		must(t, err)
		content, err := io.ReadAll(in)
		must(t, err)
		if regexp.MustCompile(`<f[ >]`).Match(content) {
			t.Errorf("%s has a formula", part.Name)
		}
	}
	book := openBook(t, data)
	value, err := book.GetCellValue(requestsName, "K2")
	must(t, err)
	id, err := book.GetCellStyle(requestsName, "K2")
	must(t, err)
	style, err := book.GetStyle(id)
	must(t, err)
	if value != formula || style.NumFmt != 49 {
		t.Errorf("the site's name is %q, in format %d", value, style.NumFmt)
	}
}

func TestAnyDriverIDMakesASheet(t *testing.T) {
	long := strings.Repeat("x", 30)
	d, p := sample(t)
	trips := p.Tours[1].Trips
	p.Tours = nil
	p.Unassigned = nil
	d.Requests = nil
	want := []string{summaryName, requestsName}
	for _, c := range [][2]string{
		{"van", "van"}, {"VAN", "VAN (2)"}, {"van (2)", "van (2) (2)"}, {"Sheet1", "Sheet1"},
		{"summary", "summary (2)"}, {"history", "history (2)"},
		{`a:\/?*[]`, "a-------"}, {"'O'Neil'", "O'Neil"}, {"''", "Driver"}, {"' '", "Driver (2)"},
		{"a\x00\n<&>", "a-x00 <&>"}, {"_x002F_", "-x002F_"},
		{long + "'a", long}, {long + "🚐", long[:27] + " (2)"}, {strings.Repeat("🚐", 40), strings.Repeat("🚐", 15)},
	} {
		p.Tours = append(p.Tours, day.Tour{Driver: c[0], Trips: trips})
		want = append(want, c[1])
	}
	book := openBook(t, render(t, "xlsx", d, p, Options{}))
	wantSheets(t, book, want...)
	for _, name := range want[2:] {
		wantParts(t, sheetText(t, book, name), "|r5")
	}
	wantSheets(t, openBook(t, render(t, "xlsx", d, p, Options{Driver: "Sheet1"})), "Sheet1")
}

func TestTextThatLooksLikeAnEscapeIsReadBackAsItWas(t *testing.T) {
	const name = "_x0041_ & <b>"
	d, p := hostile(t, name)
	book := openBook(t, render(t, "xlsx", d, p, Options{}))
	if got, err := book.GetCellValue(requestsName, "K2"); got != name || err != nil {
		t.Errorf("%q, %v", got, err)
	}
}

func TestXLSXLayout(t *testing.T) {
	d, p := sample(t)
	book := openBook(t, render(t, "xlsx", d, p, Options{}))

	for name, want := range map[string]int{summaryName: 0, unassignedName: 1, requestsName: 1, "d1": 3} {
		panes, err := book.GetPanes(name)
		must(t, err)
		if panes.YSplit != want || panes.Freeze != (want > 0) {
			t.Errorf("%s has the panes %+v, want %d frozen rows", name, panes, want)
		}
	}
	width, err := book.GetColWidth("d1", "D")
	must(t, err)
	layout, err := book.GetPageLayout("d1")
	must(t, err)
	if width != 28 || *layout.Orientation != "landscape" {
		t.Errorf("the site column is %g wide, on a %s page", width, *layout.Orientation)
	}
	var ranges []string
	for _, name := range book.GetDefinedName() {
		ranges = append(ranges, name.Name+" "+name.RefersTo)
	}
	wantParts(t, strings.Join(ranges, "\n"),
		"_xlnm.Print_Titles 'd1'!$1:$3", "_xlnm._FilterDatabase 'Requests'!$A$1:$AT$6")
}

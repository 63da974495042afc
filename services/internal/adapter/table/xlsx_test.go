package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// excel returns the workbook that excelize saves after fill.
func excel(t testing.TB, fill func(f *excelize.File, put func(sheet string, rows ...[]any))) string {
	f := excelize.NewFile()
	fill(f, func(sheet string, rows ...[]any) {
		_, err := f.NewSheet(sheet)
		for i, row := range rows {
			cell, _ := excelize.CoordinatesToCellName(1, i+1)
			must(t, err, f.SetSheetRow(sheet, cell, &row))
		}
	})
	data, err := f.WriteToBuffer()
	must(t, err)
	return data.String()
}

// zipped returns the least workbook that holds this sheet.
func zipped(t testing.TB, sheet string, more ...zip.FileHeader) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="S" id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<R><Relationship Id="1" Type="x/worksheet" Target="/xl/s.xml"/>` +
			`<Relationship Type="x/sharedStrings" Target="t.xml"/></R>`,
		"xl/t.xml": `<sst><si/><si><r><t>si</t></r><r><t>te</t></r>` +
			`<rPh><t>guide</t></rPh></si></sst>`,
		"xl/s.xml": sheet,
	} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		must(t, err)
		_, err = w.Write([]byte(text))
		must(t, err)
	}
	for _, header := range more {
		_, err := archive.CreateRaw(&header)
		must(t, err)
	}
	must(t, archive.Close())
	return data.String()
}

func TestWorkbooksReadAsTheCleanFile(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excel(t, func(f *excelize.File, put func(string, ...[]any)) {
			must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
			put(
				"Clinics",
				[]any{"Our clinics"},
				nil,
				[]any{"ID", "Name", "Lat", "Lon", "Service"},
				[]any{
					"L", "Lab", 53.46, -2.22, 0,
				},
				[]any{"A", "Café surgery", 53.470000000000006, -2.23, 4.5},
				[]any{"B", "Mill Lane", "53,48", -2.24, 4 * time.Minute},
			)
			put(
				"Pickups",
				[]any{"id", "site", "ready", "due", "priority"},
				[]any{
					"r1",
					"A",
					8*time.Hour + 5*time.Minute,
					time.Date(2026, 12, 21, 10, 30, 0, 0, time.UTC),
					"Routine",
				},
				[]any{"r2", "B", 13.3, 14.0 / 24, "STAT"},
			)
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: new("00.00")})
			must(t, err, f.SetCellStyle("Pickups", "C3", "C3", style))
		})
		same(t, "sites", accepted(t, Sites, book, Options{}).Sites, network().Sites)
		same(t, "requests", accepted(t, Requests, book, Options{}), accepted(t, Requests, cleanRequests, Options{}))
	}
}

func TestSheetsMergesAndFormulas(t *testing.T) {
	header := []any{"site", "ready", "due"}
	book := excel(t, func(f *excelize.File, put func(string, ...[]any)) {
		put("North", header, []any{"A", "9:00", "11:00"}, []any{"B", "9:30"}, []any{"B", "12:00"})
		put("South", header, []any{"A", "9:00"})
		put("Old", header)
		must(t,
			f.MergeCell("North", "C2", "C3"),
			f.SetCellFormula("South", "C2", "B2+1/24"),
			f.SetSheetVisible("Old", false),
		)
	})
	refused(t, Requests, book, Options{}, `2 sheets could hold the requests; use sheet requests=North`)
	refused(t, Requests, book, Options{Sheet: []string{"East"}}, `no sheet "East"`)
	refused(t, Requests, book, Options{Sheet: []string{"south"}},
		`row 2, column "due": holds the spreadsheet error #FORMULA`)
	q := accepted(t, Requests, book, Options{Sheet: []string{"sites=South", "requests=North"}}).Requests
	same(t, "due", []any{q[0].Due, q[1].Due, q[2].Due}, `["11:00","11:00",null]`)
}

const bareSheet = `<?xml version="1.0"?><x:worksheet><x:sheetData><!-- <row> -->` +
	`<x:row><x:c t='s'><x:v>1</x:v></x:c><x:c/>` +
	`<x:c t="inlineStr"><x:is><x:t>ready</x:t></x:is></x:c></x:row><x:row/>` +
	`<x:row r="7"><x:c t="str"><x:f>1</x:f><x:v>Caf&#233; surgery_x000D_</x:v></x:c>` +
	`<x:c r="C7"><x:v>3.75E-1</x:v></x:c></x:row></x:sheetData></x:worksheet>`

func TestOtherWritersAndDamage(t *testing.T) {
	q := accepted(t, Requests, zipped(t, bareSheet), Options{}).Requests[0]
	same(t, "request", []any{q.Site, q.Ready}, `["A","09:00"]`)
	refused(t, Requests, zipped(t, strings.TrimSuffix(bareSheet, "</x:sheetData></x:worksheet>")), Options{}, "damaged")
	refused(t, Requests, strings.Replace(zipped(t, bareSheet), "3.75", "3.85", 1), Options{}, "damaged")
	refused(t, Requests, zipped(t, bareSheet, zip.FileHeader{Name: "big", UncompressedSize64: maxUnzipped}), Options{},
		"limit of 256 MiB")
}

package export

import (
	"bufio"
	"fmt"
	"math"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// sheet is one page of a workbook.
type sheet struct {
	name   string
	widths []float64
	rows   []row
	// frozen is how many rows stay in view, and head each printed page.
	frozen int
	// data marks a table for sorting and filtering, whose times carry their dates.
	data bool
}

// row holds cells as [requestRows] does.
type row struct {
	look  look
	cells []any
}

func (s *sheet) add(look look, cells ...any) { s.rows = append(s.rows, row{look, cells}) }

// height is in points, and 0 for the default. Not every program makes a row
// tall enough for its wrapped text unasked.
func (s *sheet) height(r row) float64 {
	const line, title, tallest, fill = 15, 24, 409, 0.85 // words leave a line only so full
	switch r.look {
	case lineLook:
		return 0
	case titleLook:
		return title
	}
	lines := 1.0
	for i, cell := range r.cells {
		if text, ok := cell.(string); ok {
			lines = max(lines, math.Ceil(float64(utf8.RuneCountInString(text))/(s.widths[i]*fill)))
		}
	}
	return min(lines*line+2, tallest)
}

// write writes the sheet's part. Times on other dates than date name their day.
func (s *sheet) write(out *bufio.Writer, date string) {
	fmt.Fprintf(out, `<worksheet xmlns="%s">`, mainSpace)
	if !s.data {
		fmt.Fprint(out, `<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`)
	}
	if s.frozen > 0 {
		fmt.Fprintf(out,
			`<sheetViews><sheetView workbookViewId="0"><pane ySplit="%d" topLeftCell="A%d" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`,
			s.frozen, s.frozen+1)
	}
	fmt.Fprint(out, `<cols>`)
	for i, width := range s.widths {
		fmt.Fprintf(out, `<col min="%d" max="%[1]d" width="%g" customWidth="1"/>`, i+1, width)
	}
	fmt.Fprint(out, `</cols><sheetData>`)
	for i, r := range s.rows {
		fmt.Fprintf(out, `<row r="%d"`, i+1)
		if s.height(r) > 0 {
			fmt.Fprintf(out, ` ht="%g" customHeight="1"`, s.height(r))
		}
		fmt.Fprint(out, `>`)
		for k, value := range r.cells {
			format, rest := s.cell(value, date)
			fmt.Fprintf(out, `<c r="%s%d" s="%d"%s`, columnName(k), i+1, styleID(r.look, format), rest)
		}
		fmt.Fprint(out, `</row>`)
	}
	fmt.Fprint(out, `</sheetData>`)
	if s.data {
		fmt.Fprintf(out, `<autoFilter ref="A1:%s%d"/>`, columnName(len(s.widths)-1), len(s.rows))
	} else {
		fmt.Fprint(out, `<pageMargins left="0.4" right="0.4" top="0.5" bottom="0.5" header="0.3" footer="0.3"/>`,
			`<pageSetup orientation="landscape" fitToWidth="1" fitToHeight="0"/>`)
	}
	fmt.Fprint(out, `</worksheet>`)
}

// cell returns a value's format, and its element from after the style on. None
// is a formula: text is a string in the text format, so it stays text even when
// someone edits it.
func (s *sheet) cell(value any, date string) (numberFormat, string) {
	const mostUnits, unixEpoch = 32767, 25569
	number := func(v float64) string { return `><v>` + strconv.FormatFloat(v, 'f', -1, 64) + `</v></c>` }
	switch v := value.(type) {
	case nil:
	case int:
		return generalFormat, number(float64(v))
	case float64:
		return generalFormat, number(v)
	case itinerary.Time:
		if !v.IsSet() {
			break
		}
		// A spreadsheet has no zones, and would cut the seconds off where we round.
		at := v.At.Round(time.Minute)
		format := timeFormat
		if s.data {
			format = dateFormat
		} else if at.Format(time.DateOnly) != date {
			format = weekdayFormat
		}
		_, offset := at.Zone()
		return format, number(unixEpoch + float64(at.Unix()+int64(offset))/86400)
	default:
		if text := firstUnits(itinerary.Plain(fmt.Sprint(v)), mostUnits); text != "" {
			text = characterCode.ReplaceAllString(text, "_x005F_$1")
			return textFormat, ` t="inlineStr"><is><t xml:space="preserve">` + escaped(text) + `</t></is></c>`
		}
	}
	return generalFormat, `/>`
}

// columnName gives A for 0, and AA for 26.
func columnName(i int) (name string) {
	for ; i >= 0; i = i/26 - 1 {
		name = string(rune('A'+i%26)) + name
	}
	return name
}

package export

import (
	"fmt"
	"math"
	"time"
	"unicode/utf8"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// sheet is the content of one page of a workbook.
type sheet struct {
	name   string
	widths []float64
	rows   []row
	// frozenRows is how many rows stay in view, and head each printed page.
	frozenRows int
	// filterable marks a table for sorting and filtering, whose times carry their
	// dates. Any other sheet is laid out for printing.
	filterable bool
}

// row holds cells of the types that [requestRows] lists.
type row struct {
	style rowStyle
	cells []any
}

func (s *sheet) add(style rowStyle, cells ...any) { s.rows = append(s.rows, row{style, cells}) }

// height returns a row's height in points. It is stated because not every program
// makes a row tall enough for its wrapped text.
func (s *sheet) height(r row) float64 {
	const (
		defaultHeight = 0 // excelize then states none
		lineHeight    = 15
		titleHeight   = 24
		maxHeight     = 409
		// lineFill is the share of a line that whole words fill.
		lineFill = 0.85
	)
	switch r.style {
	case lineStyle:
		return defaultHeight
	case titleStyle:
		return titleHeight
	}
	lines := 1.0
	for i, cell := range r.cells {
		if text, ok := cell.(string); ok {
			lines = max(lines, math.Ceil(float64(utf8.RuneCountInString(text))/(s.widths[i]*lineFill)))
		}
	}
	return min(lines*lineHeight+2, maxHeight)
}

// cellValue returns what the workbook stores for a cell, which is nil if it is
// empty, and its format. A time that is not on the plan's date names its weekday.
//
// No cell is a formula. Text is a string in the text format, so it stays text even
// when someone edits it.
func (s *sheet) cellValue(cell any, planDate string) (any, numberFormat) {
	switch cell := cell.(type) {
	case nil, int, float64:
		return cell, generalFormat
	case itinerary.Time:
		if !cell.IsSet() {
			return nil, generalFormat
		}
		// A spreadsheet would cut the seconds off, where the other formats round.
		at := cell.At.Round(time.Minute)
		switch {
		case s.filterable:
			return at, dateFormat
		case at.Format(time.DateOnly) != planDate:
			return at, weekdayFormat
		default:
			return at, timeFormat
		}
	default:
		if text := itinerary.Plain(fmt.Sprint(cell)); text != "" {
			return text, textFormat
		}
		return nil, generalFormat
	}
}

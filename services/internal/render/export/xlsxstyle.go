package export

import "github.com/xuri/excelize/v2"

// rowStyle is the font, fill and wrapping of a row's cells.
type rowStyle int

const (
	// lineStyle does not wrap, so a sentence runs on over the empty cells beside it.
	lineStyle rowStyle = iota
	bodyStyle
	titleStyle
	headerStyle
	// labStyle marks the rows of a tour that are not pickups.
	labStyle
	alertStyle
)

// numberFormat is the format code of a cell.
type numberFormat string

const (
	generalFormat numberFormat = "General"
	textFormat    numberFormat = "@"
	timeFormat    numberFormat = "hh:mm"
	weekdayFormat numberFormat = "ddd hh:mm"
	dateFormat    numberFormat = "yyyy-mm-dd hh:mm"
)

// builtInFormats holds the ids of the formats that every spreadsheet knows.
var builtInFormats = map[numberFormat]int{generalFormat: 0, textFormat: 49}

// cellStyle is everything that decides how one cell looks.
type cellStyle struct {
	row    rowStyle
	format numberFormat
}

// definition describes the style to excelize.
func (c cellStyle) definition() *excelize.Style {
	style := &excelize.Style{
		Font:      &excelize.Font{Family: "Calibri", Size: 11},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: true},
	}
	switch c.row {
	case lineStyle:
		style.Alignment.WrapText = false
	case titleStyle:
		style.Alignment.WrapText = false
		style.Font.Bold = true
		style.Font.Size = 15
	case headerStyle:
		style.Font.Bold = true
		style.Font.Color = "FFFFFF"
		style.Fill = solidFill("1F3A5F")
	case labStyle:
		style.Fill = solidFill("E9EEF4")
	case alertStyle:
		style.Font.Bold = true
		style.Font.Color = "A51D1D"
	}
	if id, builtIn := builtInFormats[c.format]; builtIn {
		style.NumFmt = id
	} else {
		style.CustomNumFmt = new(string(c.format))
	}
	return style
}

func solidFill(colour string) excelize.Fill {
	const solid = 1
	return excelize.Fill{Type: "pattern", Pattern: solid, Color: []string{colour}}
}

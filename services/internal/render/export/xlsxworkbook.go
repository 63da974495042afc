package export

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// workbook is an XLSX file that is being written.
type workbook struct {
	file     *excelize.File
	planDate string
	styleIDs map[cellStyle]int
}

// writeWorkbook writes the sheets of a date's plan as an XLSX file.
func writeWorkbook(w io.Writer, sheets []*sheet, planDate string) (err error) {
	book := &workbook{file: excelize.NewFile(), planDate: planDate, styleIDs: map[cellStyle]int{}}
	defer func() { err = errors.Join(err, book.file.Close()) }()

	properties := &excelize.DocProperties{Title: "Plan for " + planDate, Creator: "labroute"}
	if err := book.file.SetDocProps(properties); err != nil {
		return err
	}
	for i, s := range sheets {
		if err := book.addSheet(i, s); err != nil {
			return fmt.Errorf("sheet %q: %w", s.name, err)
		}
	}
	return book.file.Write(w)
}

func (b *workbook) addSheet(index int, s *sheet) error {
	var err error
	if index == 0 { // a new file already has one sheet
		err = b.file.SetSheetName(b.file.GetSheetName(0), s.name)
	} else {
		_, err = b.file.NewSheet(s.name)
	}
	if err != nil {
		return err
	}
	// excelize ignores settings that are made after a sheet's rows are streamed.
	if s.filterable {
		err = b.setFilter(s)
	} else {
		err = b.setPrintLayout(s)
	}
	if err != nil {
		return err
	}
	return b.streamRows(s)
}

func (b *workbook) setFilter(s *sheet) error {
	lastCell, err := excelize.CoordinatesToCellName(len(s.widths), len(s.rows))
	if err != nil {
		return err
	}
	return b.file.AutoFilter(s.name, "A1:"+lastCell, nil)
}

// setPrintLayout fits the sheet to the width of a landscape page, and repeats its
// frozen rows on every page.
func (b *workbook) setPrintLayout(s *sheet) error {
	const anyNumberOfPages = 0
	err := errors.Join(
		b.file.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		b.file.SetPageLayout(s.name, &excelize.PageLayoutOptions{
			Orientation: new("landscape"),
			FitToWidth:  new(1),
			FitToHeight: new(anyNumberOfPages),
		}),
		b.file.SetPageMargins(s.name, &excelize.PageLayoutMarginsOptions{
			Left: new(0.4), Right: new(0.4),
			Top: new(0.5), Bottom: new(0.5),
			Header: new(0.3), Footer: new(0.3),
		}),
	)
	if err != nil || s.frozenRows == 0 {
		return err
	}
	return b.file.SetDefinedName(&excelize.DefinedName{
		Name:     "_xlnm.Print_Titles",
		Scope:    s.name,
		RefersTo: fmt.Sprintf("'%s'!$1:$%d", strings.ReplaceAll(s.name, "'", "''"), s.frozenRows),
	})
}

func (b *workbook) streamRows(s *sheet) error {
	stream, err := b.file.NewStreamWriter(s.name)
	if err != nil {
		return err
	}
	if s.frozenRows > 0 {
		panes := &excelize.Panes{
			Freeze:      true,
			YSplit:      s.frozenRows,
			TopLeftCell: firstCellOfRow(s.frozenRows + 1),
			ActivePane:  "bottomLeft",
		}
		if err := stream.SetPanes(panes); err != nil {
			return err
		}
	}
	// excelize puts each column before the earlier ones, and a file must list them in order.
	for i, width := range slices.Backward(s.widths) {
		if err := stream.SetColWidth(i+1, i+1, width); err != nil {
			return err
		}
	}
	for i, r := range s.rows {
		cells, err := b.styledCells(s, r)
		if err != nil {
			return err
		}
		if err := stream.SetRow(firstCellOfRow(i+1), cells, excelize.RowOpts{Height: s.height(r)}); err != nil {
			return err
		}
	}
	return stream.Flush()
}

func (b *workbook) styledCells(s *sheet, r row) ([]any, error) {
	cells := make([]any, len(r.cells))
	for i, cell := range r.cells {
		value, format := s.cellValue(cell, b.planDate)
		styleID, err := b.styleID(cellStyle{r.style, format})
		if err != nil {
			return nil, err
		}
		cells[i] = excelize.Cell{StyleID: styleID, Value: value}
	}
	return cells, nil
}

// styleID adds a style to the file when it is first used.
func (b *workbook) styleID(style cellStyle) (int, error) {
	if id, added := b.styleIDs[style]; added {
		return id, nil
	}
	id, err := b.file.NewStyle(style.definition())
	if err != nil {
		return 0, err
	}
	b.styleIDs[style] = id
	return id, nil
}

func firstCellOfRow(number int) string { return fmt.Sprintf("A%d", number) }

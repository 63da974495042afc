package table

import (
	"slices"
	"strings"
)

const overlongRow = "has more cells than the header; put quotes around a value that holds the separator"

// row holds the cleaned cells of the bound columns.
type row struct {
	number int
	cells  []string
	// overlong marks a row with more cells than the header, all of them empty.
	overlong bool
}

// load finds the header and keeps the rows below it. It reports whether they can
// be read.
func (r *reader) load(sheets []sheet) bool {
	s, ok := r.pickSheet(sheets)
	if !ok {
		return false
	}
	h := r.findHeader(s)
	r.Sheet, r.HeaderRow = s.name, h.number
	if h.cells == nil {
		if err := s.scan(func(int, []string) bool { return true }); err != nil {
			r.refuse("%v", err)
		} else {
			r.refuse("there is no header row; add one that names the columns, from: %s", strings.Join(r.Fields, ", "))
		}
		return false
	}
	if !r.bind(s, h) {
		return false
	}

	r.slots = map[string]int{}
	var columns []int
	for name, at := range r.bound {
		r.slots[name] = len(columns)
		columns = append(columns, r.Columns[at].Number-1)
	}
	err := s.scan(func(number int, cells []string) bool {
		if number > h.number && slices.ContainsFunc(cells, isFilled) {
			r.loadRow(number, cells, h, columns)
		}
		return r.Rows <= maxRows
	})
	if r.Rows > maxRows {
		r.tooLarge("there are more than %d rows, which is the limit; split the file", maxRows)
		return false
	}
	if err != nil {
		r.refuse("%v", err)
	} else if r.Rows == 0 {
		r.warnAt(0, "", "there are no rows below the header")
	}
	r.warnOfGuessedEncoding()
	return true
}

func isFilled(cell string) bool { return clean(cell) != "" }

// loadRow keeps the given columns of a row that has some text, unless the row
// holds no data.
func (r *reader) loadRow(number int, cells []string, h headerRow, columns []int) {
	w := row{
		number:   number,
		cells:    make([]string, len(columns)),
		overlong: r.Format == "csv" && len(cells) > len(h.cells),
	}
	repeatsHeader := true
	for slot, i := range columns {
		if i < len(cells) {
			w.cells[slot] = strings.Clone(clean(cells[i])) // or the cell would keep the whole file in memory
		}
		repeatsHeader = repeatsHeader && w.cells[slot] == h.cells[i]
	}
	switch {
	case repeatsHeader: // as where files are joined
	case w.overlong && slices.ContainsFunc(cells[len(h.cells):], isFilled):
		r.faultAt(number, "", overlongRow)
		r.Rows++
	case !slices.ContainsFunc(w.cells, isFilled):
		r.warnAt(number, "", "is skipped: it has text only in columns that are ignored")
	case r.Rows == 0 && isUnits(w.cells) && len(columns) > 1:
		r.warnAt(number, "", "is skipped as a row of units")
	case r.isTotal(w, cells[slices.IndexFunc(cells, isFilled)]):
		r.warnAt(number, "", "is skipped as a row of totals")
	default:
		r.rows = append(r.rows, w)
		r.Rows++
	}
}

var (
	units  = pattern(`^(|-|\(\D*\)|\[\D*\]|°[nsew]?|deg|degrees|min|mins|minutes|hours|hh:mm|text|[$€£])$`)
	totals = pattern(`(?i)^\s*((grand |sub)?totals?|sum):?\s*$`)
)

func isUnits(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !units().MatchString(fold(cell)) })
}

// isTotal reports whether a row, whose first cell with text is given, is a row of
// totals. A pickup at a site that is named "Total" is not.
func (r *reader) isTotal(w row, first string) bool {
	return len(first) < 16 && totals().MatchString(first) && r.cell(w, "ready") == "" && r.cell(w, "window") == "" &&
		(r.cell(w, "id") == "" || r.cell(w, "name") == "")
}

// warnOfGuessedEncoding shows the first cell that depends on a guessed encoding.
func (r *reader) warnOfGuessedEncoding() {
	if !r.guessedEncoding {
		return
	}
	for _, w := range r.rows {
		for _, f := range r.fields {
			if text := r.cell(w, f.name); !isPlainASCII(text) && !w.overlong {
				remark := r.remark(w.number, f.name,
					"the file is not UTF-8, and as Windows-1252 this reads %s, which may be wrong", quote(text))
				r.warn(remark.settledBy("encoding", encodingChoices[:3]...))
				return
			}
		}
	}
}

func (r *reader) cell(w row, field string) string {
	if slot, ok := r.slots[field]; ok {
		return w.cells[slot]
	}
	return ""
}

var spreadsheetErrors = []string{
	"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", uncomputed,
}

// text returns a cell as it is written, or "" for a spreadsheet's error.
func (r *reader) text(w row, field string) string {
	text := r.cell(w, field)
	if strings.HasPrefix(text, "#") && slices.Contains(spreadsheetErrors, text) {
		r.fault(w, field, "holds the spreadsheet error %s", text)
		return ""
	}
	return text
}

// value returns a cell folded, or "" for one of the ways to write nothing.
func (r *reader) value(w row, field string) string {
	switch text := fold(r.text(w, field)); text {
	case "-", "--", "n/a", "na", "null", "none":
		return ""
	default:
		return text
	}
}

// unreadable records that a cell is not what its field holds.
func (r *reader) unreadable(w row, field, expected string) {
	r.fault(w, field, "%s is not %s", quote(r.cell(w, field)), expected)
}

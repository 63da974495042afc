package table

import (
	"cmp"
	"strconv"
	"strings"
)

// uncomputed stands for a formula whose result the file does not hold.
const uncomputed = "#FORMULA WITH NO VALUE"

// scan visits the rows that hold something.
func (b *workbook) scan(text string, visit func(int, []string) bool) error {
	// The text of a cell that is merged with those below it is repeated in their rows.
	type mergedCell struct {
		text    string
		lastRow int
	}
	merges := mergedDown(text)
	mergedCells := map[int]mergedCell{}
	var cells []string
	put := func(column int, text string) {
		for len(cells) < column {
			cells = append(cells, "")
		}
		cells[column-1] = text
	}
	number, column := 0, 0
	in := tagScanner{rest: text}
	for in.next() {
		switch {
		case in.closes("sheetData"):
			return nil
		case in.opens("row"):
			stated, _ := strconv.Atoi(in.attribute("r")) // a row need not state it
			number = max(stated, number+1)
			column = 0
			cells = cells[:0]
		case in.opens("c"):
			stated, _ := cellAt(in.attribute("r"))
			column = cmp.Or(stated, column+1)
			text, ok := b.cell(&in)
			if !ok || column > maxColumns {
				return errDamaged
			}
			if text != "" {
				put(column, text)
				if last := merges[[2]int{column, number}]; last > 0 {
					mergedCells[column] = mergedCell{text, last}
				}
			}
		case in.closes("row") && len(cells) > 0:
			for column, s := range mergedCells {
				if number > s.lastRow {
					delete(mergedCells, column)
				} else {
					put(column, s.text)
				}
			}
			if !visit(number, cells) {
				return nil
			}
			cells = cells[:0]
		}
	}
	return errDamaged
}

// cell reads the cell that has just opened, as the text that it stands for.
func (b *workbook) cell(in *tagScanner) (text string, ok bool) {
	kind := in.attribute("t")
	style := in.attribute("s")
	formula := false
	for !in.closes("c") {
		switch {
		case !in.next(), in.name == "row", in.opens("c"):
			return "", false
		case in.opens("v"):
			text = in.content()
			formula = formula && kind != "str"
		case in.opens("is"):
			text = in.richText()
		case in.opens("f"):
			formula = true
		}
	}
	switch {
	case text == "" && formula:
		return uncomputed, true
	case text == "":
	case kind == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(b.strings) {
			return "", false
		}
		return b.strings[i], true
	case kind == "" || kind == "n":
		var format numberFormat
		if i, err := strconv.Atoi(cmp.Or(style, "0")); err == nil && i >= 0 && i < len(b.formats) {
			format = b.formats[i]
		}
		return format.show(text, b.from1904), true
	}
	return text, true
}

// mergedDown maps the column and row of each cell that is merged with those
// below it to the last of their rows.
func mergedDown(text string) map[[2]int]int {
	merges := map[[2]int]int{}
	// The merges are listed after the cells.
	in := tagScanner{rest: text[max(0, strings.LastIndex(text, "sheetData")):]}
	for in.next() && len(merges) < maxRows {
		if in.opens("mergeCell") {
			from, to, _ := strings.Cut(in.attribute("ref"), ":")
			column, first := cellAt(from)
			if _, last := cellAt(to); last > first {
				merges[[2]int{column, first}] = last
			}
		}
	}
	return merges
}

// cellAt reads a name such as "C7". A part that it lacks is 0.
func cellAt(name string) (column, number int) {
	for ; name != "" && name[0] >= 'A' && name[0] <= 'Z' && column <= maxColumns; name = name[1:] {
		column = column*26 + int(name[0]-'A') + 1
	}
	number, _ = strconv.Atoi(name)
	return column, number
}

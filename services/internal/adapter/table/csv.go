package table

import (
	"fmt"
	"strings"
)

var separatorLine = pattern(`^"?(?i:sep)=([[:punct:]\t ])"?[,;\t]*[\r\n]`)

// openCSV takes the separator that a sep= line names, or else the one under
// which the header reads best.
func (r *reader) openCSV(text string) []sheet {
	text = strings.TrimRight(text, "\x1a") // the end-of-file mark of DOS
	separators := ",;\t|"
	if m := separatorLine().FindStringSubmatch(text); m != nil {
		separators = m[1]
		text = text[len(m[0])-1:]
	}
	var best sheet
	var bestHeader headerRow
	for i := range len(separators) {
		s := sheet{scan: func(visit func(int, []string) bool) error { return scanCSV(text, separators[i], visit) }}
		if h := r.findHeader(s); i == 0 || h.beats(bestHeader) {
			best = s
			bestHeader = h
			r.Separator = separators[i : i+1]
		}
	}
	return []sheet{best}
}

// scanCSV does what encoding/csv cannot: it takes old Mac line ends and a stray
// quote inside a cell, yet refuses a quote left open, which would swallow the
// rows below it.
func scanCSV(text string, separator byte, visit func(int, []string) bool) error {
	var cells []string
	for number := 1; text != ""; number++ {
		cells = cells[:0]
		for more := true; more; {
			cell, rest, ok := cutCell(text, separator)
			if !ok {
				return fmt.Errorf("row %d opens a quote in column %d and does not close it", number, len(cells)+1)
			}
			cells = append(cells, cell)
			if len(cells) > maxColumns {
				return fmt.Errorf("row %d has more than %d columns", number, maxColumns)
			}
			more = rest != "" && rest[0] == separator
			text = rest[min(1, len(rest)):]
			if strings.HasPrefix(rest, "\r\n") {
				text = rest[2:]
			}
		}
		if !strings.HasPrefix(cells[0], "```") && !visit(number, cells) {
			break
		}
	}
	return nil
}

// cutCell returns the first cell, and the text from the separator or line end
// that follows it.
func cutCell(text string, separator byte) (cell, rest string, ok bool) {
	until := func(i int) int {
		for i < len(text) && text[i] != separator && text[i] != '\n' && text[i] != '\r' {
			i++
		}
		return i
	}
	end := until(0)
	open := len(text[:end]) - len(strings.TrimLeft(text[:end], " \ufeff"))
	if open == end || text[open] != '"' {
		return text[:end], text[end:], true
	}
	closing := open + 1
	for {
		i := strings.IndexByte(text[closing:], '"')
		if i < 0 {
			return "", "", false
		}
		closing += i
		if !strings.HasPrefix(text[closing:], `""`) {
			break
		}
		closing += 2
	}
	inside := text[open+1 : closing]
	end = until(closing + 1)
	if strings.TrimSpace(text[closing+1:end]) == "" {
		return strings.ReplaceAll(inside, `""`, `"`), text[end:], true
	}
	// Text follows the quote, as in: "Old" Mill surgery.
	return text[:end], text[end:], !strings.ContainsAny(inside, "\r\n")
}

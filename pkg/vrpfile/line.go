package vrpfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/labroute/labroute/pkg/day"
)

// line is a line that is not blank, trimmed and in upper case.
type line struct {
	number int
	text   string
}

// normalizer evens out line ends, DOS's end-of-file mark and the no-break spaces of web pages.
var normalizer = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "", "\u00a0", " ")

// splitLines returns the lines of data, or none if it is JSON.
func splitLines(data []byte) []line {
	// The decoders replace what they cannot read, so there is no error to handle.
	data, _, _ = transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	text := normalizer.Replace(string(data))
	if strings.IndexAny(strings.TrimSpace(text), `{["`) == 0 {
		return nil
	}
	var lines []line
	for i, text := range strings.Split(text, "\n") {
		text = strings.TrimSpace(text)
		if text != "" && text[0] != '#' {
			lines = append(lines, line{i + 1, strings.ToUpper(text)})
		}
	}
	return lines
}

func (l line) startsWithNumber() bool { return strings.ContainsRune("+-.0123456789", rune(l.text[0])) }

// numbers reads a line of finite numbers.
func (l line) numbers() ([]float64, error) {
	var numbers []float64
	for word := range strings.FieldsSeq(l.text) {
		x, err := strconv.ParseFloat(word, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, lineFault(l.number, "%.40q is not a number", word)
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// row reads a line of exactly one number for each of the named columns.
func (l line) row(columns ...string) ([]float64, error) {
	numbers, err := l.numbers()
	if err == nil && len(numbers) != len(columns) {
		return nil, lineFault(l.number, "expected %d numbers (%s), found %d",
			len(columns), strings.Join(columns, ", "), len(numbers))
	}
	return numbers, err
}

// whole converts x, a number on this line, to an int within a range.
func (l line) whole(name string, x float64, least, most int) (int, error) {
	if x != math.Trunc(x) || x < float64(least) || x > float64(most) {
		return 0, lineFault(l.number, "%s is %g; expected a whole number from %d to %d", name, x, least, most)
	}
	return int(x), nil
}

// lineFault returns the error of one line.
func lineFault(line int, format string, args ...any) error {
	return day.Faults{{Place: "line " + strconv.Itoa(line), Message: fmt.Sprintf(format, args...)}}
}

// fileFault returns an error of the whole file.
func fileFault(format string, args ...any) error {
	return day.Faults{{Message: fmt.Sprintf(format, args...)}}
}

package table

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

var colourCodes = pattern("\x1b\\[[0-9;]*m")

// isPlainASCII reports whether text is all printable ASCII.
func isPlainASCII(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// clean puts text on one line and drops what is invisible, so that texts which
// look the same are equal.
func clean(text string) string {
	if !isPlainASCII(text) {
		text = colourCodes().ReplaceAllString(strings.ReplaceAll(text, "\r\n", "\n"), "")
		text = strings.Map(func(c rune) rune {
			switch {
			case unicode.IsSpace(c):
				return ' '
			case unicode.IsControl(c), c == '\ufeff', c == '\u200b', c == '\u200e', c == '\u200f':
				return -1
			}
			return c
		}, text)
		text = norm.NFC.String(text)
	}
	text = strings.TrimSpace(text)
	// Some programs write ="007" so that Excel keeps the leading zeros.
	if len(text) > 2 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`) {
		return text[2 : len(text)-1]
	}
	return text
}

var dashes = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "’", "'")

// fold drops the differences of case, width, dashes and spacing.
func fold(text string) string {
	if !isPlainASCII(text) {
		text = dashes.Replace(norm.NFKC.String(text))
	}
	if strings.Contains(text, "  ") {
		text = strings.Join(strings.Fields(text), " ")
	}
	return strings.ToLower(text)
}

// words splits text into folded words without accents.
func words(text string) []string {
	text = strings.Map(func(c rune) rune {
		if unicode.Is(unicode.Mn, c) {
			return -1
		}
		return c
	}, norm.NFD.String(fold(text)))
	return strings.FieldsFunc(text, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
}

// resembles reports whether a could be a misspelling of b.
func resembles(a, b string) bool {
	n := utf8.RuneCountInString(b)
	if n < 3 || len(a) > len(b)+4 || len(b) > len(a)+4 {
		return false
	}
	distance := levenshtein.ComputeDistance(a, b)
	if distance != 2 {
		return distance < 2
	}
	// Two edits change a short word too much, unless they only reorder its letters.
	return n > 6 || slices.Equal(sortedRunes(a), sortedRunes(b))
}

func sortedRunes(text string) []rune { return slices.Sorted(slices.Values([]rune(text))) }

// firstByte returns the first byte that is not a space, or 0.
func firstByte(text string) byte {
	text = strings.TrimSpace(text)
	if text != "" {
		return text[0]
	}
	return 0
}

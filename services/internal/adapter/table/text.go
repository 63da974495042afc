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

// plain reports whether text is all printable ASCII.
func plain(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// clean gives text that looks the same one spelling, on one line.
func clean(text string) string {
	if !plain(text) {
		text = strings.Map(func(c rune) rune {
			switch {
			case unicode.IsSpace(c):
				return ' '
			case unicode.IsControl(c), c == '\ufeff', c == '\u200b', c == '\u200e', c == '\u200f':
				return -1
			}
			return c
		}, colourCodes().ReplaceAllString(strings.ReplaceAll(text, "\r\n", "\n"), ""))
		text = norm.NFC.String(text)
	}
	text = strings.TrimSpace(text)
	if len(text) > 2 && strings.HasPrefix(text, `="`) &&
		strings.HasSuffix(text, `"`) { // how exports keep leading zeros from Excel
		return text[2 : len(text)-1]
	}
	return text
}

var dashes = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "’", "'")

// fold drops the differences of case, width, dashes and spacing.
func fold(text string) string {
	if !plain(text) {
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

// resembles reports whether a could be a slip for b.
func resembles(a, b string) bool {
	n := utf8.RuneCountInString(b)
	if n < 3 || len(a) > len(b)+4 || len(b) > len(a)+4 {
		return false
	}
	distance := levenshtein.ComputeDistance(a, b)
	return distance <= 1 ||
		distance == 2 &&
			(n > 6 || slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b)))))
}

// firstByte returns the first byte that is not a space, or 0.
func firstByte(text string) byte {
	text = strings.TrimSpace(text)
	if text != "" {
		return text[0]
	}
	return 0
}

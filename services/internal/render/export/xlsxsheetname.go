package export

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

var (
	notInSheetName = regexp.MustCompile(`[:\\/?*\[\]]`)
	// characterCode is what Excel would read as the code of another character.
	characterCode = regexp.MustCompile(`_(x[0-9a-fA-F]{4})`)
)

// sheetNames holds the names that a workbook has used, in the form in which
// Excel compares them.
type sheetNames map[string]bool

const longestSheetName = 31

func newSheetNames(reserved ...string) sheetNames {
	names := sheetNames{}
	for _, name := range append(reserved, "History") { // Excel keeps that one for itself
		names.claim(name)
	}
	return names
}

// claim returns a legal, unused name that is as near to wanted as can be.
func (names sheetNames) claim(wanted string) string {
	wanted = notInSheetName.ReplaceAllString(itinerary.Plain(wanted), "-")
	wanted = characterCode.ReplaceAllString(wanted, "-$1")
	for attempt := 1; ; attempt++ {
		suffix := ""
		if attempt > 1 {
			suffix = fmt.Sprintf(" (%d)", attempt)
		}
		name := strings.TrimFunc(firstUnits(wanted, longestSheetName-len(suffix)), func(r rune) bool {
			return r == '\'' || unicode.IsSpace(r)
		})
		name = cmp.Or(name, "Driver") + suffix
		key := cases.Fold().String(strings.ToUpper(norm.NFKC.String(name)))
		if !names[key] {
			names[key] = true
			return name
		}
	}
}

// firstUnits cuts text to at most n UTF-16 code units, which is how Excel counts.
func firstUnits(text string, n int) string {
	for i, r := range text {
		n -= utf16.RuneLen(r)
		if n < 0 {
			return text[:i]
		}
	}
	return text
}

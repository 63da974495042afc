package report

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// label is a name beside a mark, placed relative to it.
type label struct {
	X, Y         float64
	Text, Anchor string
}

type box struct{ left, top, right, bottom float64 }

func (a box) meets(b box) bool {
	return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
}

// placeNames names as many marks as it can, the last first, where a name covers
// no mark and no other name.
func placeNames(marks []*mark, height float64) {
	const mostNames, radius, halfLine = 28, 6, 8
	taken := []box{{0, height - 40, 200, height}} // the scale bar
	for _, k := range marks {
		taken = append(taken, box{k.X - radius, k.Y - radius, k.X + radius, k.Y + radius})
	}
	named, hub := 0, marks[len(marks)-1]
	for _, k := range slices.Backward(marks) {
		text := shorten(k.Label)
		wide, gap := textWidth(text), 10.0
		if k.IsLab {
			wide, gap = wide*1.25, 15
		}
		places := []label{
			{gap, 0, text, "start"},
			{-gap, 0, text, "end"},
			{0, -gap - 6, text, "middle"},
			{0, gap + 6, text, "middle"},
		}
		if k.X < hub.X { // outwards, away from most lines
			places[0], places[1] = places[1], places[0]
		}
		covers := func(l label) box {
			left := k.X + l.X - wide*map[string]float64{"middle": 0.5, "end": 1}[l.Anchor]
			return box{left, k.Y + l.Y - halfLine, left + wide, k.Y + l.Y + halfLine}
		}
		outside := func(l label) bool { return covers(l).left < 4 || covers(l).right > mapWidth-4 }
		places = slices.DeleteFunc(places, outside)
		at := slices.IndexFunc(places, func(l label) bool { return !slices.ContainsFunc(taken, covers(l).meets) })
		if k.IsLab { // named even if crowded
			at = max(at, 0)
		}
		if at < 0 || at >= len(places) {
			continue
		}
		k.Name, taken = &places[at], append(taken, covers(places[at]))
		named++
		if named == mostNames {
			return
		}
	}
}

// shorten cuts a name that is too wide for the map.
func shorten(text string) string {
	const widest = 170
	wide := 0.0
	for i, r := range text {
		wide += runeWidth(r)
		if wide > widest {
			if head, _, cut := strings.Cut(text[:i], ", "); cut {
				return head
			}
			return strings.TrimRight(text[:i], " ,") + "…"
		}
	}
	return text
}

// textWidth guesses, since the font is the reader's.
func textWidth(text string) (wide float64) {
	for _, r := range text {
		wide += runeWidth(r)
	}
	return wide
}

func runeWidth(r rune) float64 {
	switch kind := width.LookupRune(r).Kind(); {
	case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
		return 12
	case unicode.IsUpper(r):
		return 8.2
	default:
		return 6.2
	}
}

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
// no mark and no other name. A lab is named even where it is crowded.
func placeNames(marks []*mark, height float64) {
	const (
		maxNames   = 28
		markRadius = 6
	)
	scaleBar := box{0, height - 40, 200, height}
	taken := []box{scaleBar}
	for _, k := range marks {
		taken = append(taken, box{k.X - markRadius, k.Y - markRadius, k.X + markRadius, k.Y + markRadius})
	}
	hub := marks[len(marks)-1]
	named := 0
	for _, k := range slices.Backward(marks) {
		labels := k.possibleLabels(hub)
		isFree := func(l label) bool { return !slices.ContainsFunc(taken, k.boxOf(l).meets) }
		if i := slices.IndexFunc(labels, isFree); i >= 0 {
			k.Name = &labels[i]
		} else if k.IsLab && len(labels) > 0 {
			k.Name = &labels[0]
		} else {
			continue
		}
		taken = append(taken, k.boxOf(*k.Name))
		named++
		if named == maxNames {
			return
		}
	}
}

// possibleLabels lists the places for a mark's name that are within the map, the
// best first. The best is on the side away from the hub, where most lines meet.
func (k *mark) possibleLabels(hub *mark) []label {
	const margin = 4
	text := shorten(k.Label)
	gap := 10.0
	if k.IsLab {
		gap = 15
	}
	right := label{X: gap, Text: text, Anchor: "start"}
	left := label{X: -gap, Text: text, Anchor: "end"}
	above := label{Y: -gap - 6, Text: text, Anchor: "middle"}
	below := label{Y: gap + 6, Text: text, Anchor: "middle"}
	labels := []label{right, left, above, below}
	if k.X < hub.X {
		labels = []label{left, right, above, below}
	}
	return slices.DeleteFunc(labels, func(l label) bool {
		covered := k.boxOf(l)
		return covered.left < margin || covered.right > mapWidth-margin
	})
}

// boxOf returns the part of the map that a label of the mark covers.
func (k *mark) boxOf(l label) box {
	const halfLine = 8
	wide := textWidth(l.Text)
	if k.IsLab {
		wide *= 1.25 // a lab's name is in larger type
	}
	left := k.X + l.X
	switch l.Anchor {
	case "middle":
		left -= wide / 2
	case "end":
		left -= wide
	}
	return box{left, k.Y + l.Y - halfLine, left + wide, k.Y + l.Y + halfLine}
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

// textWidth estimates the width of text. The true width depends on the reader's
// font.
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

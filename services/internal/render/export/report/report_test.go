package report

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// contrast is WCAG 2's ratio between two #rrggbb colours.
func contrast(t *testing.T, a, b string) float64 {
	t.Helper()
	luminance := func(colour string) (sum float64) {
		rgb, err := strconv.ParseUint(strings.TrimPrefix(colour, "#"), 16, 24)
		if err != nil {
			t.Fatal(err)
		}
		for i, share := range []float64{0.0722, 0.7152, 0.2126} {
			if c := float64(rgb>>(8*i)&0xff) / 255; c <= 0.04045 {
				sum += share * c / 12.92
			} else {
				sum += share * math.Pow((c+0.055)/1.055, 2.4)
			}
		}
		return sum + 0.05
	}
	return max(luminance(a)/luminance(b), luminance(b)/luminance(a))
}

func TestColoursMeetWCAGAA(t *testing.T) {
	themes := regexp.MustCompile(`(?s):root \{\n(.*?)\}`).FindAllStringSubmatch(pageCSS, -1)
	if len(themes) != 2 {
		t.Fatalf("found %d themes", len(themes))
	}
	for dark, theme := range themes {
		colours := map[string]string{}
		for _, m := range regexp.MustCompile(`--([a-z-]+): (#\w+)`).FindAllStringSubmatch(theme[1], -1) {
			colours[m[1]] = m[2]
		}
		for text, grounds := range map[string]string{
			"ink": "page card band", "quiet": "page card band", "accent": "page card",
			"bad": "card bad-ground", "warn": "warn-ground", "good": "good-ground",
		} {
			for ground := range strings.FieldsSeq(grounds) {
				if ratio := contrast(t, colours[text], colours[ground]); ratio < 4.5 {
					t.Errorf("theme %d: %s on %s is %.2f", dark, text, ground, ratio)
				}
			}
		}
		for _, c := range palette {
			for _, ground := range []string{"page", "card", "band"} {
				line := []string{c.light, c.dark}[dark]
				if ratio := contrast(t, line, colours[ground]); ratio < 3 {
					t.Errorf("theme %d: %s on %s is %.2f", dark, line, ground, ratio)
				}
			}
		}
	}
}

func TestEveryPointIsOnTheMap(t *testing.T) {
	for name, points := range map[string][]itinerary.Point{
		"one spot":     {{-2, 53}, {-2, 53}},
		"a meridian":   {{-2, 53}, {-2, 54}},
		"pole to pole": {{0, 90}, {170, -90}},
		"across 180°":  {{179.9, -16.8}, {-179.9, -16.8}},
	} {
		view := fit(points)
		for _, point := range points {
			if x, y := view.place(point); !(x > 0 && x < mapWidth && y > 0 && y < view.height) {
				t.Errorf("%s: %v is at %g, %g", name, point, x, y)
			}
		}
	}
}

func TestNorthIsUpAndTheScaleIsTrue(t *testing.T) {
	// At 60° north, 0.2° of longitude is 11.12 km, the short way over 180°.
	west := itinerary.Point{179.9, 60}
	east := itinerary.Point{-179.9, 60}
	north := itinerary.Point{179.9, 60.01}
	view := fit([]itinerary.Point{west, east, north})
	left, y := view.place(west)
	right, _ := view.place(east)
	_, above := view.place(north)
	label, length := view.scaleBar()
	if km := (right - left) / length; label != "1 km" || math.Abs(km-11.12) > 0.02 || above >= y {
		t.Errorf("%.2f × %s apart; north is at %g, from %g", km, label, above, y)
	}
}

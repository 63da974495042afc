package report

import (
	"fmt"
	"strings"

	"github.com/labroute/labroute/services/internal/render/export/itinerary"
)

// palette holds drivers' colours for light and dark pages. Red is kept for what
// is late or unassigned.
var palette = []struct{ light, dark string }{
	{"#1f66c9", "#6aa9ff"},
	{"#c25e00", "#ffab57"},
	{"#0b8457", "#4fd1a0"},
	{"#8e44c4", "#c79bf2"},
	{"#0a8296", "#55cfe3"},
	{"#c2358a", "#f58cc6"},
	{"#7d7600", "#d6cf55"},
	{"#3d3f99", "#a5a7ff"},
	{"#85553a", "#d4a98f"},
	{"#4e6474", "#a9bccb"},
}

// Colour returns a tour's colour on a light ground, as #rrggbb.
func Colour(t *itinerary.TourView) string { return palette[t.Rank%len(palette)].light }

func colourClass(t *itinerary.TourView) string { return fmt.Sprint("lr-c", t.Rank%len(palette)) }

func paletteCSS() string {
	var light, dark strings.Builder
	for i, c := range palette {
		fmt.Fprintf(&light, ".lr-c%d{color:%s}", i, c.light)
		fmt.Fprintf(&dark, ".lr-c%d{color:%s}", i, c.dark)
	}
	return light.String() + "\n@media screen and (prefers-color-scheme:dark){" + dark.String() + "}\n"
}

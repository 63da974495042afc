package day_test

import (
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestPathItem(t *testing.T) {
	type item struct {
		index       int
		rest, field string
		ok          bool
	}
	for _, c := range []struct {
		place string
		list  []string
		want  item
	}{
		{"requests[3].ready", []string{"requests"}, item{3, "ready", "ready", true}},
		{"requests[3]", []string{"requests"}, item{3, "", "", true}},
		{"drivers[0].break.window[1]", []string{"drivers"}, item{0, "break.window[1]", "break", true}},
		{"travel.minutes[12][7]", []string{"travel", "minutes"}, item{12, "[7]", "", true}},
		{"[7]", nil, item{7, "", "", true}},
		{`sites[1]."a.b[2]".c`, []string{"sites"}, item{1, `"a.b[2]".c`, `"a.b[2]"`, true}},
		{"requests", []string{"requests"}, item{}},
		{"sites[3].id", []string{"requests"}, item{}},
		{"schedule.roster[2]", []string{"roster"}, item{}},
		{`progress.not_before["3"]`, []string{"progress", "not_before"}, item{}},
		{"requests[-1]", []string{"requests"}, item{}},
		{"requests[3", []string{"requests"}, item{}},
		{"line 12", nil, item{}},
		{"", nil, item{}},
	} {
		index, rest, ok := day.Fault{Place: c.place}.Path().Item(c.list...)
		if got := (item{index, rest.String(), rest.Field(), ok}); got != c.want {
			t.Errorf("%s, Item(%q) = %+v, want %+v", c.place, c.list, got, c.want)
		}
	}
}

func FuzzPathKeepsThePlace(f *testing.F) {
	places := []string{"", "requests[3].ready", `progress.not_before["a]"]`, "a..b", "[", "x[01]", "row 2"}
	for _, place := range places {
		f.Add(place)
	}
	f.Fuzz(func(t *testing.T, place string) {
		if got := (day.Fault{Place: place}).Path().String(); got != place {
			t.Errorf("the path of %q is written %q", place, got)
		}
	})
}

package table

import (
	"slices"
	"strings"
)

// title is a header, prepared for matching.
type title struct {
	words []string
	// key is the words run together, without what is in brackets.
	key string
}

var (
	brackets = pattern(`\(.*?\)|\[.*?\]`)
	camel    = pattern(`([a-z])([A-Z])`)
)

func newTitle(header string) title {
	header = shorten(header, 200)
	t := title{words: words(camel().ReplaceAllString(header, "$1 $2"))}
	if !t.has("utc", "gmt") { // such times are not what the bare name means
		header = brackets().ReplaceAllString(header, "")
	}
	t.key = strings.Join(words(header), "")
	return t
}

func (t title) has(words ...string) bool {
	return slices.ContainsFunc(t.words, func(w string) bool { return slices.Contains(words, w) })
}

func (t title) last() string {
	if len(t.words) == 0 {
		return ""
	}
	return t.words[len(t.words)-1]
}

// matches reports whether the title names a field.
func (t title) matches(f field) bool { return t.rank(f) >= 0 }

// rank is 0 for the field's own name, more for a synonym, and -1 for no match.
func (t title) rank(f field) int {
	i := slices.Index(f.headers, t.key)
	coordinate := f.name == "lat" || f.name == "lon"
	if i < 0 && coordinate && t.has(f.headers[:3]...) {
		return len(f.headers) // such as gps_lat
	}
	return i
}

// resembles reports whether the title could be a misspelling of the field's header.
func (t title) resembles(f field) bool {
	// Words such as "name" are part of too many other headers to mean anything.
	distinctive := !f.isExtra() && !slices.Contains([]string{"id", "name", "date"}, f.name)
	if distinctive && len(t.words) <= 2 && t.has(f.name) {
		return true
	}
	return slices.ContainsFunc(f.headers, func(h string) bool {
		return (h == f.headers[0] || len(h) > 5) && resembles(t.key, h)
	})
}

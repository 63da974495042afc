package table

import (
	"html"
	"strconv"
	"strings"
)

// tagScanner steps through the XML of a sheet without allocating.
type tagScanner struct {
	rest string
	// name has no namespace. Empty marks a tag that closes itself.
	name, attributes string
	closing, empty   bool
}

// next moves to the next tag, and reports whether there is one.
func (t *tagScanner) next() bool {
	for {
		start := strings.IndexByte(t.rest, '<')
		if start < 0 {
			return false
		}
		t.rest = t.rest[start+1:]
		end := ">"
		if strings.HasPrefix(t.rest, "!--") {
			end = "-->"
		} else if strings.HasPrefix(t.rest, "![CDATA[") {
			end = "]]>"
		}
		tag, rest, ok := strings.Cut(t.rest, end)
		t.rest = rest
		if !ok {
			return false
		}
		if end != ">" {
			continue
		}
		tag, t.closing = strings.CutPrefix(tag, "/")
		tag, t.empty = strings.CutSuffix(tag, "/")
		from, to := 0, 0
		for ; to < len(tag) && tag[to] > ' '; to++ {
			if tag[to] == ':' {
				from = to + 1
			}
		}
		t.name = tag[from:to]
		t.attributes = tag[to:]
		return true
	}
}

func (t *tagScanner) opens(name string) bool  { return !t.closing && t.name == name }
func (t *tagScanner) closes(name string) bool { return (t.closing || t.empty) && t.name == name }

func (t *tagScanner) attribute(name string) string {
	rest := t.attributes
	for {
		key, value, _ := strings.Cut(rest, "=")
		value = strings.TrimSpace(value)
		if value == "" {
			return ""
		}
		value, rest, _ = strings.Cut(value[1:], value[:1])
		if strings.TrimSpace(key) == name {
			return value
		}
	}
}

// excelEscape is how Excel writes a control character.
var excelEscape = pattern(`_x[0-9A-Fa-f]{4}_`)

// content returns the text that follows the tag.
func (t *tagScanner) content() string {
	if t.empty {
		return ""
	}
	if data, ok := strings.CutPrefix(t.rest, "<![CDATA["); ok {
		data, _, _ = strings.Cut(data, "]]>")
		return data
	}
	text, _, _ := strings.Cut(t.rest, "<")
	text = html.UnescapeString(text)
	if !strings.Contains(text, "_x") {
		return text
	}
	return excelEscape().ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern admits hex digits only
		return string(rune(code))
	})
}

// richText joins the runs of the element that has just opened, without the
// phonetic guides of Japanese text.
func (t *tagScanner) richText() string {
	runs := make([]string, 0, 4)
	element := t.name
	guide := false
	for !t.closes(element) && t.next() {
		if t.name == "rPh" {
			guide = !t.closes("rPh")
		} else if t.opens("t") && !guide {
			runs = append(runs, t.content())
		}
	}
	return strings.Join(runs, "")
}

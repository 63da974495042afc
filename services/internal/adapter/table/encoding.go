package table

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var encodingChoices = []Choice{
	choice("Western", "windows-1252"), choice("Central European", "windows-1250"), choice("Cyrillic", "windows-1251"),
	choice("Chinese", "gbk"), choice("Japanese", "shift_jis"), choice("Korean", "euc-kr"),
	choice("Greek", "windows-1253"), choice("Turkish", "windows-1254"), choice("Hebrew", "windows-1255"),
	choice("Arabic", "windows-1256"), choice("Baltic", "windows-1257"), choice("Traditional Chinese", "big5"),
}

// windowsNames holds the code pages that the web's list of encodings lacks.
var windowsNames = map[string]encoding.Encoding{
	"cp437": charmap.CodePage437,
	"cp850": charmap.CodePage850,
	"cp852": charmap.CodePage852,
}

// webNames turns Windows' names of code pages into those of the web's list.
var webNames = strings.NewReplacer(
	"cp932", "shift_jis", "cp936", "gbk", "cp949", "euc-kr", "cp950", "big5", "cp874", "windows-874",
)

func encodingNamed(name string) encoding.Encoding {
	name = strings.ToLower(name)
	if e := windowsNames[name]; e != nil {
		return e
	}
	name = webNames.Replace(name)
	e, _ := htmlindex.Get(name) // nil for an unknown name
	return e
}

// unicodeEncoding returns UTF-16 or UTF-32 and its name, if a byte-order mark or the zero
// bytes of the first two letters show that encoding. Otherwise it returns nil.
func unicodeEncoding(data []byte) (encoding.Encoding, string) {
	has := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "utf-32"
	case has("\xff\xfe"), len(data) > 3 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "utf-16"
	case has("\xfe\xff"), len(data) > 3 && data[0] == 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "utf-16"
	}
	return nil, ""
}

// decode returns a file's text in UTF-8. What the file shows of itself beats the
// option, which may be meant for another file of the same command.
func (r *reader) decode(data []byte) (string, bool) {
	e, name := unicodeEncoding(data)
	if e == nil {
		data = bytes.TrimPrefix(data, []byte("\ufeff"))
		if utf8.Valid(data) {
			r.Encoding = "utf-8"
			return string(data), true
		}
		e = encodingNamed(r.options.Encoding)
		name = r.options.Encoding
	}
	if e == nil || e == unicode.UTF8 {
		return r.decodeWestern(data)
	}
	r.Encoding = name
	text, err := e.NewDecoder().Bytes(data)
	if err != nil || !strings.HasPrefix(name, "utf-") && bytes.ContainsRune(text, utf8.RuneError) {
		remark := r.remark(0, "", "the text is not %s", quote(name))
		r.add(remark.settledBy("encoding", encodingChoices...))
		return "", false
	}
	return strings.TrimPrefix(string(text), "\ufeff"), true
}

// decodeWestern reads bytes that are not UTF-8 as Windows-1252, so long as they
// look like it: accents come one or two at a time, while other scripts come in
// runs.
func (r *reader) decodeWestern(data []byte) (string, bool) {
	const rare = "\x81\x83\x86\x87\x88\x89\x8d\x8f\x90\x9d" // unassigned, or signs that lead Japanese letters
	letter := func(i int) bool { return i >= 0 && i < len(data) && data[i]|0x20 >= 'a' && data[i]|0x20 <= 'z' }
	isASCII := func(i int) bool { return data[i] < utf8.RuneSelf }
	var text strings.Builder
	text.Grow(len(data))
	for start := 0; start < len(data); {
		end := start + 1
		for end < len(data) && isASCII(end) == isASCII(start) {
			end++
		}
		if run := data[start:end]; utf8.Valid(run) {
			text.Write(run)
		} else {
			western := len(run) == 1 || len(run) <= 3 && (letter(start-1) || letter(end))
			for _, b := range run {
				western = western && strings.IndexByte(rare, b) < 0
				text.WriteRune(charmap.Windows1252.DecodeByte(b))
			}
			if !western {
				line := bytes.Count(data[:start], []byte("\n")) + 1
				remark := r.remark(0, "", "line %d is not UTF-8, and the file does not say which encoding it has", line)
				r.add(remark.settledBy("encoding", encodingChoices...))
				return "", false
			}
		}
		start = end
	}
	r.Encoding = "windows-1252"
	r.guessedEncoding = true
	return text.String(), true
}

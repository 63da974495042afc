package day

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// reader walks JSON strictly and notes each fault with its place. Null stands for
// an omitted value.
type reader struct {
	data   []byte
	in     *jsontext.Decoder
	path   []step // to the value being read
	faults Faults
	// broken is set by a syntax error, after which nothing more is read.
	broken bool
}

// field binds a key to the function that reads its value.
type field struct {
	key  string
	read func()
}

// decode runs read over one JSON value in UTF-8, or in UTF-16 with a
// byte-order mark.
func decode(data []byte, read func(*reader)) error {
	data = bytes.TrimPrefix(data, []byte("\xef\xbb\xbf"))
	if bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff")) {
		var err error
		if data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data); err != nil {
			return Faults{{Message: "the UTF-16 text is damaged: " + err.Error()}}
		}
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return Faults{{Message: "the input is empty"}}
	}
	r := &reader{data: data, in: jsontext.NewDecoder(bytes.NewBuffer(data))}
	read(r)
	if end := r.in.InputOffset(); !r.broken && len(bytes.TrimSpace(data[end:])) > 0 {
		r.fault("%s: more text follows the JSON value", r.position(end))
	}
	return r.faults.err()
}

func (r *reader) fault(format string, args ...any) {
	r.faults.add(Path{r.path}, format, args...)
}

func (r *reader) position(offset int64) string {
	before := r.data[:min(int(offset), len(r.data))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte("\n"))+1, len(bytes.Runes(line))+1)
}

// ok reports whether reading can go on after a call that returned err. It records
// the first syntax error as a fault.
func (r *reader) ok(err error) bool {
	if err == nil || r.broken {
		return !r.broken
	}
	r.broken = true
	offset := r.in.InputOffset()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		offset = syntax.ByteOffset
		err = syntax.Err
	}
	message := err.Error()
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		message = "the input ends too soon"
	case errors.Is(err, jsontext.ErrDuplicateName):
		message = "this key appears twice"
	case strings.Contains(message, "UTF-8"):
		message = "the text is not UTF-8; save the file as UTF-8"
	}
	r.fault("not valid JSON at %s: %s", r.position(offset), message)
	return false
}

var kindNames = map[jsontext.Kind]string{
	'"': "a string", '0': "a number", '{': "an object", '[': "a list", 't': "true", 'f': "false", 'n': "null",
}

// next reports whether the next value is of the wanted kind. Any other value
// is skipped, and is a fault unless it is null and inside another value.
func (r *reader) next(want jsontext.Kind) bool {
	if r.broken {
		return false
	}
	got := r.in.PeekKind()
	if got == want {
		return true
	}
	if r.ok(r.in.SkipValue()) && (got != 'n' || len(r.path) == 0) {
		r.fault("expected %s, found %s", kindNames[want], kindNames[got])
	}
	return false
}

func (r *reader) token() (jsontext.Token, bool) {
	token, err := r.in.ReadToken()
	return token, r.ok(err)
}

func (r *reader) within(s step, read func()) {
	r.path = append(r.path, s)
	read()
	r.path = r.path[:len(r.path)-1]
}

func (r *reader) object(fields ...field) {
	if !r.next('{') {
		return
	}
	r.token()
	for !r.broken && r.in.PeekKind() != '}' {
		token, ok := r.token()
		if !ok {
			return
		}
		key := token.String()
		if i := slices.IndexFunc(fields, func(f field) bool { return f.key == key }); i >= 0 {
			r.within(step{kind: keyStep, key: key}, fields[i].read)
			continue
		}
		known := make([]string, len(fields))
		for i, f := range fields {
			known[i] = f.key
		}
		r.fault("unknown key %s; %s", quote(key), suggest(key, known))
		r.ok(r.in.SkipValue())
	}
	r.token()
}

// list reads each element with read. It returns nil for anything but a list.
func list[T any](r *reader, read func() T) []T { return appendList([]T{}, r, read) }

// appendList is list, with the elements appended to an empty slice that may have room.
func appendList[T any](items []T, r *reader, read func() T) []T {
	if !r.next('[') {
		return nil
	}
	r.token()
	for !r.broken && r.in.PeekKind() != ']' {
		r.within(step{kind: indexStep, index: len(items)}, func() { items = append(items, read()) })
	}
	r.token()
	return items
}

// entries reads an object whose keys are the user's own.
func entries[T any](r *reader, read func() T) map[string]T {
	if !r.next('{') {
		return nil
	}
	r.token()
	items := map[string]T{}
	for !r.broken && r.in.PeekKind() != '}' {
		if token, ok := r.token(); ok {
			key := token.String()
			r.within(step{kind: keyStep, key: quote(key)}, func() { items[key] = read() })
		}
	}
	r.token()
	return items
}

// null skips the next value if it is null, and reports whether it was.
func (r *reader) null() bool { return r.in.PeekKind() == 'n' && r.ok(r.in.SkipValue()) }

func (r *reader) boolean() bool {
	got := r.in.PeekKind()
	if r.ok(r.in.SkipValue()) && got != 't' && got != 'f' && got != 'n' {
		r.fault("expected true or false, found %s", kindNames[got])
	}
	return got == 't'
}

func (r *reader) text() string {
	if r.next('"') {
		if token, ok := r.token(); ok {
			return token.String()
		}
	}
	return ""
}

// optionalNumber returns nil when there is no number to read.
func (r *reader) optionalNumber() *float64 {
	if value, ok := r.number(); ok {
		return &value
	}
	return nil
}

// numberOr returns ifAbsent when there is no number to read.
func (r *reader) numberOr(ifAbsent float64) float64 {
	if value, ok := r.number(); ok {
		return value
	}
	return ifAbsent
}

func (r *reader) number() (value float64, ok bool) {
	if !r.next('0') {
		return 0, false
	}
	raw, err := r.in.ReadValue()
	if !r.ok(err) {
		return 0, false
	}
	value, err = strconv.ParseFloat(string(raw), 64)
	if err != nil {
		r.fault("the number %s is too large", quote(string(raw)))
		return 0, false
	}
	return value, true
}

func (r *reader) time() Time {
	switch got := r.in.PeekKind(); got {
	case '0':
		return Minutes(r.numberOr(0))
	case '"':
		t, err := ParseTime(r.text())
		if err != nil && !r.broken {
			r.fault("%v", err)
		}
		return t
	default:
		if r.ok(r.in.SkipValue()) && got != 'n' {
			r.fault("expected a time, found %s", kindNames[got])
		}
		return Time{}
	}
}

func (r *reader) matrix() Matrix {
	cell := func() float64 { return r.numberOr(math.Inf(1)) }
	width := 0 // of the row before, which saves growing each row from nothing
	return list(r, func() []float64 {
		row := appendList(make([]float64, 0, width), r, cell)
		width = len(row)
		return row
	})
}

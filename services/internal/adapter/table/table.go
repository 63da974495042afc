// Package table reads sites, labs, drivers, standing orders and requests from
// CSV, TSV, XLSX and GeoJSON files, as people save them. The command line and the
// HTTP routes both use [Read].
//
// A file becomes sheets of text cells, a header row binds columns to fields,
// and only the bound columns go further. No cell of another column is kept or
// quoted, since an export may name patients.
package table

import (
	"bytes"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// Kind says what a table's rows are.
type Kind string

// The kinds, in the order in which they build on each other.
const (
	Sites          Kind = "sites"
	Labs           Kind = "labs"
	Drivers        Kind = "drivers"
	StandingOrders Kind = "standing-orders"
	Requests       Kind = "requests"
)

// MaxBytes is the size of the largest file that is read.
const MaxBytes = 64 << 20

const (
	maxUnzipped = 256 << 20
	maxRows     = 100_000
	maxColumns  = 16_384
	// maxListed is the most sites, and the most drivers, that package day allows.
	maxListed = 10_000
)

// Read returns a copy of base with a table applied. Sites, labs, drivers and
// standing orders replace those of base. Requests are added, or amend those with
// the same ids. An item that stays keeps each extra field that has no column. If base has
// no date, requests give it theirs, or else o.Today.
//
// If the reading has faults, the file is refused, and the day serves only to find
// the faults of further tables. Otherwise each row is valid, but the caller
// validates the whole. The options must have passed [Options.Check], and base's
// date and zone must be valid.
func Read(kind Kind, data []byte, base *day.Day, o Options) (*day.Day, *Reading) {
	d := *base
	r := &reader{
		Reading: &Reading{Kind: kind, Columns: []Column{}, Fields: fieldNames(kind), Warnings: []Remark{}},
		options: o,
		day:     &d,
		fields:  o.fields(kind),
		bound:   map[string]int{},
		faulty:  map[cellID]bool{},
		raised:  map[string]bool{},
	}
	if sheets := r.open(data); sheets != nil && r.load(sheets) {
		switch kind {
		case Sites:
			r.readSites()
		case Labs:
			r.readLabs()
		case Drivers:
			r.readDrivers()
		case StandingOrders:
			r.readOrders()
		case Requests:
			r.readRequests()
		case Routes:
			r.readRoutes()
		}
	}
	byRow := func(a, b Remark) int { return a.Row - b.Row }
	slices.SortStableFunc(r.Faults, byRow)
	slices.SortStableFunc(r.Warnings, byRow)
	return &d, r.Reading
}

// reader holds the state of one [Read].
type reader struct {
	*Reading
	options Options
	day     *day.Day
	fields  []field
	// bound maps a field's name to its position in Columns.
	bound map[string]int
	// slots maps a bound field's name to its position in a row's cells.
	slots map[string]int
	rows  []row
	// guessedEncoding is set if the encoding is a guess, which is then warned of.
	guessedEncoding bool
	// faulty holds the cells that have a fault, so that each gets only one.
	faulty map[cellID]bool
	// raised holds the topics that are raised only once for the whole file.
	raised map[string]bool
	conventions
}

// sheet is a grid of text that can be scanned more than once.
type sheet struct {
	name string
	// scan calls visit for each row, counted from 1, until it returns false.
	// The cells are reused for the next row.
	scan func(visit func(number int, cells []string) bool) error
}

// open recognises the format by the content. It returns nil after a fault.
func (r *reader) open(data []byte) []sheet {
	switch {
	case len(data) > MaxBytes:
		r.tooLarge("the file is over the limit of %d MiB; split it", MaxBytes>>20)
		return nil
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		r.Format = "xlsx"
		return r.openWorkbook(data)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		r.refuse("this is an old Excel file (.xls), or one with a password; " +
			"save it as .xlsx with no password, or as CSV")
		return nil
	case bytes.HasPrefix(data, []byte("%PDF")), bytes.HasPrefix(data, []byte("\x1f\x8b")):
		r.refuse("this is a PDF or a compressed file; send CSV, TSV or XLSX")
		return nil
	}
	text, ok := r.decode(data)
	switch start := firstByte(text); {
	case !ok:
	case start == 0:
		r.refuse("the file is empty")
	case start == '{':
		r.Format = "geojson"
		return r.openGeoJSON(text)
	case (start == '`' || start == '/') && strings.Contains(text, `"FeatureCollection"`):
		r.refuse("this is GeoJSON after a comment or a code fence; remove what is outside its { and }")
	case start == '<':
		r.refuse("this is HTML or XML, whatever its name; open it in a spreadsheet program and save it as .xlsx or CSV")
	default:
		r.Format = "csv"
		return r.openCSV(text)
	}
	return nil
}

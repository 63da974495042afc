package table

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// numberFormat is what matters of the way that a cell shows its number.
type numberFormat struct {
	dated bool
	// digits and decimals are the least that it shows, as in 0830 and 8.30.
	digits, decimals int
}

var (
	formatLiterals = pattern(`"[^"]*"|\\.|[_*].|\[[^\]]*\]|general`)
	paddedFormat   = pattern(`^(0{1,20})(?:\.(0{1,20}))?$`)
)

func (b *workbook) readFormats(name string) error {
	if b.parts[name] == nil {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := b.unmarshal(name, &styles); err != nil {
		return err
	}
	// The formats that are built in, by their numbers in ECMA-376.
	formats := map[int]numberFormat{2: {decimals: 2}}
	for _, ids := range [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}} {
		for id := ids[0]; id <= ids[1]; id++ {
			formats[id] = numberFormat{dated: true}
		}
	}
	for _, f := range styles.Custom {
		code := formatLiterals().ReplaceAllString(strings.ToLower(f.Code), "")
		format := numberFormat{dated: strings.ContainsAny(code, "dmyhs")}
		if m := paddedFormat().FindStringSubmatch(f.Code); m != nil {
			format.digits = len(m[1])
			format.decimals = len(m[2])
		}
		formats[f.ID] = format
	}
	for _, f := range styles.Cells {
		b.formats = append(b.formats, formats[f.ID])
	}
	return nil
}

// show writes a number as text that no locale changes. It pads, and never rounds
// beyond the 15 digits that a spreadsheet keeps.
func (f numberFormat) show(text string, from1904 bool) string {
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil:
		return text
	case f.dated && x >= 0 && x < lastSerial:
		if from1904 && x >= 2 {
			x += daysFrom1900To1904
		}
		return serialText(x)
	case len(text) > 15 || strings.ContainsAny(text, "eE"):
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
		text = strconv.FormatFloat(x, 'f', -1, 64)
	}
	if f == (numberFormat{}) || x < 0 {
		return text
	}
	whole, fraction, _ := strings.Cut(text, ".")
	whole = strings.Repeat("0", max(0, f.digits-len(whole))) + whole
	fraction += strings.Repeat("0", max(0, f.decimals-len(fraction)))
	return strings.TrimSuffix(whole+"."+fraction, ".")
}

const (
	// Excel's numbers for the first days of 1970 and of the year 9000.
	firstSerial = 25569
	lastSerial  = 2593224
	// daysFrom1900To1904 separates the two dates from which a workbook may count.
	daysFrom1900To1904 = 1462
)

// serialText writes Excel's count of days as a time, a date, or both.
func serialText(days float64) string {
	seconds := int(math.Round(days * secondsPerDay))
	if days < 2 {
		return clockTimeText(seconds)
	}
	at := time.Date(1899, 12, 30, 0, 0, seconds, 0, time.UTC)
	if seconds%secondsPerDay == 0 {
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime)
}

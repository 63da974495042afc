package export

import (
	"bufio"
	"fmt"
)

type look int

const (
	// lineLook does not wrap, so a sentence runs on over the empty cells beside it.
	lineLook look = iota
	bodyLook
	titleLook
	headLook
	labLook
	alertLook
)

// looks gives each look's place among the fonts and the fills of writeStyles.
var looks = [...]struct {
	font, fill int
	wrap       bool
}{lineLook: {}, bodyLook: {0, 0, true}, titleLook: {1, 0, false}, headLook: {2, 2, true}, labLook: {0, 3, true}, alertLook: {3, 0, true}}

type numberFormat int

const (
	generalFormat numberFormat = iota
	textFormat
	timeFormat
	weekdayFormat
	dateFormat
)

// formatIDs below 164 are built in.
var formatIDs = [...]int{generalFormat: 0, textFormat: 49, timeFormat: 164, weekdayFormat: 165, dateFormat: 166}

func styleID(l look, f numberFormat) int { return int(l)*len(formatIDs) + int(f) }

// writeStyles writes a style for every look with every format.
func writeStyles(out *bufio.Writer) {
	fmt.Fprintf(out, `<styleSheet xmlns="%s"><numFmts count="3"><numFmt numFmtId="164" formatCode="hh:mm"/>
<numFmt numFmtId="165" formatCode="ddd hh:mm"/><numFmt numFmtId="166" formatCode="yyyy-mm-dd hh:mm"/></numFmts>
<fonts count="4"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="15"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/></font><font><b/><sz val="11"/><color rgb="FFA51D1D"/><name val="Calibri"/></font></fonts>
<fills count="4"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FF1F3A5F"/></patternFill></fill><fill><patternFill patternType="solid"><fgColor rgb="FFE9EEF4"/></patternFill></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="%d">`, mainSpace, len(looks)*len(formatIDs))
	for _, l := range looks {
		for _, id := range formatIDs {
			fmt.Fprintf(
				out,
				`<xf numFmtId="%d" fontId="%d" fillId="%d" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1">`+
					`<alignment horizontal="left" vertical="top" wrapText="%t"/></xf>`,
				id,
				l.font,
				l.fill,
				l.wrap,
			)
		}
	}
	fmt.Fprint(out,
		`</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`)
}

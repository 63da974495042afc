package export

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Workbooks are written here and not by excelize, whose tables take 4 ms to set
// up at every start of the program and of its HiGHS child: a third of a small
// day's solve. The tests read them back with it.

const (
	schemas   = "http://schemas.openxmlformats.org/"
	mainSpace = schemas + "spreadsheetml/2006/main"
	relations = schemas + "officeDocument/2006/relationships"
	partType  = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// writeWorkbook writes the sheets of a date's plan as an XLSX file.
func writeWorkbook(w io.Writer, sheets []*sheet, date string) (err error) {
	archive := zip.NewWriter(w)
	part := func(name string, write func(*bufio.Writer)) {
		var file io.Writer
		if err == nil {
			file, err = archive.Create(name)
		}
		if err == nil {
			out := bufio.NewWriter(file)
			fmt.Fprint(out, xml.Header)
			write(out)
			err = out.Flush()
		}
	}
	part("[Content_Types].xml", func(out *bufio.Writer) { writeTypes(out, len(sheets)) })
	part("_rels/.rels", func(out *bufio.Writer) {
		fmt.Fprintf(
			out,
			`<Relationships xmlns="%[1]spackage/2006/relationships"><Relationship Id="rId1" Type="%s/officeDocument" Target="xl/workbook.xml"/>`+
				`<Relationship Id="rId2" Type="%[1]spackage/2006/relationships/metadata/core-properties" Target="docProps/core.xml"/></Relationships>`,
			schemas,
			relations,
		)
	})
	part("docProps/core.xml", func(out *bufio.Writer) {
		fmt.Fprintf(
			out,
			`<cp:coreProperties xmlns:cp="%spackage/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/">`+
				`<dc:title>Plan for %s</dc:title><dc:creator>labroute</dc:creator></cp:coreProperties>`,
			schemas,
			date,
		)
	})
	part("xl/workbook.xml", func(out *bufio.Writer) { writeIndex(out, sheets) })
	part("xl/_rels/workbook.xml.rels", func(out *bufio.Writer) {
		fmt.Fprintf(out, `<Relationships xmlns="%spackage/2006/relationships">`, schemas)
		for i := range sheets {
			fmt.Fprintf(out, `<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`,
				i+1, relations)
		}
		fmt.Fprintf(out, `<Relationship Id="rId%d" Type="%s/styles" Target="styles.xml"/></Relationships>`,
			len(sheets)+1, relations)
	})
	part("xl/styles.xml", writeStyles)
	for i, s := range sheets {
		part(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), func(out *bufio.Writer) { s.write(out, date) })
	}
	return errors.Join(err, archive.Close())
}

func writeTypes(out *bufio.Writer, sheets int) {
	fmt.Fprintf(
		out,
		`<Types xmlns="%spackage/2006/content-types"><Default Extension="xml" ContentType="application/xml"/>
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/docProps/core.xml" ContentType="application/vnd.openxmlformats-package.core-properties+xml"/>
<Override PartName="/xl/workbook.xml" ContentType="%[2]ssheet.main+xml"/><Override PartName="/xl/styles.xml" ContentType="%[2]sstyles+xml"/>`,
		schemas,
		partType,
	)
	for i := range sheets {
		fmt.Fprintf(out, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`,
			i+1, partType)
	}
	fmt.Fprint(out, `</Types>`)
}

// writeIndex lists the sheets, with the range that each filters or repeats in print.
func writeIndex(out *bufio.Writer, sheets []*sheet) {
	var ranges strings.Builder
	fmt.Fprintf(out, `<workbook xmlns="%s" xmlns:r="%s"><bookViews><workbookView/></bookViews><sheets>`,
		mainSpace, relations)
	for i, s := range sheets {
		fmt.Fprintf(out, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, escaped(s.name), i+1)
		if name := escaped("'" + strings.ReplaceAll(s.name, "'", "''") + "'"); s.data {
			fmt.Fprintf(&ranges,
				`<definedName name="_xlnm._FilterDatabase" localSheetId="%d" hidden="1">%s!$A$1:$%s$%d</definedName>`,
				i, name, columnName(len(s.widths)-1), len(s.rows))
		} else if s.frozen > 0 {
			fmt.Fprintf(&ranges, `<definedName name="_xlnm.Print_Titles" localSheetId="%d">%s!$1:$%d</definedName>`,
				i, name, s.frozen)
		}
	}
	fmt.Fprint(out, `</sheets>`)
	if ranges.Len() > 0 {
		fmt.Fprintf(out, `<definedNames>%s</definedNames>`, &ranges)
	}
	fmt.Fprint(out, `</workbook>`)
}

func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder does not fail
	return out.String()
}

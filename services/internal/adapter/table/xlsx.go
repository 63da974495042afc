package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"strings"
)

var errDamaged = errors.New("the workbook is damaged; open it in a spreadsheet program and save it again")

// workbook is what the sheets of an XLSX file share.
//
// Plans are written with excelize, but users' workbooks are read here, for two
// reasons. The row iterator of excelize takes damaged XML for the end of the sheet,
// so it would lose pickups without a word, where this reader refuses the file. And
// an upload may have 100,000 rows that are scanned more than once, which excelize
// does more slowly: see BenchmarkXLSX.
type workbook struct {
	parts    map[string]*zip.File
	strings  []string
	formats  []numberFormat
	from1904 bool
}

// openWorkbook returns the visible sheets, and a hidden one if it is asked for.
func (r *reader) openWorkbook(data []byte) []sheet {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		r.refuse("%v", errDamaged)
		return nil
	}
	b := &workbook{parts: map[string]*zip.File{}}
	var size uint64
	for _, f := range archive.File {
		// Package zip refuses to unpack more than the size that is stated.
		size += min(f.UncompressedSize64, maxUnzipped+1)
		if size > maxUnzipped {
			r.tooLarge("unzipped, the workbook is over the limit of %d MiB; split it, or save the sheet as CSV",
				maxUnzipped>>20)
			return nil
		}
		b.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	if b.parts["xl/workbook.xml"] == nil {
		r.refuse("this is a zip file, but not an .xlsx workbook; save it as .xlsx or CSV")
		return nil
	}
	sheets, err := b.open(r.namedSheet())
	if err != nil || sheets == nil {
		r.refuse("%v", errDamaged)
		return nil
	}
	return sheets
}

func (b *workbook) open(wanted string) (sheets []sheet, err error) {
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err = errors.Join(b.unmarshal("xl/workbook.xml", &book), b.unmarshal("xl/_rels/workbook.xml.rels", &links))
	if err != nil {
		return nil, err
	}
	b.from1904 = book.Properties.From1904
	byLink := map[string]string{}
	byType := map[string]string{}
	for _, link := range links.List {
		name, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		byType[path.Base(link.Type)] = name
		if path.Base(link.Type) == "worksheet" {
			byLink[link.ID] = name
		}
	}
	if err := errors.Join(b.readStrings(byType["sharedStrings"]), b.readFormats(byType["styles"])); err != nil {
		return nil, err
	}
	taken := map[string]bool{"": true} // so that no part is unpacked over and over
	for _, s := range book.Sheets {
		part := byLink[s.Link]
		hidden := s.State != "" && s.State != "visible"
		if taken[part] || hidden && fold(s.Name) != fold(wanted) {
			continue
		}
		taken[part] = true
		var text string
		sheets = append(sheets, sheet{name: s.Name, scan: func(visit func(int, []string) bool) (err error) {
			if text == "" {
				if text, err = b.unpack(part); err != nil {
					return err
				}
			}
			return b.scan(text, visit)
		}})
	}
	return sheets, nil
}

func (b *workbook) unpack(name string) (string, error) {
	f := b.parts[name]
	if f == nil {
		return "", errDamaged
	}
	in, err := f.Open()
	if err != nil {
		return "", errDamaged
	}
	defer in.Close()
	var text strings.Builder
	text.Grow(int(min(f.UncompressedSize64, 100*f.CompressedSize64, maxUnzipped)))
	if _, err := io.Copy(&text, in); err != nil {
		return "", errDamaged
	}
	return text.String(), nil
}

// unmarshal reads one of the small parts.
func (b *workbook) unmarshal(name string, into any) error {
	const most = 16 << 20
	text, err := b.unpack(name)
	if err != nil || len(text) > most {
		return errDamaged
	}
	return xml.Unmarshal([]byte(text), into)
}

func (b *workbook) readStrings(name string) error {
	if b.parts[name] == nil {
		return nil
	}
	text, err := b.unpack(name)
	in := tagScanner{rest: text}
	for in.next() {
		if in.opens("si") {
			b.strings = append(b.strings, in.richText())
		}
	}
	return err
}

package table

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func encoded(e encoding.Encoding, text string) string {
	text, _ = e.NewEncoder().String(text)
	return text
}

func TestFilesAsPeopleSaveThemReadAsTheCleanOne(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanSites) }
	for name, text := range map[string]string{
		"mark on each row": "\ufeff" + with("\nA", "\n\ufeff\"A\""),
		"UTF-16 and tabs":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(",", "\t")),
		"UTF-16, no mark":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanSites),
		"Windows-1252":     encoded(charmap.Windows1252, cleanSites),
		"decomposed":       with("é", "e\u0301", " ", "\u00a0", "-", "−"),
		"decimal commas":   with(",", ";", ".", ","),
		"sep line":         "sep=|\r\n" + with(",", "|", "\n", "\r\n"),
		"old Mac":          with("\n", "\r"),
		"title":            "Clinics, north\nName:,December list\n\n" + with("\nA", "\n,,,,\n \nA"),
		"units and totals": with("\nL", "\n,,deg,deg,(min)\nL") + "Total,,,,8.5\n",
		"joined":           with("\nB", "\nid,name,lat,lon,service_minutes\nB"),
		"synonyms":         with("id,name,lat,lon,service_minutes", "Site ID, CLINIC ,Latitude,Lng,Service time (min)"),
		"extra column":     with("minutes\n", "minutes,phone\n", "4\n", "4,\"1,\n2\"\n"),
		"units in cells":   with("-2.22", "2.22 W", "53.47", "53.47°N", "4.5", "270 s", ",4\n", ",0:04\n"),
	} {
		same(t, name, accepted(t, Sites, text, Options{}).Sites, network().Sites)
	}
}

func TestCodePagesAreShownOrAskedFor(t *testing.T) {
	accepted(t, Sites, encoded(charmap.Windows1252, cleanSites), Options{}, `row 3, column "name"`, `"Café surgery"`,
		"encoding windows-1250")
	for page, e := range map[string]encoding.Encoding{"cp1251": charmap.Windows1251, "cp932": japanese.ShiftJIS} {
		name := map[string]string{"cp1251": "Клиника", "cp932": "クリニック"}[page]
		text := encoded(e, strings.Replace(cleanSites, "Café surgery", name, 1))
		refused(t, Sites, text, Options{}, "line 3 is not UTF-8")
		same(t, page, accepted(t, Sites, text, Options{Encoding: page}).Sites[1].Name, name)
	}
}

func TestWhatIsNotATableIsNamed(t *testing.T) {
	for text, says := range map[string]string{
		" \n":                                    "empty",
		"\xd0\xcf\x11\xe0":                       ".xls",
		"<html>":                                 "HTML",
		"PK\x03\x04":                             "damaged",
		`{"requests": []}`:                       "JSON",
		"site,ready\nA,9:00,x":                   "row 2: has more cells than the header",
		"A,9:00\n":                               "no header row",
		"site,ready,x\nA,9:00,\"open\nB,9:00,\n": "row 2 opens a quote",
		"site,ready,x\nA,9:00,\"open\nB,9:00,\"shut\"\n": "row 2 opens a quote",
	} {
		refused(t, Requests, text, Options{}, says)
	}
}

func TestColumnsThatAreUnclear(t *testing.T) {
	accepted(
		t, Requests, "site,ready,priorty,deu\nA,9:00,stat,10:00", Options{},
		`"priorty": is ignored, but looks like priority`, "map requests.due=deu")
	refused(t, Requests, "site,raedy\nA,9:00", Options{}, "map requests.ready=raedy")
	refused(t, Requests, "site,ready (UTC)\nA,9:00", Options{}, "no column holds ready")
	refused(t, Requests, "site,ready,ready\nA,9:00,9:30", Options{}, "requests.ready=#3")
	refused(t, Requests, cleanRequests, Options{Map: []string{"due=By"}}, `no column "By"`)
	d := accepted(t, Requests,
		"Wo,Wann,ready,priority\nA,9:00,x,x",
		Options{Map: []string{"site=wo", "requests.ready=#2", "priority=", "sites.id=z"}},
	)
	same(t, "mapped", []any{d.Requests[0].Site, d.Requests[0].Ready}, `["A","09:00"]`)
}

func TestScanCSVReadsWhatTheStandardLibraryWrites(t *testing.T) {
	cell := rapid.StringOfN(rapid.RuneFrom([]rune("a é\",;\n")), 0, 6, -1)
	rows := rapid.SliceOfN(rapid.SliceOfN(cell, 2, 4), 1, 5)
	for seed := range 300 {
		want := rows.Example(seed)
		var text bytes.Buffer
		if err := csv.NewWriter(&text).WriteAll(want); err != nil {
			t.Fatal(err)
		}
		var got [][]string
		collect := func(_ int, cells []string) bool {
			got = append(got, slices.Clone(cells))
			return true
		}
		if err := scanCSV(text.String(), ',', collect); err != nil {
			t.Fatal(err)
		}
		same(t, text.String(), got, want)
	}
}

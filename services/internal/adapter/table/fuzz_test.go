package table

import (
	"testing"

	"github.com/xuri/excelize/v2"
)

// holds requires that a file is refused, or makes a valid day with every row
// accounted for.
func holds(t *testing.T, kind Kind, data string, o Options) {
	d, reading := Read(kind, []byte(data), network(), o)
	if reading.Refused() {
		return
	}
	if err := d.Validate(); err != nil {
		t.Fatalf("%s were accepted, but: %v", kind, err)
	}
	if kind != Drivers && reading.Items != reading.Rows && len(reading.Warnings) == 0 {
		t.Fatalf("%d rows gave %d %s, with no warning", reading.Rows, reading.Items, kind)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		cleanSites, cleanRequests, geoJSON, "sep=;\nname;x;y\nLab;\"1,5\";120",
		"name,lat,lon\nLab,53°28'N,2 W\nlab,53.4,-2",
		"id,shift,weekdays,days off\na,22:00-6:00,Mon-Fri,2026-01-01 to 2026-01-03\na,,Sat,",
		"\xff\xfei\x00d\x00\n\x00a\x00",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		for kind := range fieldsByKind {
			holds(t, kind, data, Options{})
		}
	})
}

func FuzzCells(f *testing.F) {
	f.Add("21/12/2026", "8:05 AM", "46377.5", uint8(0))
	f.Add("Dec 22 2026", "830", "2026-12-22T20:00:00+01:00", uint8(1))
	f.Fuzz(func(t *testing.T, date, from, until string, pickSheet uint8) {
		o := Options{
			OtherDates: "keep", DateOrder: []string{"", "dmy", "mdy", "ymd"}[pickSheet/5%4],
			NumberTimes: []string{"", "clock", "hours", "minutes", "excel"}[pickSheet%5],
		}
		cells := "\nA\t" + date + "\t" + from + "\t" + until
		holds(t, Requests, "site\tdate\tready\tdue"+cells, o)
		holds(t, StandingOrders, "site\tfirst_date\tready\tcollected_at"+cells, o)
		holds(t, Drivers, "id\tdays_off\tstart\tend"+cells, o)
	})
}

func FuzzSheet(f *testing.F) {
	f.Add(bareSheet + `<mergeCell ref="A7:A9"/>`)
	f.Fuzz(func(t *testing.T, sheet string) { holds(t, Requests, zipped(t, sheet), Options{}) })
}

func FuzzWorkbook(f *testing.F) {
	f.Add(zipped(f, bareSheet))
	f.Add(
		excel(
			f,
			func(_ *excelize.File, put func(string, ...[]any)) { put("S", []any{"site", "ready"}, []any{"A", 0.5}) },
		),
	)
	f.Fuzz(func(t *testing.T, data string) { holds(t, Requests, data, Options{}) })
}

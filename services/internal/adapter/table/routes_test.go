package table

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// routesOf writes what is read as "d1: A 09:00, L; d2: ...".
func routesOf(t *testing.T, text string, warnings ...string) string {
	t.Helper()
	reading := refused(t, Routes, text, Options{})
	contains(t, lines(reading.Warnings), warnings...)
	var routes []string
	for _, route := range reading.Routes {
		var stops []string
		for _, stop := range route.Stops {
			stops = append(stops, strings.TrimSpace(stop.Site+" "+stop.Time.String()))
		}
		routes = append(routes, route.Driver+": "+strings.Join(stops, ", "))
	}
	return strings.Join(routes, "; ")
}

func TestRoutesAreReadAsPeopleWriteThem(t *testing.T) {
	const want = "d1: A 09:00, L, B 13:30, L; d2: B, L"
	for name, text := range map[string]string{
		"plain":              "driver,site,time\nd1,A,09:00\nd1,L,\nd1,B,13:30\nd1,L,\nd2,B,\nd2,L,",
		"names, once each":   "Courier;Clinic;ETA\nasha;a;9h00\n;main;\n;b;1:30 PM\nD2;B;-",
		"shuffled":           "Van,Stop,Site,Time\nd2,1,B,\nd1,10,B,13:30\nd1,2,L,\nd1,1,A,09:00",
		"runs":               "driver,run,seq,site,time\nd1,pm,1,B,13:30\nd1,am,1,A,09:00\nd2,am,1,B,",
		"routes as drivers":  "route,stop,time\nAsha,A,09:00\nAsha,L,\nAsha,B,13:30\nd2,B,",
		"routes of any name": "route,site,time\nNorth,A,09:00\nNorth,L,\nNorth,B,13:30\nSouth,B,",
		"weekdays": "driver,site,time,days\nd1,B,07:00,Sat\nd1,A,09:00,Mon-Fri\nd1,L,,\n" +
			"d1,B,13:30,Mon\nd2,B,,",
		"workbook": excel(t, func(_ *excelize.File, put func(string, ...[]any)) {
			put("Requests", []any{"site", "ready"}, []any{"A", "08:00"})
			put("Routes", []any{"driver", "site", "time"}, []any{"d1", "A", "09:00"}, []any{"d1", "L"},
				[]any{"d1", "B", "13:30"}, []any{"d2", "B"})
		}),
	} {
		same(t, name, routesOf(t, text), want)
	}
	same(t, "sites alone", routesOf(t, "site\nA\nB", `is given to "d1"`), "d1: A, B, L")
}

func TestFaultsOfRoutesNameTheirCells(t *testing.T) {
	refused(
		t, Routes, "driver,site,time\nd1,Z,\nd1,A,soon\nd3,A,\nd1,,9:00", Options{},
		`row 2, column "site": no site`, `row 3, column "time"`, `row 4, column "driver": no working driver`,
		`row 5, column "site": is required`)
	refused(t, Routes, "driver,site\n,A", Options{}, `row 2, column "driver": is required`)
	refused(
		t, Routes, "driver,site,order\nd1,A,1\nd1,B,1\nd1,L,last", Options{},
		`row 3, column "order": 1 is also the place of row 2`, "not a number")
	refused(t, Routes, "driver,site,time\nd1,A,11:00\nd1,B,1:30", Options{},
		`row 3, column "time": 01:30 is before 11:00 in row 2`)
	refused(t, Routes, "route,site\nx,A\ny,A\nz,A", Options{}, "more routes (3) than drivers on duty (2)")
	refused(t, Routes, "route,site\nAsha,A\nSouth,A", Options{}, `row 3, column "route"`)
	refused(t, Routes, "driver,site,days\nd1,A,Sun", Options{}, "no stops for 2026-12-21")
	refused(t, Routes, "driver,time\nd1,09:00", Options{}, "no column holds site")
}

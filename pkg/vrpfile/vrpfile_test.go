package vrpfile_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/vrpfile"
)

func fixture(tb testing.TB, name string) string {
	tb.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func read(t *testing.T, text string, o vrpfile.Options) *day.Day {
	t.Helper()
	if !vrpfile.Detect([]byte(text)) {
		t.Errorf("not detected: %q", text)
	}
	d, err := vrpfile.Read([]byte(text), o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func wantJSON(t *testing.T, got any, want string) {
	t.Helper()
	data, err := json.Marshal(got)
	want = strings.Join(strings.Fields(want), "")
	if err != nil || string(data) != want {
		t.Errorf("got  %s (%v)\nwant %s", data, err, want)
	}
}

func TestSolomonFollowsTheBenchmark(t *testing.T) {
	// The distances are 5, √2 and √13, unrounded.
	wantJSON(t, read(t, fixture(t, "solomon.txt"), vrpfile.Options{Requests: 2}), `{
		"date": "2026-01-05",
		"sites": [{"id": "s0"}, {"id": "s1"}, {"id": "s2"}],
		"labs": [{"id": "lab", "site": "s0", "closes": 600}],
		"drivers": [{"id": "d1", "available": [0, 600], "max_shift_minutes": 480},
		            {"id": "d2", "available": [0, 600], "max_shift_minutes": 480}],
		"requests": [{"id": "r1", "site": "s1", "ready": 20, "due": 90},
			{"id": "r2", "site": "s2", "ready": 30, "due": 200}],
		"travel": {"minutes": [[0, 5, 1.4142135623730951], [5, 0, 3.605551275463989],
			[1.4142135623730951, 3.605551275463989, 0]]}
	}`)
}

func TestOptionsOverrideTheDefaults(t *testing.T) {
	text := fixture(t, "solomon.txt")
	d := read(t, text, vrpfile.Options{Drivers: 1, MaxShiftMinutes: math.Inf(1), ServiceTimes: true})
	wantJSON(t, d.Drivers, `[{"id": "d1", "available": [0, 600]}]`)
	wantJSON(t, d.Sites[2:], `[{"id": "s2", "service_minutes": 15}, {"id": "s3", "service_minutes": 10}]`)
	wantJSON(t, read(t, text, vrpfile.Options{MaxShiftMinutes: 90}).Drivers[1].MaxShiftMinutes, "90")
}

func TestVRPLIBWithWindows(t *testing.T) {
	// Node 3 is released at 45, after its window opens. √2 rounds to 1 and √13 to 4.
	wantJSON(t, read(t, fixture(t, "windows.vrp"), vrpfile.Options{}), `{
		"date": "2026-01-05",
		"sites": [{"id": "s2"}, {"id": "s1", "service_minutes": 4}, {"id": "s3", "service_minutes": 6}],
		"labs": [{"id": "lab", "site": "s2", "closes": 600}],
		"drivers": [{"id": "d1", "available": [10, 600]}, {"id": "d2", "available": [10, 600]}],
		"requests": [{"id": "r1", "site": "s1", "ready": 20, "due": 90},
			{"id": "r3", "site": "s3", "ready": 45, "due": 200}],
		"travel": {"minutes": [[0, 5, 1], [5, 0, 4], [1, 4, 0]]}
	}`)
}

func TestVRPLIBWithoutWindows(t *testing.T) {
	const text = "DIMENSION: 2\nDISTANCE: 200\nSERVICE_TIME: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n" +
		"NODE_COORD_SECTION\n1 0 0\n2 3 4\n"
	wantJSON(t, read(t, text, vrpfile.Options{Drivers: 1}), `{
		"date": "2026-01-05",
		"sites": [{"id": "s1"}, {"id": "s2", "service_minutes": 3}],
		"labs": [{"id": "lab", "site": "s1"}],
		"drivers": [{"id": "d1", "max_shift_minutes": 200}],
		"requests": [{"id": "r2", "site": "s2", "ready": 0}],
		"travel": {"minutes": [[0, 5], [5, 0]]}
	}`)
}

func TestWeightTypes(t *testing.T) {
	for _, c := range []struct {
		kind, from, to string
		want           float64
	}{
		{"EXACT_2D", "0 0", "1.5 2", 2.5},
		{"EUC_2D", "0 0", "1.5 2", 3},
		{"CEIL_2D", "0 0", "1 1", 2},
		{"FLOOR_2D", "0 0", "2 3", 3},
		{"MAN_2D", "0 0", "-2 3.2", 5},
		{"MAX_2D", "0 0", "-4 3", 4},
		{"EUC_3D", "0 0 0", "2 3 6", 7},
		{"MAN_3D", "0 0 0", "2 3 6", 11},
		{"MAX_3D", "0 0 0", "2 3 6", 6},
		{"ATT", "0 0", "30 40", 16},   // √250 = 15.8
		{"GEO", "0 0", "1.30 0", 167}, // 1.5° of 111.32 km = 166.98
	} {
		text := fmt.Sprintf("DIMENSION: 2\nEDGE_WEIGHT_TYPE: %s\nNODE_COORD_SECTION\n1 %s\n2 %s\n",
			c.kind, c.from, c.to)
		if got := read(t, text, vrpfile.Options{Drivers: 1}).Travel.Minutes[0][1]; got != c.want {
			t.Errorf("%s: got %g, want %g", c.kind, got, c.want)
		}
	}
}

func TestMatrixFormats(t *testing.T) {
	matrix := func(format, weights string) day.Matrix {
		text := "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: " + format +
			"\nEDGE_WEIGHT_SECTION\n" + weights
		return read(t, text, vrpfile.Options{Drivers: 1}).Travel.Minutes
	}
	// A weight's digits are its two nodes.
	for format, weights := range map[string]string{
		"UPPER_ROW":      "12 13 14\n23 24\n34",
		"LOWER_COL":      "12 13 14 23 24 34",
		"LOWER_ROW":      "12\n13 23\n14 24 34",
		"UPPER_COL":      "12 13\n23 14\n24 34",
		"UPPER_DIAG_ROW": "0 12 13 14\n0 23 24\n0 34\n0",
		"LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
		"LOWER_DIAG_ROW": "0\n12 0\n13 23 0\n14 24 34 0",
		"UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
	} {
		t.Run(format, func(t *testing.T) {
			wantJSON(t, matrix(format, weights), "[[0,12,13,14], [12,0,23,24], [13,23,0,34], [14,24,34,0]]")
		})
	}
	wantJSON(t, matrix("FULL_MATRIX", "1e8 12 13 14\n21 1e8 23 24\n31 32 1e8 34\n41 42 43 1e8"),
		"[[0,12,13,14], [21,0,23,24], [31,32,0,34], [41,42,43,0]]")
}

func TestOtherSpellingsGiveTheSameDay(t *testing.T) {
	for _, name := range []string{"solomon.txt", "windows.vrp"} {
		text := fixture(t, name)
		utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		for spelling, other := range map[string]string{
			"CRLF":       strings.ReplaceAll(text, "\n", " \r\n"),
			"CR":         strings.ReplaceAll(text, "\n", "\r"),
			"BOM":        "\ufeff" + text,
			"UTF-16":     utf16,
			"tabs":       strings.ReplaceAll(text, " ", "\t"),
			"no-break":   strings.ReplaceAll(text, " ", "\u00a0"),
			"lower case": strings.ToLower(text),
			"no colons":  strings.ReplaceAll(text, ":", ""),
			"inline count": strings.Replace(text, "VEHICLE\nNUMBER     CAPACITY\n  2         50",
				"VEHICLE NUMBER 2\nCAPACITY 50", 1),
		} {
			if !reflect.DeepEqual(read(t, other, vrpfile.Options{}), read(t, text, vrpfile.Options{})) {
				t.Errorf("%s with %s gives another day", name, spelling)
			}
		}
	}
}

func TestFaultsNameTheLine(t *testing.T) {
	solomon := fixture(t, "solomon.txt")
	vrplib := fixture(t, "windows.vrp")
	const explicit = "DIMENSION: 3\nVEHICLES: 1\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\n" +
		"EDGE_WEIGHT_SECTION\n7 8 9"
	for _, c := range []struct {
		text, old, new string
		options        vrpfile.Options
		want           string
	}{
		{text: "hello", want: "this is neither"},
		{text: "CUST NO.", want: "line 1: no rows follow"},
		{text: solomon, old: " 13 ", new: " 1,3 ", want: `line 11: "1,3" is not a number`},
		{text: solomon, old: " 13 ", new: " NaN ", want: `line 11: "NAN" is not a number`},
		{text: solomon, old: " 13 ", new: " ", want: "line 11: expected 7 numbers"},
		{text: solomon, old: " 13 ", new: " 1e200 ", want: "line 11: the distance from node 0 to node 1"},
		{text: solomon, old: "    3 ", new: "    1 ", want: "line 13: customer 1 is already on line 11"},
		{text: solomon, old: " 160 ", new: " 60 ", want: "line 13: the window of node 3: 60 is before ready, 100"},
		{text: solomon, old: " 600 ", new: " 36000 ",
			want: "line 10: the window of the depot: 36000 is more than 20160 minutes"},
		{text: solomon, old: "  2         50", new: "2.5 50", want: "line 5: the number of vehicles is 2.5"},
		{text: solomon, options: vrpfile.Options{Requests: 4},
			want: "cannot take the first 4 customers: the file has 3"},
		{text: solomon, options: vrpfile.Options{Drivers: -1}, want: "the number of drivers, -1,"},
		{text: solomon, options: vrpfile.Options{MaxShiftMinutes: -1}, want: "the shift limit: -1"},
		{text: vrplib, old: "VEHICLES : 2", want: "the file does not say how many vehicles"},
		{text: vrplib, old: "DIMENSION : 3", want: "DIMENSION is required"},
		{text: vrplib, old: "DIMENSION : 3", new: "DIMENSION : 4",
			want: "line 8: NODE_COORD_SECTION has no row for node 4"},
		{text: vrplib, old: "DIMENSION : 3", new: "DIMENSION : 2", want: "line 11: the node is 3"},
		{text: vrplib, old: "DIMENSION : 3", new: "DIMENSION : 2e9", want: "line 4: the file is too short"},
		{text: vrplib, old: "CAPACITY : 50", new: "VEHICLES : 3", want: "line 6: VEHICLES is already on line 5"},
		{text: vrplib, old: "EUC_2D", new: "XRAY1", want: `line 7: EDGE_WEIGHT_TYPE "XRAY1" is not supported`},
		{text: vrplib, old: "DEMAND_SECTION", new: "PRIZE_SECTION", want: `line 12: "PRIZE_SECTION" is not supported`},
		{text: vrplib, old: "NODE_COORD_SECTION", want: "line 9: these numbers are in no section"},
		{text: vrplib, old: "3 1 1", new: "1 1 1", want: "line 11: node 1 is already on line 9"},
		{text: vrplib, old: "3 6", new: "3 -6", want: "line 23: the service time of node 3: -6"},
		{text: vrplib, old: "3 45", new: "3 450", want: "line 27: the window of node 3: 200 is before ready, 450"},
		{text: vrplib, old: "2\n-1", new: "2\n3\n-1", want: "line 28: exactly one depot is required, found 2"},
		{text: explicit, old: " 9", want: "line 5: a LOWER_ROW of 3 nodes has 3 numbers, found 2"},
		{text: explicit, old: "9", new: "-9", want: "line 5: the distance from node 2 to node 3: -9"},
		{text: explicit, old: "LOWER_ROW", new: "FUNCTION", want: "line 4: EDGE_WEIGHT_FORMAT"},
	} {
		_, err := vrpfile.Read([]byte(strings.Replace(c.text, c.old, c.new, 1)), c.options)
		if _, ok := errors.AsType[day.Faults](err); !ok || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want a fault that starts %q", err, c.want)
		}
	}
}

func TestDetectLeavesOtherTextAlone(t *testing.T) {
	for _, text := range []string{"", "id,name\nA,B", " {\nDIMENSION : 3\n}", `"CUST NO."`} {
		if vrpfile.Detect([]byte(text)) {
			t.Errorf("detected %q", text)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f, "solomon.txt"))
	f.Add(fixture(f, "windows.vrp"))
	f.Add(
		"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_DIAG_ROW\n" +
			"EDGE_WEIGHT_SECTION\n0 1 2 0 3 0",
	)
	f.Fuzz(func(t *testing.T, text string) {
		d, err := vrpfile.Read([]byte(text), vrpfile.Options{Drivers: 2, ServiceTimes: true})
		if err == nil {
			if err := d.Validate(); err != nil {
				t.Fatalf("the day is not valid: %v", err)
			}
		} else if _, ok := errors.AsType[day.Faults](err); !ok {
			t.Fatalf("the error is a %T", err)
		}
	})
}

package day_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/labroute/labroute/pkg/day"
)

// fullDay uses every key.
const fullDay = `{
"date": "2026-12-21", "timezone": "Europe/London",
"sites": [{"id": "L", "name": "Central lab", "lat": 53.4, "lon": -2.2}, {"id": "A", "service_minutes": 4}],
"labs": [{"id": "main", "site": "L", "closes": "20:00", "unload_minutes": 5}],
"drivers": [{"id": "d1", "name": "Zoë", "available": ["07:00", 1140.5], "max_shift_minutes": 480}],
"requests": [{"id": "r1", "site": "A", "ready": "09:00", "due": 660, "deliver_by": "2026-12-21T13:00:00+01:00",
	"priority": "stat"}],
"travel": {"minutes": [[0, 9.5], [null, 0]], "speed_kmh": 25},
"weights": {"stat": 20}
}`

func parse(t *testing.T, text string) *day.Day {
	t.Helper()
	d, err := day.Parse([]byte(text), time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func parseTime(t *testing.T, text string) day.Time {
	t.Helper()
	v, err := day.ParseTime(text)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// wantFault requires err to be a Faults whose first has the place and says something.
func wantFault(t *testing.T, err error, place, says string) {
	t.Helper()
	faults, _ := errors.AsType[day.Faults](err)
	if len(faults) == 0 || faults[0].Place != place || !strings.Contains(faults[0].Message, says) {
		t.Errorf("want a fault at %q that says %q, got: %v", place, says, err)
	}
}

func TestParseReadsEveryKey(t *testing.T) {
	want := &day.Day{
		Date: "2026-12-21", Timezone: "Europe/London",
		Sites: []day.Site{{ID: "L", Name: "Central lab", Lat: new(53.4), Lon: new(-2.2)}, {ID: "A", ServiceMinutes: 4}},
		Labs:  []day.Lab{{ID: "main", Site: "L", Closes: parseTime(t, "20:00"), UnloadMinutes: 5}},
		Drivers: []day.Driver{
			{
				ID:              "d1",
				Name:            "Zoë",
				Available:       [2]day.Time{parseTime(t, "07:00"), day.Minutes(1140.5)},
				MaxShiftMinutes: new(480.0),
			},
		},
		Requests: []day.Request{{
			ID: "r1", Site: "A", Ready: parseTime(t, "09:00"), Due: day.Minutes(660),
			DeliverBy: parseTime(t, "2026-12-21T13:00:00+01:00"), Priority: day.Stat,
		}},
		Travel:  &day.Travel{Minutes: day.Matrix{{0, 9.5}, {math.Inf(1), 0}}, SpeedKMH: 25},
		Weights: map[day.Priority]int{day.Stat: 20},
	}
	utf16, err := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(fullDay)
	if err != nil {
		t.Fatal(err)
	}
	written, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"plain": fullDay, "BOM": "\ufeff" + fullDay, "UTF-16": utf16, "written back": string(written),
	} {
		if got := parse(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
	var got *day.Day
	if err := json.Unmarshal(written, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("encoding/json: got %+v, %v", got, err)
	}
}

func TestWeightsDefaultOneByOne(t *testing.T) {
	d := parse(t, fullDay)
	for priority, want := range map[day.Priority]int{"": 1, day.Routine: 1, day.Urgent: 3, day.Stat: 20} {
		if got := d.Weight(priority); got != want {
			t.Errorf("%q weighs %d, want %d", priority, got, want)
		}
	}
}

func TestNullIsOmitted(t *testing.T) {
	var travel day.Travel
	if err := json.Unmarshal([]byte(`{"minutes": null}`), &travel); err != nil || travel.Minutes != nil {
		t.Errorf("got %+v, %v", travel, err)
	}
	d := parse(t, strings.NewReplacer("660", "null", "480", "null", `"07:00"`, "null").Replace(fullDay))
	if driver := d.Drivers[0]; !d.Requests[0].Due.IsZero() || driver.MaxShiftMinutes != nil ||
		!driver.Available[0].IsZero() {
		t.Errorf("got %+v", d)
	}
}

func TestAnOmittedDateIsTodayInTheZone(t *testing.T) {
	now := time.Date(2026, 12, 21, 23, 0, 0, 0, time.FixedZone("", -3*3600)) // 02:00 UTC on the 22nd
	for zone, want := range map[string]string{"": "2026-12-22", "America/Chicago": "2026-12-21"} {
		text := `{"timezone": "` + zone + `", "sites": [{"id": "L", "lat": 0, "lon": 0}], ` +
			`"labs": [{"id": "lab", "site": "L"}]}`
		if d, err := day.Parse([]byte(text), now); err != nil || d.Date != want {
			t.Errorf("in %q: got %+v, %v; want %s", zone, d, err, want)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, c := range []struct{ old, with, place, says string }{
		{fullDay, " \n", "", "empty"},
		{fullDay, "[]", "", "expected an object, found a list"},
		{fullDay, "null", "", "expected an object, found null"},
		{fullDay, fullDay + "{}", "", "line 10, column 2: more text"},
		{fullDay, fullDay[:len(fullDay)-1], "", "ends too soon"},
		{`"due": 660`, `"due": 660,,`, "requests[0]", "line 6, column"},
		{`"due": 660`, `"due": 660, "due": 661`, "requests[0]", "appears twice"},
		{"Zoë", "Zo\xeb", "drivers[0].name", "save the file as UTF-8"},
		{`"deliver_by"`, `"deliverBy"`, "requests[0]", `unknown key "deliverBy"; did you mean "deliver_by"?`},
		{`"weights"`, `"vehicles"`, "", "expected one of"},
		{`"id": "r1"`, `"id": 1`, "requests[0].id", "expected a string, found a number"},
		{`"id": "r1"`, `"id": " "`, "requests[0].id", "is required"},
		{`"r1"`, `"` + strings.Repeat("x", 201) + `"`, "requests[0].id", "the limit is 200"},
		{"Zoë", strings.Repeat("x", 1001), "drivers[0].name", "the limit is 1000"},
		{`{"id": "A"`, `{"id": "L"`, "sites[1].id", "already the id of sites[0]"},
		{`"site": "A"`, `"site": "B\n"`, "requests[0].site", `no site has the id "B\n"`},
		{`"site": "L", `, "", "labs[0].site", "is required"},
		{`"labs": [`, `"labs": [{"id": "other", "site": "A", "opens": 9, "closes": 8}, `, "labs[0].closes",
			"before opens"},
		{`"ready": "09:00", `, `"ready": "09:00", "labs": ["west"], `, "requests[0].labs[0]",
			`no lab has the id "west"`},
		{`"ready": "09:00", `, `"ready": "09:00", "needs": [" "], `, "requests[0].needs[0]", "is empty"},
		{`"ready": "09:00", `, `"ready": "09:00", "size": -1, `, "requests[0].size", "-1"},
		{`"ready": "09:00", `, `"ready": "09:00", "windows": [["07:00", "08:00"]], `, "requests[0].windows",
			"before ready"},
		{`{"id": "A"`, `{"hours": [["08:00", "12:00"], ["11:00", "13:00"]], "id": "A"`, "sites[1].hours[1]", "before"},
		{`{"id": "A"`, `{"hours": [["08:00", null]], "id": "A"`, "sites[1].hours[0]", "needs a start and an end"},
		{`"drivers": [`, `"drivers": [{"id": "x", "start": "G"}, `, "drivers[0].start", `no site has the id "G"`},
		{`"drivers": [`, `"drivers": [{"id": "x", "lab": "G"}, `, "drivers[0].lab", `no lab has the id "G"`},
		{`"drivers": [`, `"drivers": [{"id": "x", "break": {"minutes": 30, "window": [0, 20]}}, `,
			"drivers[0].break.window", "too short"},
		{`"drivers": [`, `"driving_price": -1, "drivers": [`, "driving_price", "-1"},
		{`"ready": "09:00", `, "", "requests[0].ready", "is required"},
		{`"09:00"`, `"9am"`, "requests[0].ready", "is not a time"},
		{`"09:00"`, "true", "requests[0].ready", "expected a time, found true"},
		{`"09:00"`, "-1", "requests[0].ready", "before the midnight"},
		{"660", "500", "requests[0].due", "500 is before ready, 09:00"},
		{"660", "39600", "requests[0].due", "14 days"},
		{"660", "1e999", "requests[0].due", "too large"},
		{"T13:00", "T09:30", "requests[0].deliver_by", "before ready"},
		{`"priority": "stat"`, `"priority": "STAT"`, "requests[0].priority", `did you mean "stat"?`},
		{`"07:00", 1140.5`, `"07:00"`, "drivers[0].available", "a start and an end"},
		{`"07:00", 1140.5`, `"09:00", "08:00"`, "drivers[0].available", "past midnight"},
		{"480", "-480", "drivers[0].max_shift_minutes", "-480 is not from 0"},
		{`"service_minutes": 4`, `"service_minutes": "4"`, "sites[1].service_minutes",
			"expected a number, found a string"},
		{`"unload_minutes": 5`, `"unload_minutes": 1e9`, "labs[0].unload_minutes", "is not from 0"},
		{"53.4", "153.4", "sites[0].lat", "-90 to 90"},
		{`, "lon": -2.2`, "", "sites[0]", "go together"},
		{`"minutes": [[0, 9.5], [null, 0]], `, "", "sites[1]", "lat and lon are required"},
		{", [null, 0]", "", "travel.minutes", "1 rows for 2 sites"},
		{"[null, 0]", "[0]", "travel.minutes[1]", "1 entries for 2 sites"},
		{"9.5", "-1", "travel.minutes[0][1]", "for no road, write null"},
		{`"speed_kmh": 25`, `"speed_kmh": 2500`, "travel.speed_kmh", "1 to 300"},
		{`"speed_kmh": 25`, `"speed_kmh": 0`, "travel.speed_kmh", "1 to 300"},
		{`"stat": 20`, `"stat": 2.5`, "weights.stat", "whole number"},
		{`"date": "2026-12-21"`, `"date": "2026-02-30"`, "date", "YYYY-MM-DD"},
		{"Europe/London", "London", "timezone", "IANA"},
		{"Europe/London", "Local", "timezone", "IANA"},
		{"Europe/London", "localtime", "timezone", "IANA"},
	} {
		_, err := day.Parse([]byte(strings.Replace(fullDay, c.old, c.with, 1)), time.Time{})
		wantFault(t, err, c.place, c.says)
	}
}

func TestFaultsAreListedUpToFifty(t *testing.T) {
	text := strings.Replace(fullDay, `"requests": [`, `"requests": [`+strings.Repeat("{}, ", 100), 1)
	_, err := day.Parse([]byte(text), time.Time{})
	if faults, _ := errors.AsType[day.Faults](err); len(faults) != 50 || strings.Count(err.Error(), "\n") != 49 {
		t.Errorf("got %d faults: %v", len(faults), err)
	}
}

func TestValidateCatchesWhatOnlyCodeCanBuild(t *testing.T) {
	for place, change := range map[string]func(*day.Day){
		"date":                     func(d *day.Day) { d.Date = "" },
		"sites[0].lon":             func(d *day.Day) { *d.Sites[0].Lon = math.NaN() },
		"sites[0].name":            func(d *day.Day) { d.Sites[0].Name = "\xff" },
		"sites[1].service_minutes": func(d *day.Day) { d.Sites[1].ServiceMinutes = math.NaN() },
		"requests[0].ready":        func(d *day.Day) { d.Requests[0].Ready = day.Minutes(math.NaN()) },
		"travel.minutes[0][1]":     func(d *day.Day) { d.Travel.Minutes[0][1] = math.NaN() },
		"weights":                  func(d *day.Day) { d.Weights[day.Stat] = 0 },
		"drivers":                  func(d *day.Day) { d.Drivers = make([]day.Driver, 10_001) },
	} {
		d := parse(t, fullDay)
		change(d)
		wantFault(t, d.Validate(), place, "")
	}
}

func TestParseNetwork(t *testing.T) {
	const network = `{"sites": [{"id": "L", "lat": 0, "lon": 0}], ` +
		`"labs": [{"id": "lab", "site": "L", "closes": "20:00"}]}`
	if d, err := day.ParseNetwork([]byte(network)); err != nil || d.Date != "" || d.Labs[0].Closes.String() != "20:00" {
		t.Errorf("got %+v, %v", d, err)
	}
	_, err := day.ParseNetwork([]byte(strings.Replace(network, "20:00", "2001-01-15T20:00:00Z", 1)))
	wantFault(t, err, "labs[0].closes", "every date")
	_, err = day.ParseNetwork([]byte(fullDay))
	wantFault(t, err, "", `unknown key "date"`)
}

func TestParseRequests(t *testing.T) {
	got, err := day.ParseRequests([]byte(`{"requests": [{"id": "r1", "site": "A", "ready": 5}]}`))
	if want := []day.Request{
		{ID: "r1", Site: "A", Ready: day.Minutes(5)},
	}; err != nil ||
		!reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	_, err = day.ParseRequests([]byte(`{}`))
	wantFault(t, err, "requests", "is required")
	_, err = day.ParseRequests([]byte(`{"requests": [{}, {"redy": 5}]}`))
	wantFault(t, err, "requests[1]", `did you mean "ready"?`)
}

// Any input gives either faults, or a day that survives being written and read.
func FuzzParse(f *testing.F) {
	f.Add([]byte(fullDay))
	f.Add(
		[]byte(
			`{"sites": [{"id": "L", "lat": 1, "lon": 2}], "labs": [{"id": "l", "site": "L"}], ` +
				`"drivers": [{"id": "d", "available": [null, "30:00"]}]}`,
		),
	)
	now := time.Date(2026, 3, 29, 0, 0, 0, 0, time.UTC)
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := day.Parse(data, now)
		if err != nil {
			if faults, _ := errors.AsType[day.Faults](err); len(faults) == 0 {
				t.Fatalf("the error is not a list of faults: %#v", err)
			}
			return
		}
		if m, _ := d.TravelMinutes(); len(m) != len(d.Sites) {
			t.Fatalf("%d rows for %d sites", len(m), len(d.Sites))
		}
		once, err := json.Marshal(d)
		if err != nil {
			t.Fatal(err)
		}
		again := parse(t, string(once))
		if twice, _ := json.Marshal(again); !bytes.Equal(once, twice) {
			t.Fatalf("%s\nbecame\n%s", once, twice)
		}
	})
}

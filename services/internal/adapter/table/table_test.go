package table

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

const (
	cleanSites = "id,name,lat,lon,service_minutes\nL,Lab,53.46,-2.22,0\nA,Café surgery,53.47,-2.23,4.5\n" +
		"B,Mill Lane,53.48,-2.24,4\n"
	cleanRequests = "id,site,ready,due,priority\nr1,A,08:05,10:30,routine\nr2,B,13:30,14:00,stat\n"
)

// network has three sites and two drivers, on a Monday.
func network() *day.Day {
	d, _ := Read(Sites, []byte(cleanSites), &day.Day{Date: "2026-12-21", Timezone: "Europe/London"}, Options{Lab: "L"})
	d.Drivers = []day.Driver{{ID: "d1", Name: "Asha"}, {ID: "d2"}}
	return d
}

func asJSON(v any) string {
	data, _ := json.Marshal(v)
	return string(data)
}

func lines(remarks []Remark) string {
	var out strings.Builder
	for _, m := range remarks {
		fmt.Fprintln(
			&out,
			m.Place+":",
			m.Advice(func(option string, values []string) string { return option + " " + strings.Join(values, " ") }),
		)
	}
	return out.String()
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// accepted requires a valid day, and warnings that hold each part.
func accepted(t *testing.T, kind Kind, text string, o Options, warnings ...string) *day.Day {
	t.Helper()
	d, reading := Read(kind, []byte(text), network(), o)
	if err := d.Validate(); reading.Refused() || err != nil {
		t.Fatalf("%q is refused: %s%v", shorten(text, 300), lines(reading.Faults), err)
	}
	contains(t, lines(reading.Warnings), warnings...)
	return d
}

// refused requires one fault for each part, in order.
func refused(t *testing.T, kind Kind, text string, o Options, faults ...string) *Reading {
	t.Helper()
	_, reading := Read(kind, []byte(text), network(), o)
	if len(reading.Faults) != len(faults) {
		t.Fatalf("%q has %d faults, want %d:\n%s",
			shorten(text, 300), len(reading.Faults), len(faults), lines(reading.Faults))
	}
	for i, part := range faults {
		contains(t, lines(reading.Faults[i:i+1]), part)
	}
	return reading
}

func same(t *testing.T, name string, got, want any) {
	t.Helper()
	if text, ok := want.(string); ok && asJSON(got) == text {
		return
	}
	if asJSON(got) != asJSON(want) {
		t.Errorf("%s:\n got %s\nwant %s", name, asJSON(got), asJSON(want))
	}
}

func TestLimitsRefuse(t *testing.T) {
	manySites := "lat,lon\n"
	for i := range 101 {
		manySites += strings.ReplaceAll(numbered(100, "LAT,0.%02d1\n"), "LAT", fmt.Sprintf("50.%03d", i))
	}
	for _, reading := range []*Reading{
		refused(t, Requests, strings.Repeat("x", MaxBytes+1), Options{}, "limit of 64 MiB"),
		refused(t, Requests, "site,ready\n"+strings.Repeat("A,9:00\n", maxRows+1), Options{}, "more than 100000 rows"),
		refused(t, Sites, manySites, Options{}, "more than 10000 sites"),
		refused(t, Drivers, "id\n"+numbered(maxListed+1, "d%d\n"), Options{}, "more than 10000 drivers"),
	} {
		if !reading.TooLarge {
			t.Errorf("not marked as too large: %s", lines(reading.Faults))
		}
	}
	refused(t, Requests, "site,ready\n"+strings.Repeat(",", maxColumns), Options{}, "row 2 has more than 16384 columns")
}

func numbered(n int, format string) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i)
	}
	return out.String()
}

func TestOptionsAreChecked(t *testing.T) {
	for says, o := range map[string]Options{
		"not one of dmy":      {DateOrder: "dd/mm"},
		"not an encoding":     {Encoding: "klingon"},
		"sites have id, name": {Map: []string{"latitude=y"}},
		"sites.id or request": {Map: []string{"id=Code"}},
	} {
		contains(t, fmt.Sprint(o.Check(Sites, Requests)), says)
	}
	if err := (Options{Map: []string{"lat=y", "requests.id="}, Encoding: "cp932"}).Check(Sites, Requests); err != nil {
		t.Error(err)
	}
}

func TestReadLeavesItsBaseAlone(t *testing.T) {
	base := network()
	base.Schedule = &day.Schedule{Roster: []day.Duty{{Driver: "d1"}, {Driver: "d2"}}}
	base.Requests = []day.Request{
		{ID: "r1", Site: "A", Ready: day.Minutes(1)},
		{ID: "r0", Site: "A", Ready: day.Minutes(1)},
	}
	base.Travel = &day.Travel{Minutes: day.Matrix{{0, 1, 2}, {3, 0, 4}, {5, 6, 0}}}
	before := asJSON(base)
	d, _ := Read(Sites, []byte("id,lat,lon\nB,53.48,-2.24\nL,53.46,-2.22"), base, Options{Lab: "B"})
	same(t, "the matrix follows its sites", d.Travel.Minutes, "[[0,5],[2,0]]")
	d, _ = Read(Drivers, []byte("id\nd2"), base, Options{})
	same(t, "who stays keeps their duty", d.Schedule.Roster, `[{"driver":"d2"}]`)
	d, _ = Read(Requests, []byte(cleanRequests), base, Options{})
	same(t, "requests are added or amended", []any{len(d.Requests), d.Requests[1].Ready}, `[3,"08:05"]`)
	Read(StandingOrders, []byte(cleanRequests), base, Options{})
	_, reading := Read(Sites, []byte(cleanSites+"C,New,53.4,-2.2,0"), base, Options{})
	contains(t, lines(reading.Faults), `no times for the site "C"`)
	same(t, "base", base, before)
}

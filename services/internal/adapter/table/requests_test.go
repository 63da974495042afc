package table

import (
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestTimesInEverySpelling(t *testing.T) {
	for want, spellings := range map[string][]string{
		"08:05": {"8:05", "08.05", "8.05", "8:05 AM", "8:05a.m.", "8h05", "0805", "08:05:00", "0.336805555555556",
			"46377.3368055556", "８：０５",
			"2026-12-21 08:05", "2026-12-21T08:05:00", "21/12/2026 8:05", "12/21/26 8:05 AM", "21.12.2026 08:05",
			"21-Dec-26 8:05", "Mon Dec 21 2026 8:05"},
		"20:00":                {"8 pm", "8:00\u202fPM", "20h"},
		"00:10":                {"12:10 am"},
		"12:00":                {"noon", "12 PM", "0.5"},
		"25:30":                {"25:30"},
		"2026-12-21T08:05:00Z": {"2026-12-21T09:05:00+01:00", "2026-12-21 08:05 UTC"},
	} {
		for _, text := range spellings {
			same(t, text, accepted(t, Requests, "site,ready\nA,"+text, Options{}).Requests[0].Ready, want)
		}
	}
	for _, text := range []string{"8:60", "13:00 pm", "48:00", "soon", "2026-12-21", "2026-02-30 08:00", "-5"} {
		refused(t, Requests, "site,ready\nA,"+text, Options{}, `row 2, column "ready": "`+text+`" is not a`)
	}
	q := accepted(t, Requests,
		"site,time window,deliver by,drawn at\nA,23:00 – 23:30,2026-12-22 01:00,2026-12-20 22:00",
		Options{}).Requests[0]
	same(t, "around midnight",
		[]day.Time{q.Ready, q.Due, q.DeliverBy, q.CollectedAt},
		`["23:00","23:30","25:00","2026-12-20T22:00:00Z"]`,
	)
}

func TestBareNumbersAreSettledOrAskedAbout(t *testing.T) {
	refused(t, Requests, "site,ready\nA,830\nB,900", Options{},
		"number_times clock (for 08:30) or number_times minutes (for 13:50)")
	refused(t, Requests, "site,ready\nA,8.5", Options{}, "clock (for 08:50) or number_times hours (for 08:30)")
	refused(t, Requests, "site,ready\nA,0830\nB,1275", Options{}, `"1275"`)
	for _, c := range [][3]string{
		{"830", "clock", `"08:30"`}, {"830", "minutes", "830"}, {"8.5", "hours", `"08:30"`},
		{"0.25", "excel", `"06:00"`},
		{"1030\nA,0830", "", `"10:30"`}, {"540\nA,495", "", "540"}, {"0.25\nA,0.375", "", `"06:00"`},
	} {
		same(t, c[0], accepted(t, Requests, "site,ready\nA,"+c[0], Options{NumberTimes: c[1]}).Requests[0].Ready, c[2])
	}
}

func TestDates(t *testing.T) {
	read := func(text string, o Options) (*day.Day, string) {
		base := network()
		base.Date, o.Today = "", "2026-01-01"
		d, reading := Read(Requests, []byte("date,site,ready\n"+text), base, o)
		return d, lines(reading.Faults)
	}
	_, faults := read("03/04,A,9:00\n03/04,B,9:00", Options{})
	contains(t, faults, "date_order dmy (for 2026-04-03) or date_order mdy (for 2026-03-04)")
	d, faults := read("03/04/2026,A,9:00", Options{DateOrder: "mdy"})
	same(t, "told", d.Date+faults, "2026-03-04")
	d, faults = read(",A,9:00", Options{})
	same(t, "no date", d.Date+faults, "2026-01-01")
	_, faults = read("03/04/2026,A,9:00\n13/04/2026,A,9:00", Options{})
	contains(t, faults, "date 2026-04-03 (for that day) or date 2026-04-13")

	const week = "id,date,site,ready\na,2026-12-21,A,9:00\nb,46378,B,1:00"
	refused(t, Requests, week, Options{}, "other_dates skip")
	same(t, "skip", len(accepted(t, Requests, week, Options{OtherDates: "skip"}, "skipped").Requests), 1)
	same(t, "keep", accepted(t, Requests, week, Options{OtherDates: "keep"}).Requests[1].Ready, "25:00")
}

func TestFaultsOfRequestsComeAtOnce(t *testing.T) {
	refused(
		t, Requests, "id,site,ready,due,priority,driver\n1,Z,9:00,8:00,soon,\n2,A,,,,Bo\n2,B,9:00,,,\n,A,9:00,,,",
		Options{}, `row 2, column "site": no site has`, `"soon" is not routine`,
		`column "due": 08:00 is before ready`, "requests.driver= (to ignore", `row 3, column "ready": is required`,
		`"2" is also the id in row 3`, `row 5, column "id": is required`)
	_, reading := Read(Requests, []byte("site,ready,due\n"+strings.Repeat("A,9:00,8:00\n", 300)), network(), Options{})
	same(t, "faults beyond those that package day lists", len(reading.Faults), 300)
}

func TestReferencesGoByIDOrName(t *testing.T) {
	d := accepted(
		t, Requests,
		"Order no,Clinic,Ready,Urgency,Courier,Specimen\n1,mill lane,9:00,STAT,asha,Blood\n1,B,09:00,stat,d1,Blood",
		Options{}, "repeats row 2", "no specimen_types")
	same(t, "requests", d.Requests, `[{"id":"1","site":"B","ready":"09:00","priority":"stat","driver":"d1"}]`)
}

func TestMadeIDsAreStable(t *testing.T) {
	before := accepted(t, Requests, "site,ready,priority\nA,9:00,\nA,9:00,\nB,9:00,", Options{},
		"no id column").Requests
	after := accepted(t, Requests, "site;ready;priority\nA;9:00;stat\nb;9 am;\nA;09.00;\nA;9:00;", Options{}).Requests
	same(t, "the old rows", []day.Request{after[2], after[3], after[1]}, before)
	// Stored days hold these ids, so the recipe must never change.
	same(t, "ids", []string{before[0].ID, before[1].ID}, `["r-206ea5e3f899","r-206ea5e3f899-2"]`)
}

func TestOtherColumnsAreNeverKeptOrQuoted(t *testing.T) {
	for _, text := range []string{
		"patient,patient id,name,site,ready,comment\nZelda,Zelda,Zelda,A,9:00,Zelda",
		"patient,site,ready\nZelda,Z,never",
		"patient,site,ready,due\nSmith, Zelda,A,9:00,",
		"patient,site,ready\nSmith, Zelda,A,9:00",
		"Zelda,A,9:00\nZelda,B,unknown,x",
		"Pickups for Zelda\npatient,where,when\nZelda,A,9:00",
		"patient,site,ready\nZelda \xe9,A,9:00",
	} {
		d, reading := Read(Requests, []byte(text), network(), Options{})
		if all := asJSON(reading); strings.Contains(all+asJSON(d), "Zelda") {
			t.Errorf("%q gives %s", text, all)
		}
	}
}

func TestStandingOrders(t *testing.T) {
	d := accepted(t, StandingOrders,
		"id,site,ready,days,start date,end date,on holidays\ns1,A,9 am,\"Fri-Mon, Weds\",01/12/2026,31/12/2026,Yes\n"+
			"s2,B,9:00,Tu & Th,,,",
		Options{},
	)
	same(t, "order",
		d.Schedule.StandingOrders[0],
		`{"id":"s1","site":"A","ready":"09:00","weekdays":["mon","wed","fri","sat","sun"],`+
			`"first_date":"2026-12-01","last_date":"2026-12-31","on_holidays":true}`,
	)
	same(t, "on Monday", len(d.Scheduled().Requests), 1)
	refused(
		t, StandingOrders,
		"site,ready,weekdays,first_date,last_date\nA,2026-12-21 9:00,Funday,2026-02-01,2026-01-01", Options{},
		"with no date", "list of weekdays", `column "last_date": 2026-01-01 is before`)
}

func TestDriversAndTheirRoster(t *testing.T) {
	d := accepted(t, Drivers, "Driver,Shift,Max shift (hours),Days,Days off\n"+
		"Asha,22:00-06:00,7.5,Weekdays,2026-12-24 to 2026-12-25; 31/12/2026\nBo,7:00-15:00,,Mon-Fri,\n"+
		"Bo,9:00-12:00,8:00,Sat,\nCy,,,daily,", Options{})
	same(t, "drivers",
		d.Drivers,
		`[{"id":"Asha","name":"Asha","available":["22:00","30:00"],"max_shift_minutes":450},`+
			`{"id":"Bo","name":"Bo","max_shift_minutes":480},{"id":"Cy","name":"Cy"}]`,
	)
	same(t, "roster",
		d.Schedule.Roster,
		`[{"driver":"Asha","weekdays":["mon","tue","wed","thu","fri"],`+
			`"days_off":["2026-12-24","2026-12-25","2026-12-31"]},`+
			`{"driver":"Bo","weekdays":["mon","tue","wed","thu","fri"],"available":["07:00","15:00"]},`+
			`{"driver":"Bo","weekdays":["sat"],"available":["09:00","12:00"]}]`,
	)
	if accepted(t, Drivers, "id\nd1", Options{}).Schedule != nil {
		t.Error("plain drivers made a schedule, which has every day planned unasked")
	}
	refused(t, Drivers, "id;max shift\na;1.200", Options{}, "not a plain number")
	refused(
		t, Drivers, "id,start,end\na,9:00,8:00\nb,9:00,\nb,10:00,", Options{}, `row 2, column "end": ends at 08:00`,
		"only for other weekdays")
}

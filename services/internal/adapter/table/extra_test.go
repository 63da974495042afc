package table

import (
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

var readExtras = Options{ExtraColumns: "read"}

// apply requires a table to give a valid day.
func apply(t *testing.T, base *day.Day, kind Kind, text string) *day.Day {
	t.Helper()
	d, reading := Read(kind, []byte(text), base, readExtras)
	if err := d.Validate(); reading.Refused() || err != nil {
		t.Fatalf("%q is refused: %s%v", text, lines(reading.Faults), err)
	}
	return d
}

func TestEverydayHeadersChangeNothingUnasked(t *testing.T) {
	for _, c := range []struct {
		kind          Kind
		header, row   string
		extras, cells string
	}{
		{Sites, "id,lat,lon", "L,53.46,-2.22", "hours,opens,lockbox", "Mon-Fri 9-5,1987,code 1234"},
		{Drivers, "id,start", "d1,8:00", "lab,capacity,break,skills,start site", "Path,40 l,yes,first aid,home"},
		{Requests, "site,ready", "A,9:00", "lab,size,needs,windows", "Chem,large,fasting,2"},
		{StandingOrders, "site,ready", "A,9:00", "labs,size", "Chem,5"},
	} {
		isPlainASCII := accepted(t, c.kind, c.header+"\n"+c.row, Options{})
		wide := c.header + "," + c.extras + "\n" + c.row + "," + c.cells
		same(t, c.extras, accepted(t, c.kind, wide, Options{}, "extra_columns read"), isPlainASCII)
		if _, reading := Read(c.kind, []byte(wide), network(), readExtras); !reading.Refused() {
			t.Errorf("%s were not read when asked", c.extras)
		}
	}
	_, reading := Read(Requests, []byte("id,site,ready,size\nr,A,9:00,2"), network(), Options{ExtraColumns: "ignore"})
	if len(reading.Warnings) > 0 {
		t.Error(lines(reading.Warnings))
	}
	sized := accepted(t, Requests, "site,ready,size\nA,9:00,2", Options{Map: []string{"size=size"}}).Requests[0]
	same(t, "a made id",
		[]any{sized.ID, sized.Size},
		[]any{accepted(t, Requests, "site,ready\nA,9:00", Options{}).Requests[0].ID, 2},
	)
}

func TestSiteHours(t *testing.T) {
	const head, split = "id,lat,lon,pickup_hours\nL,53.46,-2.22,", `[["08:00","12:30"],["13:30","17:00"]]`
	for cell, want := range map[string]string{
		"08:00-12:30; 13:30-17:00":          split,
		"8:00 – 12:30, 13:30 – 17:00":       split,
		"08:00-12:30\n13:30-17:00":          split,
		"0800-1230/1330-1700":               split,
		"8am to 12:30pm and 1:30 PM-5 p.m.": split,
		"8h-12h30 & 13h30-17h":              split,
		"8.00-12.30 | 13.30-17.00":          split,
		"9-17":                              `[["09:00","17:00"]]`,
		"7:00-midnight":                     `[["07:00","24:00"]]`,
		"22:00-06:00":                       `[["22:00","30:00"]]`,
		"24/7":                              "[]",
		"":                                  "[]",
	} {
		same(t, cell, accepted(t, Sites, head+`"`+cell+`"`, Options{}).Sites[0].Hours, want)
	}
	for cell, says := range map[string]string{
		"Mon-Fri 8:00-17:00":    "no weekdays",
		"closed":                "no weekdays",
		"2-4 pm":                "AM or PM on both",
		"9:00-5:00":             "before it starts",
		"8:00-12:30; 1:30-5:00": "before the one ahead",
		"8:00-12:75":            "is not",
	} {
		contains(t, lines(refused(t, Sites, head+cell, Options{}, says).Faults), `row 2, column "pickup_hours"`)
	}
	refused(t, Sites, head+"8-12\nL,53.46,-2.22,14-17", Options{}, "differs from row 2")
	refused(t, Sites, "id,lat,lon,opens,closes\nL,53.46,-2.22,9:00,5:00", readExtras, `column "closes"`)
	d := accepted(t, Sites,
		"id,lat,lon,Opens,Closes,Lockbox\nL,53.46,-2.22,8:00,,\nA,53.47,-2.22,8:00,5 pm,yes",
		readExtras,
	)
	same(t, "opens and closes",
		[]any{d.Sites[0].Hours, d.Sites[1].Hours, d.Sites[1].Lockbox},
		`[[["08:00","24:00"]],[["08:00","17:00"]],true]`,
	)
	d = accepted(t, Sites, `{"type": "Feature", "id": "L", "geometry": {"type": "Point", "coordinates": [-2.22, 53.46]},
		"properties": {"hours": `+split+`, "lockbox": true}}`, readExtras)
	same(t, "GeoJSON", []any{d.Sites[0].Hours, d.Sites[0].Lockbox}, "["+split+",true]")
}

func TestBreaks(t *testing.T) {
	const lunch = `{"minutes":30,"window":["12:00","14:00"]}`
	for text, want := range map[string]string{
		"break\nd,30 min 12:00-14:00":                    lunch,
		"break\nd,30 between 12:00 and 14:00":            lunch,
		"break\nd,0.5 h (12-14)":                         lunch,
		"break\nd,30; 12:00 - 14:00":                     lunch,
		"break (min),break window\nd,30,12:00-14:00":     lunch,
		"break,break start,break end\nd,0:30,12:00,2 pm": lunch,
		"break\nd,12:00-12:45":                           `{"minutes":45,"window":["12:00","12:45"]}`,
		"break,break window\nd,0,12-14":                  asJSON(day.Break{}),
	} {
		same(t, text, accepted(t, Drivers, "id,"+text, readExtras).Drivers[0].Break, want)
	}
	refused(t, Drivers, "id,break\nd,30", readExtras, "a length and a window")
	refused(t, Drivers, "id,break\nd,90 min 12:00-13:00", readExtras, "too short")
	refused(t, Drivers, "id,break,break window\nd,30,lunch", readExtras, `column "break window"`)
	accepted(t, Drivers, "id,hours,break\nd,22:00-06:00,30 min 12:00-14:00", readExtras, "outside the driver's hours")
	_, night := Read(Drivers, []byte("id,hours,break\nd,22:00-06:00,30 min 01:00-03:00"), network(), readExtras)
	if night.Refused() || len(night.Warnings) > 0 {
		t.Errorf("a night shift's break: %s%s", lines(night.Faults), lines(night.Warnings))
	}
}

func TestEveryKeyIsReadAndOutlastsATableWithoutIt(t *testing.T) {
	const cargo = "id,site,ready,labs,needs,size,windows,no_lockbox\n"
	const cells = `,A,9:00,"mill lane, north",FROZEN,"2,5",9:00-10:00; 11:00-12:00,yes`
	d := apply(t, network(), Sites,
		"id,name,lat,lon,hours,lockbox\nL,Lab,53.46,-2.22,,\nA,,53.47,-2.23,8-12,x\nB,Mill Lane,53.48,-2.24,,")
	d = apply(t, d, Labs, "id,site,hours,unload\nnorth,L,,\nsouth,Mill Lane,09:00-18:00,5 min")
	d = apply(t, d, Drivers,
		"id,lab,start site,end site,fixed cost,abilities,capacity,break\nd1,B,a,Lab,2 h,frozen; bulky,4,30 min 12-14")
	d = apply(t, d, StandingOrders, cargo+"s"+cells)
	d = apply(t, d, Requests, cargo+"r"+cells)
	same(t, "labs",
		d.Labs,
		`[{"id":"north","site":"L"},{"id":"south","site":"B","opens":"09:00","closes":"18:00","unload_minutes":5}]`,
	)
	same(t, "drivers",
		d.Drivers,
		`[{"id":"d1","lab":"south","start":"A","end":"L","fixed_cost_minutes":120,"abilities":["frozen","bulky"],`+
			`"capacity":4,"break":{"minutes":30,"window":["12:00","14:00"]}}]`,
	)
	same(t, "requests",
		d.Requests,
		`[{"id":"r","site":"A","ready":"09:00","labs":["south","north"],"needs":["frozen"],`+
			`"size":2.5,"windows":[["09:00","10:00"],["11:00","12:00"]],"no_lockbox":true}]`,
	)
	if cargoOf(d.Schedule.StandingOrders[0].Request) != cargoOf(d.Requests[0]) {
		t.Errorf("standing orders: %s", asJSON(d.Schedule))
	}

	for kind, text := range map[Kind]string{
		Sites:          "id,name,lat,lon\nL,Lab,53.46,-2.22\nA,,53.47,-2.23\nB,Mill Lane,53.48,-2.24",
		Labs:           "site\nL\nB",
		Drivers:        "id\nd1",
		StandingOrders: "id,site,ready\ns,A,9:00",
		Requests:       "id,site,ready\nr,A,9:00",
	} {
		same(t, string(kind), apply(t, d, kind, text), d)
	}
	emptied := apply(t, d, Drivers, "id,capacity,break\nd1,,45").Drivers[0]
	same(t,
		"an empty cell clears, and half a break keeps the other",
		[]any{emptied.Capacity, emptied.Break},
		`[null,{"minutes":45,"window":["12:00","14:00"]}]`,
	)

	_, reading := Read(Requests, []byte("id,site,ready\nr,A,13:00"), d, Options{})
	contains(t, lines(reading.Faults), "its windows, kept")
	_, reading = Read(Sites, []byte("id,lat,lon\nL,53.46,-2.22"), d, Options{})
	contains(t, lines(reading.Faults), `the site of the lab "south"`)
	for site, want := range map[string]string{"A": `["A","B"]`, "B": `["L","B"]`} {
		labs, err := Relocate(d, site)
		if err != nil || len(labs) != 2 {
			t.Fatal(labs, err)
		}
		same(t, "the lab at "+site, []string{labs[0].Site, labs[1].Site}, want)
	}
}

func TestExtraFaultsNameTheirCells(t *testing.T) {
	refused(t, Labs, "id,site\n", Options{}, "there are 0 labs")
	refused(
		t, Labs, "id,site,hours\na,L,8-12 14-18\na,A,\nb,Z,\nc,B,9:00-5:00", Options{}, "once a day",
		"also the lab in row 2", `row 4, column "site"`, `row 5, column "hours"`)
	refused(
		t, Drivers, "id,home_lab,tour_end_site,trip_capacity\na,mian,,\nb,,Z,\nc,,,-1\nd,,,1.200", Options{},
		`did you mean "main"`, "no site", "-1 is not", "plain number")
	refused(t, Drivers, "id,weekdays,trip_capacity\na,Mon,4\na,Tue,4\na,Wed,\na,Thu,5", Options{},
		`row 5, column "trip_capacity": differs`)
	refused(
		t, Requests, "id,site,ready,load_size,allowed_labs\nr,A,9:00,1,\nr,A,9:00,2,\nq,A,9:00,,west", Options{},
		"says something else", "no lab")
	accepted(t, Requests, "site,ready,vehicle_needs\nA,9:00,frozen", Options{}, `no driver has the ability "frozen"`)
}

func TestOnlyTheCauseIsReported(t *testing.T) {
	accepted(t, Drivers, "id,fixed_cost_minutes\n,$\nd,20", Options{}, "a row of units")
	refused(t, Sites, "// clinics\n"+`{"type": "FeatureCollection", "features": []}`, Options{}, "after a comment")
	const text = "site,ready,driver,allowed_labs\nA,9:00,ben,south"
	refused(t, Requests, text, Options{}, "no driver", "no lab")
	refused(t, Requests, text, Options{Refused: []Kind{Labs}}, "no driver")
	refused(t, Requests, text, Options{Refused: []Kind{Drivers}}, "no lab")
}

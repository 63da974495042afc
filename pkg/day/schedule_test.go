package day_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

const weekly = `{"date": "DATE", "timezone": "Europe/London", "labs": [{"id": "main", "site": "L"}],
	"sites": [{"id": "L", "lat": 1, "lon": 1}],
	"drivers": [{"id": "any", "available": ["22:00", "6:00"]}, {"id": "some"}],
	"specimen_types": [{"id": "blood", "stability_minutes": 600}],
	"requests": [{"id": "own", "site": "L", "ready": "01:00", "specimen": "blood", "collected_at": -30,
		"deliver_by": "23:00"}],
	"schedule": {"cutoff": "17:00", "holidays": ["2027-03-03"],
		"standing_orders": [{"id": "so", "site": "L", "ready": "09:00", "weekdays": ["mon", "wed"],
			"first_date": "2027-03-01", "last_date": "2027-03-10"}],
		"roster": [{"driver": "some", "weekdays": ["mon"], "available": ["07:00", "12:00"]},
			{"driver": "some", "weekdays": ["mon", "tue"], "days_off": ["2027-03-08"]}]},
	"progress": {"now": 70, "drivers": [{"driver": "any",
		"trips": [{"departed": 50, "stops": [{"at": 60, "requests": ["own"]}]}]}]}}`

func TestScheduled(t *testing.T) {
	for date, want := range map[string]string{
		"2027-02-22": "own any[22:00 30:00] some[07:00 12:00]", // before the first date
		"2027-03-01": "own so any[22:00 30:00] some[07:00 12:00]",
		"2027-03-02": "own any[22:00 30:00] some[ ]",
		"2027-03-03": "own any[22:00 30:00]", // a holiday
		"2027-03-08": "own so any[22:00 30:00]",
		"2027-03-10": "own so any[22:00 30:00]",
		"2027-03-17": "own any[22:00 30:00]",
	} {
		d, err := day.Parse([]byte(strings.Replace(weekly, "DATE", date, 1)), time.Time{})
		if err != nil {
			t.Fatal(err)
		}
		d = d.Scheduled()
		var got []string
		for _, q := range d.Requests {
			got = append(got, q.ID)
		}
		for _, driver := range d.Drivers {
			got = append(got, fmt.Sprint(driver.ID, driver.Available))
		}
		if clock, _ := d.Clock(); strings.Join(got, " ") != want || d.Deadline(clock, d.Requests[0]) != 570 {
			t.Errorf("%s: got %q, want %s", date, got, want)
		}
	}
}

func TestFaultsOfSchedulesSpecimensAndProgress(t *testing.T) {
	for _, c := range [][3]string{
		{`"17:00"`, `"24:00"`, "schedule.cutoff"},
		{`["2027-03-03"]`, `["3 March"]`, "schedule.holidays[0]"},
		{`"ready": "09:00"`, `"ready": 540`, "schedule.standing_orders[0]"},
		{`"ready": "09:00"`, `"ready": "2027-03-01T09:00:00Z"`, "schedule.standing_orders[0].ready"},
		{`"wed"`, `"Wednesday"`, "schedule.standing_orders[0].weekdays[1]"},
		{`"2027-03-10"`, `"2027-02-10"`, "schedule.standing_orders[0].last_date"},
		{`{"driver": "some"`, `{"driver": "nobody"`, "schedule.roster[0].driver"},
		{`"specimen": "blood"`, `"specimen": "urine"`, "requests[0].specimen"},
		{`-30`, `"02:00"`, "requests[0].collected_at"},
		{`600`, `0`, "specimen_types[0].stability_minutes"},
		{`"now": 70`, `"now": 55`, "progress.drivers[0].trips[0].stops[0].at"},
		{`"departed": 50`, `"departed": 65`, "progress.drivers[0].trips[0].stops[0].at"},
		{`"driver": "any",`, `"driver": "any", "heading": ["own"],`, "progress.drivers[0].heading[0]"},
		{`"driver": "any",`, `"driver": "any", "off": "yes",`, "progress.drivers[0].off"},
	} {
		_, err := day.Parse(
			[]byte(strings.NewReplacer("DATE", "2027-03-01").Replace(strings.Replace(weekly, c[0], c[1], 1))),
			time.Time{},
		)
		if err == nil || !strings.HasPrefix(err.Error(), c[2]+": ") {
			t.Errorf("with %s: got %v, want a fault at %s", c[1], err, c[2])
		}
	}
}

package publisher

import (
	"encoding/json"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestATourDescribesItsOwnStopsAlone(t *testing.T) {
	t.Parallel()
	network := &day.Day{
		Timezone:      "Europe/Paris",
		Labs:          []day.Lab{{ID: "main", Site: "L"}},
		Drivers:       []day.Driver{{ID: "d", Name: "North van"}},
		Sites:         []day.Site{{ID: "B"}, {ID: "L", Name: "Lab"}, {ID: "A", Address: "1 Quay", Notes: "Ring"}},
		SpecimenTypes: []day.SpecimenType{{ID: "gas", StabilityMinutes: 30}},
	}
	var log ledger.Day
	rig.Must(t, log.Apply(1, &ledger.Entry{Kind: ledger.KindRequests, Requests: []day.Request{
		{
			ID:        "a",
			Site:      "A",
			Ready:     day.Minutes(540),
			Due:       day.Minutes(550),
			DeliverBy: day.Minutes(600),
			Specimen:  "gas",
			Priority:  day.Stat,
		},
		{ID: "again", Site: "A", Ready: day.Minutes(1500)},
		{ID: "b", Site: "B", Ready: day.Minutes(540)},
	}}))
	all := detailsOf(map[string][]day.Trip{"gone": nil, "d": {
		{
			Stops: []day.Stop{{Site: "A", Requests: []string{"a"}}},
		},
		{Stops: []day.Stop{{Site: "A", Requests: []string{"again"}}}},
	}}, &log, &ledger.Network{Day: network}, monday.Date)

	// The gas keeps until 09:00 + 30 min, which is sooner than its deliver_by of 10:00.
	for driver, want := range map[string]string{
		"gone": `{"off":true,"lab":{"id":"L","name":"Lab"},"sites":[],"requests":[]}`,
		"d": `{"driver_name":"North van","lab":{"id":"L","name":"Lab"},` +
			`"sites":[{"id":"A","address":"1 Quay","notes":"Ring"}],"requests":[` +
			`{"id":"a","priority":"stat","specimen":"gas","ready_at":"2026-12-21T09:00:00+01:00",` +
			`"due_at":"2026-12-21T09:10:00+01:00","deliver_by_at":"2026-12-21T09:30:00+01:00"},` +
			`{"id":"again","priority":"routine","ready_at":"2026-12-22T01:00:00+01:00"}]}`,
	} {
		if got, _ := json.Marshal(all[driver]); string(got) != want {
			t.Errorf("%s:\n got %s\nwant %s", driver, got, want)
		}
	}
}

func TestATourDescribesItsLabsAndEnds(t *testing.T) {
	t.Parallel()
	morning := day.ListOf([2]day.Time{day.Minutes(480), day.Minutes(720)})
	network := &day.Day{
		Labs:    []day.Lab{{ID: "north", Site: "N"}, {ID: "south", Site: "S"}, {ID: "west", Site: "W"}},
		Drivers: []day.Driver{{ID: "d", Lab: "south", Break: day.Break{Minutes: 30}}},
		Sites:   []day.Site{{ID: "N"}, {ID: "S"}, {ID: "W"}, {ID: "G"}, {ID: "H"}, {ID: "A", Hours: morning}},
	}
	var log ledger.Day
	rig.Must(t, log.Apply(1, &ledger.Entry{Kind: ledger.KindRequests, Requests: []day.Request{
		{
			ID:      "a",
			Site:    "A",
			Ready:   day.Minutes(540),
			Windows: morning,
			Needs:   day.ListOf("frozen"),
			Size:    3,
			Labs:    day.ListOf("west"),
		},
	}}))
	all := detailsOf(map[string][]day.Trip{"d": {
		{
			From:  "G",
			Lab:   "west",
			Stops: []day.Stop{{Site: "A", Requests: []string{"a"}}},
			Break: &day.Rest{Site: "A"},
			Then:  &day.Leg{Site: "H"},
		},
	}}, &log, &ledger.Network{Day: network}, monday.Date)

	const window = `[{"from":"2026-12-21T08:00:00Z","until":"2026-12-21T12:00:00Z"}]`
	want := `{"lab":{"id":"S"},"labs":[{"id":"south","site":{"id":"S"}},{"id":"west","site":{"id":"W"}}],` +
		`"sites":[{"id":"A","hours":[[480,720]],"hours_at":` + window + `}],"other_sites":[{"id":"G"},{"id":"H"}],` +
		`"requests":[{"id":"a","priority":"routine","ready_at":"2026-12-21T09:00:00Z","windows_at":` + window +
		`,"needs":["frozen"],"size":3,"labs":["west"]}],"break_minutes":30}`
	if got, _ := json.Marshal(all["d"]); string(got) != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
}

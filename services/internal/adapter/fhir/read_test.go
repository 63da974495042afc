package fhir

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

var anywhere = Target{Types: []string{TypeTask, TypeLocation, TypeBundle}}

func network() *day.Day {
	return &day.Day{
		Timezone: "America/New_York", Labs: []day.Lab{{ID: "main", Site: "L"}},
		Sites: []day.Site{
			{ID: "L", Lat: new(40.7), Lon: new(-74.0)},
			{ID: "A b", Name: "Old", Lat: new(40.8), Lon: new(-74.0)},
			{
				ID:             "A",
				Name:           "Old",
				Address:        "Old Street",
				Notes:          "Ring",
				ServiceMinutes: 4,
				Lat:            new(40.8),
				Lon:            new(-74.0),
			},
		},
		SpecimenTypes: []day.SpecimenType{{ID: "blood", StabilityMinutes: 120}},
	}
}

// task returns a good Task in which the given elements replace its own.
func task(elements string) string {
	return `{"resourceType": "Task", "id": "t", "status": "requested", "intent": "order",
		"location": {"reference": "Location/A"},
		"restriction": {"period": {"start": "2027-03-01T09:00:00-05:00"}}, ` + elements + `}`
}

func collection(resources ...string) string {
	return `{"resourceType": "Bundle", "type": "collection", "entry": [{"resource": ` + strings.Join(resources,
		`}, {"resource": `) + `}]}`
}

func read(body string, on *day.Day) (*Message, day.Faults) {
	m, err := Read([]byte(body), on, anywhere)
	faults, _ := errors.AsType[day.Faults](err)
	if err == nil {
		_, faults = m.Refusal()
	}
	return m, faults
}

func accepted(t *testing.T, body string) *Message {
	t.Helper()
	m, faults := read(body, network())
	if faults != nil {
		t.Fatalf("%v\nin %s", faults, body)
	}
	return m
}

func TestATaskBecomesARequest(t *testing.T) {
	for _, c := range []struct{ elements, want string }{
		{`"priority": "routine"`, `"priority":"routine"`},
		{`"priority": "urgent"`, `"priority":"urgent"`},
		{`"priority": "asap"`, `"priority":"urgent"`},
		{`"priority": "stat"`, `"priority":"stat"`},
		// 02:00 UTC is the evening before in New York.
		{
			`"restriction": {"period": {"start": "2027-03-02T02:00:00Z"}}`,
			`2027-03-01 {"id":"t","site":"A","ready":"2027-03-01T21:00:00-05:00"}`,
		},
		// The clocks go forward on this day.
		{
			`"restriction": {"period": {"start": "2027-03-14", "end": "2027-03-14"}}`,
			`"ready":"2027-03-14T00:00:00-05:00","due":"2027-03-14T23:59:59-04:00"`,
		},
		{`"location": {"reference": "https://lis.example/Location/L/_history/2"}`, `"site":"L"`},
		{`"location": {"reference": "Location/A%20b"}`, `"site":"A b"`},
		{`"location": {"reference": "Location?identifier=urn:x|L"}`, `"site":"L"`},
		{`"location": {"identifier": {"value": "L"}}`, `"site":"L"`},
		{
			`"input": [{"type": {"text": "specimen-type"}, "valueCode": "blood"},
			{"type": {"text": "other"}, "valueString": "x"},
			{"type": {"text": "collected-at"}, "valueDateTime": "2027-03-01T13:30:00Z"}]`,
			`"specimen":"blood","collected_at":"2027-03-01T08:30:00-05:00"`,
		},
	} {
		elements, want := c.elements, c.want
		got := accepted(t, "\ufeff"+task(elements)).Entries[0].Task
		request, _ := json.Marshal(got.Request)
		if text := got.Date + " " + string(request); !strings.Contains(text, want) {
			t.Errorf("%s gave %s, want %s", elements, text, want)
		}
	}
}

func TestAFaultNamesItsPlaceAndQuotesNothing(t *testing.T) {
	const place = `{"resourceType": "Location", "id": "new"`
	for _, c := range []struct{ body, want string }{
		{`{"SECRET": SECRET}`, ""},
		{`["SECRET"]`, ""},
		{"\xff\xfe{\x00", ""},
		{`{"resourceType": "SECRET"}`, "resourceType"},
		{task(`"id": "SECRET NAME"`), "Task.id"},
		{task(`"id": null, "status": "cancelled"`), "Task.id"},
		{task(`"status": "SECRET"`), "Task.status"},
		{task(`"status": "draft"`), "Task.status"},
		{task(`"intent": "proposal"`), "Task.intent"},
		{task(`"priority": "SECRET"`), "Task.priority"},
		{task(`"priority": {"SECRET": 1}`), "Task.priority"},
		{task(`"modifierExtension": [{"url": "SECRET"}]`), "Task.modifierExtension"},
		{task(`"location": {"display": "SECRET"}`), "Task.location"},
		{task(`"location": {"reference": "Location/SECRET"}`), "Task.location"},
		{task(`"location": {"reference": "Patient/SECRET"}`), "Task.location.reference"},
		{task(`"location": {"reference": "#SECRET"}`), "Task.location.reference"},
		{task(`"restriction": null`), "Task.restriction.period.start"},
		{task(`"restriction": {"period": {"start": "2027-03-01T09:00:00"}}`), "Task.restriction.period.start"},
		{task(`"restriction": {"period": {"start": "0001-01-01T00:00:00Z"}}`), "Task.restriction.period.start"},
		{
			task(`"restriction": {"period": {"start": "2027-03-02", "end": "2027-03-01"}}`),
			"Task.restriction.period.end",
		},
		{task(`"restriction": {"repetitions": 2, "period": {"start": "2027-03-02"}}`), "Task.restriction.repetitions"},
		{task(`"input": [{"type": {"text": "specimen-type"}, "valueCode": "SECRET"}]`), "Task.input[0].value"},
		{task(`"input": [{"type": {"text": "deliver-by"}, "valueString": "SECRET"}]`), "Task.input[0]"},
		{place + `, "name": "SECRET"}`, "Location.position"},
		{place + `, "position": {"latitude": 0, "longitude": 0}}`, "Location.position"},
		{place + `, "position": {"latitude": 91, "longitude": 1}}`, "Location.position.latitude"},
		{place + `, "position": {"latitude": 1, "longitude": "SECRET"}}`, "Location.position.longitude"},
		{collection(task(`"x": 1`), task(`"resourceType": "Taks"`)), "Bundle.entry[1].resource.resourceType"},
		{collection(task(`"x": 1`), `{"resourceType": "TASK"}`), "Bundle.entry[1].resource.resourceType"},
		{collection(task(`"x": 1`), `{"resourceType": "Task."}`), "Bundle.entry[1].resource.resourceType"},
		{`{"resourceType": "Bundle", "type": "SECRET"}`, "Bundle.type"},
		{collection(`{"resourceType": "SECRET"}`), "Bundle.entry"},
		{collection(task(`"priority": "stat"`), task(`"priority": "urgent"`)), "Bundle.entry[1].resource"},
		{collection(strings.Split(strings.Repeat("1", maxEntries+1), "")...), "Bundle.entry"},
		{
			`{"resourceType": "Bundle", "type": "transaction", "entry": [{"request": {"method": "PUT", ` +
				`"url": "Task/SECRET"}, "resource": ` + task(`"x": 1`) + `}]}`,
			"Bundle.entry[0].resource.id",
		},
	} {
		body, want := c.body, c.want
		_, faults := read(body, network())
		if len(faults) != 1 || faults[0].Place != want || strings.Contains(faults.Error(), "SECRET") {
			t.Errorf("%.300s\ngave %q, want one fault at %q", body, faults, want)
		}
	}
	withMatrix := network()
	withMatrix.Travel = &day.Travel{Minutes: day.Matrix{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}}
	_, faults := read(place+`, "position": {"latitude": 1, "longitude": 1}}`, withMatrix)
	if !strings.Contains(faults.Error(), "travel.minutes") {
		t.Errorf("a new site beside a matrix gave %q", faults)
	}
}

func TestAMadeIDIsSteadyAndTellsPickupsApart(t *testing.T) {
	id := func(elements string) string {
		return accepted(t, task(`"id": null, `+elements)).Entries[0].Task.Request.ID
	}
	const order = `"identifier": [{"system": "urn:x", "value": "4711"}]`
	first := id(order)
	if first != id(order+`, "priority": "stat"`) || first == id(strings.Replace(order, "urn:x", "urn:y", 1)) {
		t.Error("an identifier, with its system, must decide the id")
	}
	patient := id(`"for": {"reference": "Patient/1"}`)
	if patient != id(`"for":{ "reference":"Patient/1" }`) || patient == id(`"for": {"reference": "Patient/2"}`) {
		t.Error("without an identifier, the content must decide the id")
	}
}

func TestALocationChangesOnlyWhatItStates(t *testing.T) {
	for elements, want := range map[string]string{
		`"name": "New"`: "New|Old Street",
		`"address": {"line": ["1 High St"], "city": "Troy"}`: "Old|1 High St, Troy",
	} {
		before := network()
		before.Sites[2].Hours = day.ListOf([2]day.Time{day.Minutes(480), day.Minutes(720)})
		before.Sites[2].Lockbox = true
		body := `{"resourceType": "Location", "id": "A", "hoursOfOperation": [{"allDay": true}], ` + elements + `}`
		after, changed := accepted(t, body).Apply(before)
		site := after.Sites[2]
		if !changed || site.Hours != before.Sites[2].Hours || !site.Lockbox || site.Name+"|"+site.Address != want ||
			site.Notes != "Ring" ||
			site.ServiceMinutes != 4 ||
			*site.Lat != 40.8 ||
			before.Sites[2].Name != "Old" {
			t.Errorf("%s gave %+v", elements, site)
		}
	}
}

// FuzzRead holds that whatever is accepted makes valid days, so that a body never
// fails between its writes for a reason that the reader could have seen.
func FuzzRead(f *testing.F) {
	sample, err := os.ReadFile("testdata/transaction.json")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sample)
	f.Add(bytes.Replace(sample, []byte("transaction"), []byte("batch"), 1))
	f.Add([]byte(task(`"input": [{"type": {"text": "collected-at"}, "valueDateTime": "2027-03-01"}]`)))
	f.Add([]byte(task(`"location": {"reference": "Location?identifier=a|L"}`)))
	f.Fuzz(func(t *testing.T, body []byte) {
		m, faults := read(string(body), network())
		if faults != nil {
			return
		}
		edited, _ := m.Apply(network())
		if err := edited.ValidateNetwork(); err != nil {
			t.Fatal(err)
		}
		if _, changed := m.Apply(edited); changed {
			t.Fatal("the same body changed the sites twice")
		}
		for _, e := range m.Tasks() {
			edited.Date = e.Task.Date
			edited.Requests = []day.Request{e.Task.Request}
			if err := edited.Validate(); err != nil && !e.Task.Cancel {
				t.Fatal(err)
			}
		}
		if _, err := json.Marshal(m.Response()); err != nil {
			t.Fatal(err)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, n := range []int{1000, maxEntries} {
		tasks := make([]string, n)
		for i := range tasks {
			tasks[i] = task(fmt.Sprintf(`"id": "t%d"`, i))
		}
		body := collection(tasks...)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, faults := read(body, network()); faults != nil {
					b.Fatal(faults)
				}
			}
		})
	}
}

package ingest

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/rig"
)

const fhirBase = networkPath + "/fhir"

// fhirTask returns a Task at s0 in which the given elements replace its own.
func fhirTask(id, date string, elements ...string) string {
	const task = `{"resourceType": "Task", "id": %q, "status": "requested", "intent": "order",
		"location": {"reference": "Location/s0"}, "restriction": {"period": {"start": "%sT14:00:00Z"}}%s}`
	return fmt.Sprintf(task, id, date, strings.Join(append([]string{""}, elements...), ", "))
}

func fhirBundle(kind string, resources ...string) string {
	const entry = `{"request": {"method": "POST"}, "resource": `
	entries := entry + strings.Join(resources, "}, "+entry) + "}"
	return `{"resourceType": "Bundle", "type": "` + kind + `", "entry": [` + entries + `]}`
}

func (f *fixture) fhir(method, path, body string, status int, texts ...string) rig.Answer {
	f.T.Helper()
	a := f.Call(method, path, body, "Content-Type", fhir.Media)
	if status >= http.StatusBadRequest {
		texts = append(texts, `"resourceType":"OperationOutcome"`)
	}
	if a.Status != status || a.Header.Get("Content-Type") != fhir.Media {
		f.T.Fatalf("%d as %s, want %d: %s", a.Status, a.Header.Get("Content-Type"), status, a.Body)
	}
	for _, text := range texts {
		if !strings.Contains(a.Body, text) {
			f.T.Fatalf("no %s in %s", text, a.Body)
		}
	}
	return a
}

// logLength counts the messages in the log.
func logLength(t *testing.T, server *rig.NATS) uint64 {
	js, err := server.Conn().JetStream()
	rig.Must(t, err)
	info, err := js.StreamInfo("LABROUTE_LOG")
	rig.Must(t, err)
	return info.State.Msgs
}

func TestAFHIRTransactionIsStoredOnce(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server)
	sample, err := os.ReadFile("../internal/adapter/fhir/testdata/transaction.json")
	rig.Must(t, err)
	before := logLength(t, server)
	f.fhir("POST", fhirBase+"?dry_run=true", string(sample), http.StatusOK, "nothing was stored")
	f.fhir("POST", fhirBase+"?dryrun=true", string(sample), http.StatusBadRequest)
	if logLength(t, server) != before {
		t.Error("a dry run wrote")
	}
	f.fhir("POST", fhirBase, string(sample), http.StatusOK, "transaction-response", "dropped",
		`{"location":"Task/order-1","status":"201 Created"}`, `{"location":"Location/oak","status":"201 Created"}`)
	f.Call("GET", networkPath+"/days/2027-03-01/requests", nil).Is(http.StatusOK,
		`[{"id":"order-1","site":"oak","ready":"2027-03-01T09:00:00Z","due":"2027-03-01T11:00:00Z",`+
			`"deliver_by":"2027-03-01T12:00:00Z","priority":"urgent"}]`)
	f.Call("GET", networkPath+"/days/2027-03-02/requests", nil).Is(http.StatusOK, "order-2")
	f.Call("GET", networkPath, nil).Is(http.StatusOK, "Elm clinic")

	before = logLength(t, server)
	f.fhir("POST", fhirBase, string(sample), http.StatusOK, `{"location":"Task/order-1","status":"200 OK"}`)
	for path, text := range map[string]string{
		"/Task/order-1": `"status":"received"`,
		"/Location/oak": "1 Oak Street, Manchester",
	} {
		read := f.fhir("GET", fhirBase+path, "", http.StatusOK, text).Body
		f.Call("PUT", fhirBase+path, read, "Content-Type", "application/json").Is(http.StatusOK, read)
	}
	const otherOak = `{"resourceType": "Location", "id": "oak", "name": "Other"}`
	f.Call("POST", fhirBase+"/Location", otherOak, "If-None-Exist", "_id=oak").Is(http.StatusOK, "Oak surgery")
	if logLength(t, server) != before {
		t.Error("what was stored already was written again")
	}
	f.fhir("GET", fhirBase+"/metadata", "", http.StatusOK, `"fhirVersion":"4.0.1"`)
	f.fhir("GET", "/v1/networks/none/fhir/metadata", "", http.StatusNotFound)
	f.fhir("GET", fhirBase+"/Location/none", "", http.StatusNotFound, `"code":"not-found"`)
}

func TestAFHIRTaskMovesAndIsCancelled(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	const path, tuesday, cancel = fhirBase + "/Task/t", "2026-12-22", `{"resourceType": "Task", "status": "cancelled"}`
	f.fhir("PUT", path, cancel, http.StatusNotFound)
	at := f.fhir("POST", fhirBase+"/Task", fhirTask("t", monday.Date), http.StatusCreated).Header.Get("Location")
	if at != path {
		t.Errorf("Location: %s", at)
	}
	f.fhir("POST", fhirBase+"/Task", fhirTask("t", tuesday), http.StatusConflict, "move that with PUT")
	f.fhir("PUT", path, fhirTask("t", tuesday), http.StatusOK)
	f.Call("GET", dayPath+"/requests", nil).Is(http.StatusOK, `"requests":[]`)
	f.fhir("GET", path, "", http.StatusOK, tuesday, `"status":"received"`)
	f.fhir("GET", path+"?date="+monday.Date, "", http.StatusOK, `"status":"cancelled"`)

	f.clock.Store(new(f.now().AddDate(0, 0, 3)))
	for range 2 {
		f.fhir("PUT", path, cancel, http.StatusOK, tuesday, `"status":"cancelled"`)
	}
	f.fhir("PUT", path, fhirTask("t", monday.Date), http.StatusOK, monday.Date, `"status":"received"`)

	// A day's own route may use an id again, and then only it can say which is meant.
	f.fhir("POST", networkPath+"/days/"+tuesday+"/requests", fhirTask("t", tuesday), http.StatusOK)
	f.fhir("PUT", path, cancel, http.StatusConflict, "both")
	f.fhir("POST", dayPath+"/requests", fhirTask("t", "2026-12-20"), http.StatusBadRequest,
		`"expression":["Task.restriction.period.start"]`)
	f.fhir("POST", dayPath+"/requests", fhirTask("t", monday.Date, `"status": "cancelled"`), http.StatusOK,
		`"status":"cancelled"`)
	f.fhir("GET", path, "", http.StatusOK, tuesday, `"status":"received"`)
}

func TestAFHIRTaskFollowsItsSpecimen(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	const path, events = fhirBase + "/Task/t", dayPath + "/drivers/d0/events"
	f.post(dayPath, day.Request{ID: "t", Site: "s0", Ready: day.Minutes(600), Driver: "d0"}).Is(http.StatusOK)
	f.fhir("PUT", path, fhirTask("t", monday.Date), http.StatusOK)
	f.Call("GET", dayPath+"/requests/t", nil).Is(http.StatusOK, `"pinned":"d0"`)
	f.Call("POST", events, `{"id": "1", "type": "picked_up", "requests": ["t"], "at": "14:05"}`).Is(http.StatusOK)
	f.fhir("GET", path, "", http.StatusOK, `"status":"in-progress"`,
		`"executionPeriod":{"start":"2026-12-21T14:05:00Z"}`, `"value":"d0"`)
	f.fhir("PUT", path, fhirTask("t", monday.Date, `"status": "cancelled"`), http.StatusConflict, `["Task.status"]`)
	f.fhir("PUT", path, fhirTask("t", monday.Date, `"location": {"reference": "Location/s1"}`), http.StatusConflict,
		`["Task.location"]`)
	f.fhir("PUT", path, fhirTask("t", "2026-12-22"), http.StatusConflict, "collected")
	f.Call("POST", events, `{"id": "2", "type": "delivered", "at": "14:30"}`).Is(http.StatusOK)
	f.fhir("GET", path, "", http.StatusOK, `"status":"completed"`, `"end":"2026-12-21T14:30:00Z"`)
}

func TestOnlyAFHIRBatchIsStoredInPart(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server)
	good := []string{
		`{"resourceType": "Location", "id": "new", "position": {"latitude": 53.4, "longitude": -2.2}}`,
		fhirTask("a", monday.Date, `"location": {"reference": "Location/new"}`), fhirTask("b", "2026-12-22"),
	}
	// Only the store can tell that this one is wrong.
	late := fhirTask("c", "2026-12-23", `"status": "completed"`, `"location": {"reference": "#x"}`,
		`"contained": [{"resourceType": "Location", "id": "x", "name": "Unwanted",
			"position": {"latitude": 53, "longitude": -2}}]`)
	before := logLength(t, server)
	f.fhir("POST", fhirBase, fhirBundle("transaction", append(good, late)...), http.StatusConflict,
		`["Bundle.entry[3].resource.status"]`)
	f.fhir("POST", fhirBase, fhirBundle("collection", append(good, fhirTask("c", "soon"))...), http.StatusBadRequest)
	if logLength(t, server) != before {
		t.Error("a refused Bundle wrote")
	}
	f.fhir("POST", fhirBase, fhirBundle("batch", append(good, late)...), http.StatusOK, "batch-response",
		"409 Conflict", `"Task/b","status":"201 Created"`)
	f.fhir("GET", fhirBase+"/Task/a", "", http.StatusOK, "Location/new")
	f.fhir("GET", fhirBase+"/Task/c", "", http.StatusNotFound)
	if strings.Contains(f.Call("GET", networkPath, nil).Body, "Unwanted") {
		t.Error("a refused entry's Location was stored")
	}
	f.fhir("POST", fhirBase,
		fhirBundle("collection", good[2], good[2], fhirTask("c", monday.Date, `"status": "cancelled"`)), http.StatusOK,
		`"severity":"warning"`)
}

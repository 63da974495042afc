package daemon

import (
	"io/fs"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/rig"
)

// Each ZQXJ stands where a patient could be named.
const markedBundle = `{"resourceType": "Bundle", "id": "ZQXJ", "identifier": {"value": "ZQXJ"},
  "type": "transaction", "entry": [
{"fullUrl": "https://ZQXJ.example/Patient/ZQXJ", "request": {"method": "PUT", "url": "Patient/ZQXJ"},
 "resource": {"resourceType": "Patient", "id": "ZQXJ", "name": [{"family": "ZQXJ"}]}},
{"fullUrl": "urn:ZQXJ", "request": {"method": "POST", "url": "Location"}, "resource": {"resourceType": "Location",
 "identifier": [{"value": "ZQXJ ZQXJ"}], "type": [{"coding": [{"code": "HOSP", "display": "ZQXJ"}]}],
  "position": {"latitude": 53.47, "longitude": -2.21}}},
{"request": {"method": "PUT", "url": "Location/oak"}, "resource": {"resourceType": "Location", "id": "oak",
  "name": "Oak surgery",
 "description": "ZQXJ", "alias": ["ZQXJ"], "telecom": [{"value": "ZQXJ"}], "text": {"div": "ZQXJ"},
  "position": {"latitude": 53.45, "longitude": -2.2}}},
{"request": {"method": "POST", "url": "Task"}, "resource": {"resourceType": "Task", "status": "requested",
  "for": {"display": "ZQXJ"},
 "identifier": [{"system": "ZQXJ", "value": "ZQXJ"}], "location": {"reference": "urn:ZQXJ"},
  "restriction": {"period": {"start": "2999-01-01T10:00:00Z"}}}},
{"request": {"method": "PUT", "url": "Task/order-1"}, "resource": ` + markedTask + `}]}`

const markedTask = `{"resourceType": "Task", "id": "order-1", "status": "requested", "intent": "order",
  "priority": "stat",
 "meta": {"source": "ZQXJ"}, "text": {"div": "ZQXJ"}, "extension": [{"url": "ZQXJ", "valueString": "ZQXJ"}],
  "ZQXJ": "ZQXJ",
 "contained": [{"resourceType": "Specimen", "id": "ZQXJ"}, {"resourceType": "Location", "id": "ZQXJ-site",
  "position": {"latitude": 53.44, "longitude": -2.25}}],
 "identifier": [{"value": "ZQXJ"}], "basedOn": [{"reference": "ServiceRequest/ZQXJ"}], "code": {"text": "ZQXJ"},
 "for": {"reference": "Patient/ZQXJ", "display": "ZQXJ"}, "focus": {"reference": "#ZQXJ"},
  "encounter": {"reference": "Encounter/ZQXJ"},
 "description": "ZQXJ", "note": [{"text": "ZQXJ"}], "reasonCode": {"text": "ZQXJ"}, "statusReason": {"text": "ZQXJ"},
 "requester": {"display": "ZQXJ"}, "owner": {"display": "ZQXJ"}, "location": {"reference": "#ZQXJ-site",
  "display": "ZQXJ"},
 "input": [{"type": {"text": "ZQXJ"}, "valueString": "ZQXJ"}, {"type": {"text": "deliver-by"},
  "valueDateTime": "2999-01-01T15:00:00Z"}],
 "restriction": {"recipient": [{"reference": "Patient/ZQXJ"}], "period": {"start": "2999-01-01T09:00:00Z",
  "end": "2999-01-01T11:00:00Z"}}}`

func TestNoPatientDataIsStoredLoggedOrAnswered(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	const network, marker = "/v1/networks/n", "ZQXJ"
	const base, date = network + "/fhir", network + "/days/2999-01-01"
	folder := t.TempDir()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	rig.Must(t, err)
	c := settings(t)
	c.Data = folder
	logger := slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	admin, _, stop := startAs(t, All, c, logger)
	var answers strings.Builder
	call := func(method, path, body string) rig.Answer {
		a := admin.Call(method, path, body, "Content-Type", "application/fhir+json")
		rig.Must(t, a.Header.Write(&answers))
		answers.WriteString(a.Body)
		return a
	}
	admin.Call("PUT", network, rig.Network(2, 2)).Is(http.StatusOK)
	call("POST", base, markedBundle).Is(http.StatusOK)
	call("POST", date+"/requests", markedBundle).Is(http.StatusOK)
	call("PUT", base+"/Task/order-1", markedTask).Is(http.StatusOK)
	admin.FinalPlan(date, admin.Call("POST", date+"/plan", nil).Revision())
	call("GET", base+"/Task/order-1", "").Is(http.StatusOK, `"status":"accepted"`, "planned-arrival")

	for _, mark := range []string{
		`"type": [{"coding": [{"code": "PTRES"}]}], "address": {"text": "ZQXJ"}`,
		`"physicalType": {"coding": [{"code": "ho"}]}`,
		`"address": {"use": "home", "city": "ZQXJ"}`,
	} {
		home := `"name": "ZQXJ", ` + mark + `, "position"`
		for path, body := range map[string]string{
			"/Location": `{"resourceType": "Location", "id": "ZQXJ", ` + home +
				`: {"latitude": 53.4, "longitude": -2.2}}`,
			"/Task": strings.Replace(markedTask, `"position"`, home, 1),
		} {
			a := call("POST", base+path, body)
			if a.Status != http.StatusBadRequest || !strings.Contains(a.Body, "patient's home") {
				t.Errorf("a home in %s gave %d: %s", path, a.Status, a.Body)
			}
		}
		const position = `: {"latitude": 53.44`
		batchWithHome := strings.NewReplacer("transaction", "batch", `"position"`+position, home+position)
		call("POST", base, batchWithHome.Replace(markedBundle)).Is(http.StatusOK, "patient's home")
	}

	// Spoil each value in turn with the marker: as text, as the wrong type, and as no JSON.
	refused := 0
	for _, kind := range []string{"transaction", "batch"} {
		body := strings.Replace(markedBundle, "transaction", kind, 1)
		for _, at := range regexp.MustCompile(`: ("[^"]*"|-?[\d.]+)`).FindAllStringSubmatchIndex(body, -1) {
			if value := body[at[2]:at[3]]; strings.Contains(value, marker) || value == `"Oak surgery"` {
				continue
			}
			for _, spoilt := range []string{`"ZQXJ ZQXJ"`, `{"ZQXJ": "ZQXJ"}`, `ZQXJ`} {
				if call("POST", base, body[:at[2]]+spoilt+body[at[3]:]).Status >= http.StatusBadRequest {
					refused++
				}
			}
		}
	}
	if refused < 100 {
		t.Errorf("only %d refusals were seen", refused)
	}
	call("POST", date+"/requests", strings.Replace(markedTask, `"stat"`, `"ZQXJ"`, 1))
	call("GET", base+"/Task/ZQXJ", "")
	call("GET", base+"/Task/order-1?date=ZQXJ", "")
	for _, path := range []string{network, date, date + "/status", date + "/plan", date + "/plan.html"} {
		call("GET", path, "").Is(http.StatusOK)
	}
	call("GET", "/metrics", "")
	stop()

	rig.Must(t, log.Close())
	logged, err := os.ReadFile(log.Name())
	rig.Must(t, err)
	var stored []byte
	rig.Must(t, filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		stored = append(stored, path...)
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		stored = append(stored, data...)
		return err
	}))
	// Each search must find something that is kept, or it proves nothing.
	for _, place := range []struct{ name, text, kept string }{
		{"the data folder", string(stored), "Oak surgery"},
		{"the log", string(logged), "post-fhir-bundle"},
		{"the answers", answers.String(), "Oak surgery"},
	} {
		if at := strings.Index(place.text, marker); at >= 0 {
			t.Errorf("%s: %q", place.name, place.text[max(0, at-200):at+len(marker)])
		}
		if !strings.Contains(place.text, place.kept) {
			t.Errorf("%s: no %q", place.name, place.kept)
		}
	}
}

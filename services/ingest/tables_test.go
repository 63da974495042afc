package ingest

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
)

const (
	freshPath  = "/v1/networks/fresh"
	freshDay   = freshPath + "/days/2026-12-21"
	sitesTable = "Name;X;Y\nLab;-2,22;53,46\nOak;-2,23;53,47\n"
)

func (f *fixture) sendTable(method, path, text string) rig.Answer {
	f.T.Helper()
	return f.Call(method, path, text, "Content-Type", "text/csv")
}

func TestTablesTakeAnEmptyServerToADay(t *testing.T) {
	f := newFixture(t, rig.StartNATS(t))
	f.sendTable("PUT", freshPath+"/drivers", "id\nd1").Is(http.StatusNotFound)

	// As a page would: take the first choice of each refusal.
	query := url.Values{"timezone": {"Europe/London"}, "dry_run": {"true"}}
	for _, option := range []string{"map", "lab"} {
		var problem api.Problem
		f.sendTable("PUT", freshPath+"/sites?"+query.Encode(), sitesTable).
			Is(http.StatusBadRequest, "?"+option+"=").
			Into(&problem)
		query[problem.Table.Faults[0].Option] = problem.Table.Faults[0].Choices[0].Values
	}
	f.sendTable("PUT", freshPath+"/sites?"+query.Encode(), sitesTable).
		Is(http.StatusOK, `"dry_run":true`, `{"number":3,"header":"Y","field":"lat"}`)
	f.Call("GET", freshPath, nil).Is(http.StatusNotFound)
	query.Del("dry_run")
	created := f.sendTable("PUT", freshPath+"/sites?"+query.Encode(), sitesTable).
		Is(http.StatusOK, `"created":true`).
		Revision()
	again := f.sendTable("PUT", freshPath+"/sites?"+query.Encode(), sitesTable).Is(http.StatusOK).Revision()
	if again != created {
		t.Errorf("the same table moved the revision from %d to %d", created, again)
	}

	const driversIn1252 = "name,weekdays\nJos\xe9,Mon-Fri"
	f.Call("PUT", freshPath+"/drivers", driversIn1252, "Content-Type", "text/csv; charset=windows-1252").
		Is(http.StatusOK, `"warnings":[]`)
	f.Call("PUT", freshPath+"/standing-orders", "id,site,ready,driver\ns1,oak,2 pm,josé").Is(http.StatusOK)
	f.Call("GET", freshPath, nil).
		Is(http.StatusOK, `"Europe/London"`, `"lat":53.47`,
			`"ready":"14:00","driver":"José"`, `"roster":[{"driver":"José"`)
	f.sendTable("PUT", freshPath+"/drivers", "id\nd1").
		Is(http.StatusBadRequest, `no driver has the id`, `"kind":"drivers"`)

	const pickups = "patient,site,ready\nZelda,Oak,9:00\n"
	f.sendTable("POST", freshDay+"/requests?dry_run", pickups).Is(http.StatusOK, `"added":1`)
	f.sendTable("POST", freshDay+"/requests?dryrun=true", pickups).Is(http.StatusBadRequest, "not a parameter")
	f.sendTable("POST", freshDay+"/requests?dry_run=true;", pickups).Is(http.StatusBadRequest, "percent-encode")
	f.sendTable("POST", freshDay+"/requests", pickups+"Zelda,Elm,9:00\n").
		Is(http.StatusBadRequest, `"row":3,"column":"site"`)
	f.sendTable("POST", freshDay+"/requests", "site,ready\n"+strings.Repeat("Oak,9:00\n", 100_001)).
		Is(http.StatusRequestEntityTooLarge)
	first := f.sendTable("POST", freshDay+"/requests", pickups).Is(http.StatusOK, `"added":1`)
	f.sendTable("POST", freshDay+"/requests", strings.Replace(pickups, "\n", "\nZelda,Oak,8:00\n", 1)).
		Is(http.StatusOK, `"added":1,"amended":0,"unchanged":1`)
	all := first.Body + f.Call("GET", freshDay+"/requests", nil).Is(http.StatusOK, "09:00").Body
	if strings.Contains(all, "Zelda") {
		t.Errorf("a patient's name is in %s", all)
	}
	f.Call("PUT", freshPath+"/standing-orders", `{"standing_orders": []}`).Is(http.StatusOK)
	f.sendTable("PUT", freshPath+"/sites?dry_run=1", "name,lat,lon\nLab,53.46,-2.22").Is(http.StatusConflict)
}

func TestListsOfANetworkTakeJSON(t *testing.T) {
	f := newFixture(t, rig.StartNATS(t))
	const sites = `{"sites": [{"id": "L", "lat": 53.46, "lon": -2.22}]}`
	f.Call("PUT", freshPath+"/sites", sites).Is(http.StatusBadRequest, "?lab=")
	f.Call("PUT", freshPath+"/sites?lab=L&timezone=Mars", sites).Is(http.StatusBadRequest, "not a time zone")
	f.Call("PUT", freshPath+"/sites?lab=L", sites).Is(http.StatusOK)
	f.Call("PUT", freshPath+"/drivers", sites).Is(http.StatusBadRequest, `{\"drivers\": [...]}`)
	f.Call("PUT", freshPath+"/drivers", `{"drivers": [{"id": "d", "names": ""}]}`).
		Is(http.StatusBadRequest, "drivers[0]", "did you mean")
	f.Call("PUT", freshPath+"/drivers", `{"drivers": [{"id": "d", "available": ["22:00", "06:00"]}]}`).Is(http.StatusOK)
	f.Call("PUT", freshPath+"/standing-orders", `{"standing_orders": [{"id": "s", "site": "L", "ready": "09:00"}]}`).
		Is(http.StatusOK)
	const feature = `{"type": "Feature", "id": "L", "geometry": {"type": "Point", "coordinates": [-2.5, 53.5]}}`
	f.Call("PUT", freshPath+"/sites", feature).Is(http.StatusOK, "geojson")
	f.Call("GET", freshPath, nil).Is(http.StatusOK, `"lon":-2.5`, `"30:00"`, `"standing_orders":[{"id":"s"`)
}

func TestTablesCarryLabsVehiclesAndCargo(t *testing.T) {
	f := newFixture(t, rig.StartNATS(t))
	const sites = "id,lat,lon\nN,53.46,-2.22\nS,53.4,-2.2\nA,53.47,-2.23"
	f.sendTable("PUT", freshPath+"/sites?lab=N", sites).Is(http.StatusOK)
	f.Call("PUT", freshPath+"/labs", `{"labs": [{"id": "main", "site": "N", "closes": "20:00"}]}`).Is(http.StatusOK)
	f.sendTable("PUT", freshPath+"/labs", "site,unload\nN,\nS,5").Is(http.StatusOK)
	f.sendTable("PUT", freshPath+"/drivers?driving_price=x", "id\nd1").Is(http.StatusBadRequest, "driving_price")
	f.sendTable("PUT", freshPath+"/drivers?waiting_price=-1", "id\nd1").Is(http.StatusBadRequest, "waiting_price")
	f.sendTable("PUT", freshPath+"/drivers?waiting_price=0", "id\nd1").Is(http.StatusOK)
	f.sendTable("PUT", freshPath+"/drivers?driving_price=0.5&extra_columns=read", "id,lab\nd1,S").Is(http.StatusOK)
	f.sendTable("PUT", freshPath+"/labs", "site\nN").Is(http.StatusBadRequest, "drivers[0].lab")
	f.sendTable("PUT", freshPath+"/drivers", "id\nd1").Is(http.StatusOK)
	f.sendTable("PUT", freshPath+"/sites?lab=N", sites).Is(http.StatusOK)
	f.Call("GET", freshPath, nil).Is(http.StatusOK, `"driving_price":0.5,"waiting_price":0`, `{"id":"d1","lab":"S"}`,
		`"labs":[{"id":"main","site":"N","closes":"20:00"},{"id":"S","site":"S","unload_minutes":5}]`)

	f.sendTable("POST", freshDay+"/requests", "id,site,ready,allowed_labs,allowed_windows\nr,A,9:00,S,9-10").
		Is(http.StatusOK)
	f.sendTable("POST", freshDay+"/requests", "id,site,ready\nr,A,9:00").Is(http.StatusOK, `"unchanged":1`)
	// A Task cannot state them either. Its period outgrows the windows.
	for _, c := range [][2]string{
		{"09:30", `"labs":["S"],"windows":[["09:00","10:00"]]}`},
		{"11:00", `"labs":["S"]}`},
	} {
		task := `{"resourceType": "Task", "status": "requested", "location": {"reference": "Location/A"},
			"restriction": {"period": {"start": "2026-12-21T` + c[0] + `:00Z"}}}`
		f.fhir("PUT", freshPath+"/fhir/Task/r", task, http.StatusOK)
		f.Call("GET", freshDay+"/requests", nil).Is(http.StatusOK, c[0], c[1])
	}
}

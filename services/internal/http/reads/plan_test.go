package reads

import (
	"net/http"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/rig"
)

const (
	networkPath = "/v1/networks/n"
	dayPath     = networkPath + "/days/2026-12-21"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

func TestExports(t *testing.T) {
	s := rig.StartNATS(t).Store()
	revision := apitest.PutNetwork(t, s, "n", rig.Network(1, 3))
	admin := apitest.Serve(t, s, Routes(apitest.Lookup(s), nil))
	admin.Call(http.MethodGet, dayPath+"/plan.csv", nil).Is(http.StatusNotFound, "no plan")
	apitest.PutPlan(t, s, monday, revision, "first", "second")
	const workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	const attachment = "attachment; filename=plan-n-2026-12-21-v1"
	for _, c := range []struct{ extension, media, holds, saveAs string }{
		{"csv", "text/csv; charset=utf-8", ",second,assigned,", attachment + ".csv"},
		{"xlsx", workbook, "xl/workbook.xml", attachment + ".xlsx"},
		{"geojson", "application/geo+json", `"requests":["second"]`, attachment + ".geojson"},
		{"html", "text/html; charset=utf-8", "Network n, plan version 1", ""},
		{"svg", "image/svg+xml", "<title>Lab</title>", ""},
	} {
		path := dayPath + "/plan." + c.extension
		header := admin.Call(http.MethodGet, path, nil).Is(http.StatusOK, c.holds).Header
		if header.Get("Content-Type") != c.media || header.Get("Content-Disposition") != c.saveAs {
			t.Errorf("%s came with %v", c.extension, header)
		}
		admin.With("").Call(http.MethodGet, path, nil).Is(http.StatusUnauthorized)
	}

	sheet := admin.Call(http.MethodGet, dayPath+"/plan.html?driver=d1", nil).Is(http.StatusOK, "<bdi>second<")
	if strings.Contains(sheet.Body, "<bdi>first<") {
		t.Error("d1's run sheet has d0's request")
	}
	admin.Call(http.MethodGet, dayPath+"/plan.html?driver=d2", nil).Is(http.StatusOK, "No trips")
	admin.Call(http.MethodGet, dayPath+"/plan.html?driver=d9", nil).Is(http.StatusNotFound, "d9")
	admin.Call(http.MethodGet, dayPath+"/plan.html?driver=", nil).Is(http.StatusBadRequest, "leave it out")
}

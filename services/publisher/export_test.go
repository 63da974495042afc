package publisher

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/rig"
)

func TestExports(t *testing.T) {
	f := newFixture(t, rig.StartNATS(t), time.Minute)
	f.Call(http.MethodGet, dayPath+"/plan.csv", nil).Is(http.StatusNotFound, "no plan")
	f.publish("first", "second")
	for _, c := range []struct{ extension, media, holds, saveAs string }{
		{"csv", "text/csv; charset=utf-8", ",second,assigned,", "attachment; filename=plan-n-2026-12-21-v1.csv"},
		{"xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xl/workbook.xml", "attachment; filename=plan-n-2026-12-21-v1.xlsx"},
		{"geojson", "application/geo+json", `"requests":["second"]`, "attachment; filename=plan-n-2026-12-21-v1.geojson"},
		{"html", "text/html; charset=utf-8", "Network n, plan version 1", ""},
		{"svg", "image/svg+xml", "<title>Lab</title>", ""},
	} {
		path := dayPath + "/plan." + c.extension
		header := f.Call(http.MethodGet, path, nil).Is(http.StatusOK, c.holds).Header
		if header.Get("Content-Type") != c.media || header.Get("Content-Disposition") != c.saveAs {
			t.Errorf("%s came with %v", c.extension, header)
		}
		f.With("").Call(http.MethodGet, path, nil).Is(http.StatusUnauthorized)
	}

	if sheet := f.Call(http.MethodGet, dayPath+"/plan.html?driver=d1", nil).
		Is(http.StatusOK, "<bdi>second<"); strings.Contains(
		sheet.Body,
		"<bdi>first<",
	) {
		t.Error("d1's run sheet has d0's request")
	}
	f.Call(http.MethodGet, dayPath+"/plan.html?driver=d2", nil).Is(http.StatusOK, "No trips")
	f.Call(http.MethodGet, dayPath+"/plan.html?driver=d9", nil).Is(http.StatusNotFound, "d9")
	f.Call(http.MethodGet, dayPath+"/plan.html?driver=", nil).Is(http.StatusBadRequest, "leave it out")
}

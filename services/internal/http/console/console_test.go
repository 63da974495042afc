package console

import (
	"bufio"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/rig"
)

const dayPath = "/v1/networks/n/days/2026-12-21"

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

func TestDayStreamNamesWhatChanged(t *testing.T) {
	server := rig.StartNATS(t)
	s := server.Store()
	apitest.PutNetwork(t, s, "n", rig.Network(1, 3))
	admin := apitest.Serve(t, s, Routes(apitest.Lookup(s), s.DayWatcher, time.Hour))
	admin.Call("GET", "/v1/networks/other/days/2026-12-21/stream", nil).Is(http.StatusNotFound)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, admin.URL+dayPath+"/stream", nil)
	rig.Must(t, err)
	request.Header.Set("Authorization", "Bearer admin")
	response, err := (&http.Client{Timeout: rig.Patience}).Do(request)
	rig.Must(t, err)
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	expect := func(want ...string) {
		t.Helper()
		for lines.Scan() {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
				var notice dayNotice
				rig.Must(t, json.Unmarshal([]byte(data), &notice))
				if !slices.Equal(notice.Changed, want) {
					t.Fatalf("told of %v, want %v", notice.Changed, want)
				}
				return
			}
		}
		t.Fatalf("the stream ended before %v: %v", want, lines.Err())
	}

	expect("log", "plan", "seen", "network")
	admin.Call("GET", "/metrics", nil).Is(http.StatusOK, "labroute_tour_streams 1")
	revision := apitest.PutNetwork(t, s, "n", rig.Network(1, 4))
	expect("network")
	rig.Must(t, server.Conn().Publish("labroute.seen.n.2026-12-21.d0", nil))
	expect("seen")
	rig.Must(t, server.Conn().Publish("labroute.seen.n.2026-12-22.d0", nil))
	_, err = s.Days.UpdateDay(t.Context(), monday, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindPlan, NetworkRevision: revision}, nil
	})
	rig.Must(t, err)
	expect("log")
	apitest.PutPlan(t, s, monday, revision, "r1")
	expect("plan")
	admin.Call("GET", dayPath+"/history", nil).Is(http.StatusOK, `{"versions":[]}`)
}

func TestQRCodeHasItsQuietZoneAndFinder(t *testing.T) {
	answer, err := drawQR(&api.Call{Body: []byte(`{"text": "http://localhost/driver/#token=abc"}`)})
	rig.Must(t, err)
	if rows := answer.(qrCode).Rows; len(rows) != len(rows[0]) || strings.Contains(rows[3], "1") ||
		!strings.HasPrefix(rows[4], "000011111110") {
		t.Errorf("not a QR code:\n%s", strings.Join(rows, "\n"))
	}
	for _, body := range []string{``, `{}`, `{"text": 1}`, `{"text": "` + strings.Repeat("x", 2001) + `"}`} {
		_, err := drawQR(&api.Call{Body: []byte(body)})
		if err == nil || api.ProblemFor(err).Status != http.StatusBadRequest {
			t.Errorf("%.20s gives %v", body, err)
		}
	}
}

package whatif

import (
	"net/http"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestAQuestionIsAnsweredOrRefusedAndNeverStored(t *testing.T) {
	const path = "/v1/networks/n/days/2999-01-01/what-if"
	s := rig.StartNATS(t).Store()
	admin := apitest.Serve(t, s, Routes(apitest.Lookup(s), time.Now))
	batch := api.Batch{Requests: rig.Requests("r", 1, 2)}
	admin.Call("POST", path, batch).Is(http.StatusNotFound, "no network")

	apitest.PutNetwork(t, s, "n", rig.Network(2, 1))
	admin.Call("POST", path, batch).Is(http.StatusOK, `"request":"r0","driver":"d0"`)
	batch.Requests[0].Site = "nowhere"
	admin.Call("POST", path, batch).Is(http.StatusBadRequest, "requests[0].site")
	if dates, err := s.Days.Dates(t.Context(), "n"); err != nil || len(dates) > 0 {
		t.Errorf("the days %q have a log: %v", dates, err)
	}
}

package ingest

import (
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestOnlyOneEditOfARevisionIsStored(t *testing.T) {
	f := newFixture(t, rig.StartNATS(t))
	f.Call("PUT", networkPath+"?if_revision=0", rig.Network(5, 3)).Is(http.StatusPreconditionFailed)
	f.Call("PUT", networkPath+"?if_revision=", rig.Network(5, 3)).Is(http.StatusBadRequest, "if_revision")
	revision := f.Call("PUT", "/v1/networks/new?if_revision=0", rig.Network(5, 1)).Is(http.StatusOK).Revision()

	var stored, refused atomic.Int32
	var editors sync.WaitGroup
	for i := range 6 {
		editors.Go(func() {
			switch f.Call("PUT", fmt.Sprint("/v1/networks/new?if_revision=", revision), rig.Network(5, 2+i)).Status {
			case http.StatusOK:
				stored.Add(1)
			case http.StatusPreconditionFailed:
				refused.Add(1)
			}
		})
	}
	editors.Wait()
	if stored.Load() != 1 || refused.Load() != 5 {
		t.Errorf("%d edits were stored and %d refused, want 1 and 5", stored.Load(), refused.Load())
	}
}

func TestANetworkIsStoredWithAWarningOfABreakOutsideItsHours(t *testing.T) {
	f := newFixture(t, rig.StartNATS(t))
	network := rig.Network(5, 1)
	network.Drivers[0].Available = [2]day.Time{day.Minutes(480), day.Minutes(700)}
	network.Drivers[0].Break = day.Break{Minutes: 30, Window: [2]day.Time{day.Minutes(720), day.Minutes(840)}}
	f.Call("PUT", networkPath, network).Is(http.StatusOK, `"place":"drivers[0].break.window"`, "outside their hours")
}

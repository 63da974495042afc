package ingest

import (
	"net/http"
	"testing"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/queue"
)

func awaitInstance(t *testing.T, queued <-chan *queue.Instance, revision uint64) *queue.Instance {
	t.Helper()
	for {
		instance := rig.Receive(t, "an instance", queued)
		if instance.Key() != monday {
			t.Fatalf("%v was queued, and nobody asked for its plan", instance.Key())
		}
		if instance.Revision >= revision {
			return instance
		}
	}
}

// The copy that takes the calls never runs, as if it had died after each write.
func TestAnotherCopyQueuesWhatACrashedOneStored(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	crashed := newFixture(t, server)
	crashed.post(networkPath+"/days/2026-12-22", rig.Requests("unplanned", 1, 5)...).Is(http.StatusOK)
	crashed.post(dayPath, rig.Requests("r", 3, 5)...).Is(http.StatusOK)
	asked := crashed.Call("POST", dayPath+"/plan", nil).Is(http.StatusAccepted).Revision()

	other := newFixture(t, server)
	queued := other.instances()
	rig.Run(t, other.Run)
	if got := awaitInstance(t, queued, asked); other.requestCount(got.Key()) != 3 {
		t.Errorf("instance %+v, want 3 requests", got)
	}
	cancelled := crashed.Call("DELETE", dayPath+"/requests/r0", nil).Revision()
	if got := awaitInstance(t, queued, cancelled); other.requestCount(got.Key()) != 2 {
		t.Errorf("instance %+v, want 2 requests", got)
	}
	edited := crashed.Call("PUT", networkPath, rig.Network(5, 3)).Is(http.StatusOK).Revision()
	if got := awaitInstance(t, queued, edited); got.NetworkRevision != edited {
		t.Errorf("instance %+v, want network revision %d", got, edited)
	}
}

func TestAnEditThatWouldStrandARequestIsRefused(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.post(dayPath, rig.Requests("r", 5, 5)...).Is(http.StatusOK)
	f.Call("PUT", networkPath, rig.Network(4, 2)).Is(http.StatusConflict, `days[2026-12-21].requests[\"r4\"].site`)
	f.Call("GET", networkPath, nil).Is(http.StatusOK, `"s4"`)
	f.Call("DELETE", dayPath+"/requests/r4", nil).Is(http.StatusOK)
	f.Call("PUT", networkPath, rig.Network(4, 2)).Is(http.StatusOK)
	f.post(dayPath, day.Request{ID: "late", Site: "s4", Ready: day.Minutes(1)}).Is(http.StatusBadRequest)
}

func TestADayThatNoLongerFitsKeepsItsNetworkUntilItDoes(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.post(dayPath, rig.Requests("r", 5, 5)...).Is(http.StatusOK)
	old := f.state(monday).NetworkRevision
	// As if the edit had been checked just before r4 arrived.
	edited, err := f.store.Networks.PutNetwork(t.Context(), "n", rig.Network(4, 2), func() error { return nil })
	rig.Must(t, err)
	queued := f.instances()
	rig.Run(t, f.Run)

	asked := f.Call("POST", dayPath+"/plan", nil).Revision()
	if got := awaitInstance(t, queued, asked); got.NetworkRevision != old || f.requestCount(monday) != 5 {
		t.Errorf("instance %+v, want all 5 requests on network %d", got, old)
	}
	cancelled := f.Call("DELETE", dayPath+"/requests/r4", nil).Revision()
	if got := awaitInstance(t, queued, cancelled+1); got.NetworkRevision != edited {
		t.Errorf("instance %+v, want network %d", got, edited)
	}
}

func TestAnEditLeavesHistoryAloneAndFollowsAReplay(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	f.post(dayPath, rig.Requests("r", 1, 5)...).Is(http.StatusOK)
	history := f.state(monday)

	f.clock.Store(new(f.now().Add(24 * time.Hour)))
	replay := ledger.Key{Network: "n", Date: "2020-01-06"}
	stranded := ledger.Key{Network: "n", Date: "2020-01-07"}
	f.post(networkPath+"/days/"+replay.Date, rig.Requests("r", 1, 5)...).Is(http.StatusOK)
	f.post(networkPath+"/days/"+stranded.Date, rig.Requests("r", 5, 5)...).Is(http.StatusOK)
	edited := f.Call("PUT", networkPath, rig.Network(4, 3)).Is(http.StatusOK).Revision()
	network, err := f.store.Networks.Network(t.Context(), "n")
	rig.Must(t, err)
	for key, want := range map[ledger.Key]uint64{
		monday:   history.NetworkRevision,
		replay:   edited,
		stranded: history.NetworkRevision,
	} {
		rig.Must(t, f.moveDayToNetwork(t.Context(), key, network))
		if got := f.state(key).NetworkRevision; got != want {
			t.Errorf("%s is on network %d, want %d", key.Date, got, want)
		}
	}
	rig.Must(t, f.store.Days.ReadDay(t.Context(), stranded, func(d *ledger.Day) error {
		if d.Len() != 5 {
			t.Errorf("%d requests are left of 5", d.Len())
		}
		return nil
	}))
}

package publisher

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/http/reads"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

const dayPath = "/v1/networks/n/days/2026-12-21"

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

type fixture struct {
	rig.Caller
	*Service
	store           *store.Store
	networkRevision uint64
}

func newFixture(t *testing.T, server *rig.NATS, heartbeat time.Duration) *fixture {
	s := server.Store()
	lookup := apitest.Lookup(s)
	f := &fixture{store: s}
	f.Service = New(Options{
		Lookup:    lookup,
		Plans:     s.Plans,
		Tours:     s.Tours,
		Alerts:    s.Alerts,
		Metrics:   prometheus.NewRegistry(),
		Heartbeat: heartbeat,
	})
	f.Caller = apitest.Serve(t, s, f.Routes(), reads.Routes(lookup, nil))
	f.setDrivers(3)
	rig.Run(t, f.Run)
	return f
}

func (f *fixture) setDrivers(n int) {
	f.networkRevision = apitest.PutNetwork(f.T, f.store, "n", rig.Network(1, n))
}

// publish gives the i-th request to driver d<i>, and none for "".
func (f *fixture) publish(requests ...string) {
	apitest.PutPlan(f.T, f.store, monday, f.networkRevision, requests...)
}

// rawStream asks for a stream on a bare connection, and reads nothing.
func (f *fixture) rawStream(driver string) net.Conn {
	conn, err := net.Dial("tcp", strings.TrimPrefix(f.URL, "http://"))
	rig.Must(f.T, err)
	f.T.Cleanup(func() { rig.Must(f.T, conn.Close()) })
	rig.Must(f.T, conn.SetDeadline(time.Now().Add(rig.Patience)))
	fmt.Fprintf(conn, "GET %s/drivers/%s/tour/stream HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer admin\r\n\r\n",
		dayPath, driver)
	return conn
}

func expectTour(t *testing.T, tours <-chan published.Tour, version uint64, request string) {
	t.Helper()
	tour := rig.Receive(t, "a tour", tours)
	if got := strings.Join(rig.Served(tour.Tour), ""); tour.Version != version || got != request || tour.Trips == nil {
		t.Fatalf("version %d with %.20q, want %d with %.20q", tour.Version, got, version, request)
	}
}

func TestEachDriverHearsOfTheirOwnChangesAlone(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t), time.Hour)
	f.Call("GET", dayPath+"/plan", nil).Is(http.StatusNotFound, "no plan")
	f.Call("GET", dayPath+"/drivers/d0/tour", nil).Is(http.StatusNotFound, "no plan")
	f.Call("GET", dayPath+"/drivers/nobody/tour/stream", nil).Is(http.StatusNotFound, "no driver")
	var streams [3]<-chan published.Tour
	for i := range streams {
		streams[i] = f.Tours(fmt.Sprintf("%s/drivers/d%d/tour/stream", dayPath, i))
	}

	f.publish("a", "", "c")
	expectTour(t, streams[0], 1, "a")
	expectTour(t, streams[1], 1, "")
	expectTour(t, streams[2], 1, "c")

	f.setDrivers(2) // d2 leaves the network
	f.publish("a", "c")
	expectTour(t, streams[1], 2, "c")
	expectTour(t, streams[2], 2, "")
	f.Call("GET", dayPath+"/drivers/d2/tour", nil).Is(http.StatusOK, `"trips":[]`)

	f.publish("", "c")
	expectTour(t, streams[0], 2, "") // nothing came for the second plan
	expectTour(t, f.Tours(dayPath+"/drivers/d1/tour/stream"), 2, "c")
}

func TestTwoPublishersLeaveEveryDriverOnTheNewestPlan(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server, time.Hour)
	other := newFixture(t, server, time.Hour)
	tours := other.Tours(dayPath + "/drivers/d0/tour/stream")
	for i := range 40 {
		f.publish(fmt.Sprint(i%2), fmt.Sprint(i%3), fmt.Sprint(i))
	}
	for driver, request := range []string{"1", "0", "39"} {
		rig.Eventually(t, "the last plan's tour", func() bool {
			tour, err := f.store.Tours.Tour(t.Context(), monday, fmt.Sprint("d", driver))
			return err == nil && rig.Served(tour.Tour)[0] == request
		})
	}
	f.publish("last")
	for seen := (published.Tour{}); seen.PlanVersion < 41; {
		tour := rig.Receive(t, "a tour", tours)
		if tour.Version <= seen.Version || tour.PlanVersion <= seen.PlanVersion {
			t.Fatalf("%+v followed %+v", tour, seen)
		}
		seen = tour
	}
}

// 40 tours of 500 kB overflow the socket of the phone that reads nothing.
func TestAReaderWhoStallsHoldsNobodyUpAndCostsNoConsumer(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server, time.Hour)
	f.rawStream("d0")
	tours := f.Tours(dayPath + "/drivers/d0/tour/stream")
	for i := range uint64(40) {
		request := fmt.Sprint(i, strings.Repeat("x", 500_000))
		f.publish(request)
		expectTour(t, tours, i+1, request)
	}
	js, err := jetstream.New(server.Conn())
	rig.Must(t, err)
	stream, err := js.Stream(t.Context(), "LABROUTE_TOURS")
	rig.Must(t, err)
	if n := stream.CachedInfo().State.Consumers; n != 0 {
		t.Errorf("%d consumers for two phones", n)
	}
}

func TestAnIdleStreamHasHeartbeats(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t), 10*time.Millisecond)
	for lines := bufio.NewScanner(f.rawStream("d0")); lines.Text() != ": heartbeat"; {
		if !lines.Scan() {
			t.Fatalf("no heartbeat: %v", lines.Err())
		}
	}
}

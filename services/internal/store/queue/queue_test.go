package queue_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/queue"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

type taken struct {
	revision   uint64
	superseded <-chan struct{}
	// finish ends the handler with an error, or nil.
	finish chan<- error
}

// startSolver runs a one-worker solver that holds each instance until told.
func startSolver(t *testing.T, s *store.Store, into chan<- taken) (stop func()) {
	hold := func(ctx context.Context, instance *queue.Instance, superseded <-chan struct{}) error {
		finish := make(chan error, 1)
		into <- taken{revision: instance.Revision, superseded: superseded, finish: finish}
		select {
		case err := <-finish:
			return err
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return rig.Run(t, func(ctx context.Context) error { return s.Queue.ConsumeInstances(ctx, 1, hold) })
}

func putInstances(t *testing.T, s *store.Store, revisions ...uint64) {
	t.Helper()
	for _, revision := range revisions {
		instance := &queue.Instance{Network: monday.Network, Date: monday.Date, Revision: revision}
		rig.Must(t, s.Queue.PutInstance(t.Context(), instance))
	}
}

func expect(t *testing.T, from <-chan taken, revision uint64) taken {
	t.Helper()
	got := rig.Receive(t, "an instance", from)
	if got.revision != revision {
		t.Fatalf("took revision %d, want %d", got.revision, revision)
	}
	return got
}

func TestABurstIsMergedAndANewerInstanceSupersedes(t *testing.T) {
	t.Parallel()
	s := rig.StartNATS(t).Store()
	putInstances(t, s, 1, 2, 4, 3)
	work := make(chan taken, 10)
	startSolver(t, s, work)
	fourth := expect(t, work, 4)
	putInstances(t, s, 5, 6)
	rig.Receive(t, "word of the newer instance", fourth.superseded)
	fourth.finish <- nil
	expect(t, work, 6)
}

func TestFailedAndStoppedWorkComesBack(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	work := make(chan taken, 10)
	stop := startSolver(t, s, work)
	putInstances(t, s, 1)
	expect(t, work, 1).finish <- errors.New("a passing fault")
	expect(t, work, 1)
	stop()
	startSolver(t, server.Store(), work)
	expect(t, work, 1)
}

func TestALongSolveIsNotGivenToASecondSolver(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	work := make(chan taken, 10)
	startSolver(t, s, work)
	startSolver(t, server.Store(), work)
	putInstances(t, s, 1)
	expect(t, work, 1)
	time.Sleep(broker.AckWait + 2*time.Second)
	putInstances(t, s, 2)
	expect(t, work, 2) // and not 1 again
}

func TestADeletedStreamStopsItsConsumerAndFailsReadiness(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	rig.Must(t, s.Health.Ready(t.Context()))
	putInstances(t, s, 1)
	handled := make(chan struct{}, 10)
	ended := make(chan error, 1)
	var handle queue.InstanceHandler = func(context.Context, *queue.Instance, <-chan struct{}) error {
		handled <- struct{}{}
		return nil
	}
	go func() { ended <- s.Queue.ConsumeInstances(t.Context(), 2, handle) }()
	rig.Receive(t, "the consumer to start", handled)
	rig.Must(t, server.JetStream().DeleteStream(t.Context(), "LABROUTE_INSTANCES"))
	err := rig.Receive(t, "the consumer to end", ended)
	if err == nil || !strings.Contains(err.Error(), "lost the stream") {
		t.Errorf("got %v", err)
	}
	if s.Health.Ready(t.Context()) == nil {
		t.Error("ready without a stream")
	}
}

// Older releases listed a day's requests in its instance, and one may still be queued
// after an upgrade.
func TestAnInstanceThatListsRequestsIsStillRead(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	server.PutRaw("labroute.instances.n.2026-12-21", "1", `{"format":1,"network":"n","date":"2026-12-21",`+
		`"revision":7,"network_revision":1,"requests":[{"id":"a","site":"L","ready":"09:00"}]}`)
	work := make(chan taken, 10)
	startSolver(t, s, work)
	expect(t, work, 7)
}

func TestADayThatChangesKeepsItsPlaceInTheBacklog(t *testing.T) {
	t.Parallel()
	s := rig.StartNATS(t).Store()
	put := func(date string, revision uint64) {
		ticket := &queue.Ticket{Network: "n", Date: date, Revision: revision}
		rig.Must(t, s.Queue.PutTicket(t.Context(), queue.Refinements, ticket))
	}
	put("busy", 1)
	put("calm", 2)
	put("busy", 3)
	dates := make(chan string, 10)
	var handle queue.TicketHandler = func(_ context.Context, ticket *queue.Ticket, _ <-chan struct{}) error {
		if ticket.Revision == 1 { // this solver has read the day, and cannot know of revision 4
			put("busy", 4)
		}
		dates <- ticket.Date
		return nil
	}
	rig.Run(t, func(ctx context.Context) error { return s.Queue.ConsumeTickets(ctx, queue.Refinements, 1, handle) })
	for _, want := range []string{"busy", "calm", "busy"} {
		if got := rig.Receive(t, "a ticket", dates); got != want {
			t.Fatalf("took %s, want %s", got, want)
		}
	}
}

package store_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

type taken struct {
	revision   uint64
	superseded <-chan struct{}
	// finish ends the handler with an error, or nil.
	finish chan<- error
}

// take runs a one-worker solver that holds each instance until told.
func take(t *testing.T, s *store.Store, into chan<- taken) (stop func()) {
	return rig.Run(t, func(ctx context.Context) error {
		return s.ConsumeInstances(
			ctx,
			1,
			func(ctx context.Context, instance *store.Instance, superseded <-chan struct{}) error {
				finish := make(chan error, 1)
				into <- taken{instance.Revision, superseded, finish}
				select {
				case err := <-finish:
					return err
				case <-ctx.Done():
					return ctx.Err()
				}
			},
		)
	})
}

func queue(t *testing.T, s *store.Store, revisions ...uint64) {
	t.Helper()
	for _, revision := range revisions {
		rig.Must(
			t,
			s.PutInstance(t.Context(), &store.Instance{Network: monday.Network, Date: monday.Date, Revision: revision}),
		)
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
	queue(t, s, 1, 2, 4, 3)
	work := make(chan taken, 10)
	take(t, s, work)
	fourth := expect(t, work, 4)
	queue(t, s, 5, 6)
	rig.Receive(t, "word of the newer instance", fourth.superseded)
	fourth.finish <- nil
	expect(t, work, 6)
}

func TestFailedAndStoppedWorkComesBack(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	work := make(chan taken, 10)
	stop := take(t, s, work)
	queue(t, s, 1)
	expect(t, work, 1).finish <- errors.New("a passing fault")
	expect(t, work, 1)
	stop()
	take(t, server.Store(), work)
	expect(t, work, 1)
}

func TestALongSolveIsNotGivenToASecondSolver(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	work := make(chan taken, 10)
	take(t, s, work)
	take(t, server.Store(), work)
	queue(t, s, 1)
	expect(t, work, 1)
	time.Sleep(store.AckWait + 2*time.Second)
	queue(t, s, 2)
	expect(t, work, 2) // and not 1 again
}

func TestADeletedStreamStopsItsConsumerAndFailsReadiness(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	rig.Must(t, s.Ready(t.Context()))
	queue(t, s, 1)
	handled := make(chan struct{}, 10)
	ended := make(chan error, 1)
	go func() {
		ended <- s.ConsumeInstances(t.Context(), 2, func(context.Context, *store.Instance, <-chan struct{}) error {
			handled <- struct{}{}
			return nil
		})
	}()
	rig.Receive(t, "the consumer to start", handled)
	rig.Must(t, openJetStream(t, server).DeleteStream(t.Context(), "LABROUTE_INSTANCES"))
	if err := rig.Receive(
		t,
		"the consumer to end",
		ended,
	); err == nil ||
		!strings.Contains(err.Error(), "lost the stream") {
		t.Errorf("got %v", err)
	}
	if s.Ready(t.Context()) == nil {
		t.Error("ready without a stream")
	}
}

package daylog_test

import (
	"errors"
	"fmt"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/broker"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

func add(t *testing.T, s *store.Store, requests ...day.Request) uint64 {
	t.Helper()
	revision, err := s.Days.UpdateDay(t.Context(), monday, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindRequests, Requests: requests}, nil
	})
	rig.Must(t, err)
	return revision
}

func read(t *testing.T, s *store.Store) (requests []day.Request, err error) {
	err = s.Days.ReadDay(t.Context(), monday, func(d *ledger.Day) error {
		requests = d.Requests()
		return nil
	})
	return requests, err
}

// Each writer names its request after the day's length. A write from a stale
// view would reuse a name.
func TestWritersInSeveralProcessesNeverActOnAStaleDay(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	var group errgroup.Group
	for range 4 {
		s := server.Store()
		for range 15 {
			group.Go(func() error {
				_, err := s.Days.UpdateDay(t.Context(), monday, func(d *ledger.Day) (*ledger.Entry, error) {
					return &ledger.Entry{
						Kind:     ledger.KindRequests,
						Requests: []day.Request{{ID: fmt.Sprint(d.Len())}},
					}, nil
				})
				return err
			})
		}
	}
	rig.Must(t, group.Wait())
	if requests, err := read(t, server.Store()); len(requests) != 60 {
		t.Errorf("%d requests, %v; want 60", len(requests), err)
	}
}

func TestAHoleInTheLogIsAnErrorAndAPurgeIsAnEmptyDay(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	first := add(t, s, day.Request{ID: "a"})
	add(t, s, day.Request{ID: "b"})
	log, err := server.JetStream().Stream(t.Context(), "LABROUTE_LOG")
	rig.Must(t, err)

	rig.Must(t, log.DeleteMsg(t.Context(), first))
	if requests, err := read(t, server.Store()); !errors.Is(err, broker.ErrUnreadable) {
		t.Errorf("read %v, %v from a log with a hole", requests, err)
	}
	rig.Must(t, log.Purge(t.Context()))
	add(t, server.Store(), day.Request{ID: "c"})
	if requests, err := read(t, s); len(requests) != 1 || requests[0].ID != "c" {
		t.Errorf("after a purge the old reader sees %v, %v", requests, err)
	}
}

package parked_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/alerts"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/queue"
	"github.com/labroute/labroute/services/internal/store/submissions"
)

var monday = ledger.Key{Network: "n", Date: "2026-12-21"}

// workQueue sends and consumes messages that differ only in their network.
type workQueue struct {
	send    func(ctx context.Context, s *store.Store, js jetstream.JetStream, key ledger.Key) error
	consume func(ctx context.Context, s *store.Store, handle func(network string) error) error
}

var workQueues = map[string]workQueue{
	"log": {
		send: func(ctx context.Context, s *store.Store, _ jetstream.JetStream, key ledger.Key) error {
			_, err := s.Days.UpdateDay(ctx, key, func(*ledger.Day) (*ledger.Entry, error) {
				return &ledger.Entry{Kind: ledger.KindPlan}, nil
			})
			return err
		},
		consume: func(ctx context.Context, s *store.Store, handle func(string) error) error {
			return s.Days.ConsumeChanges(ctx, func(_ context.Context, c daylog.Change) error {
				return handle(c.Key.Network)
			})
		},
	},
	"requests": {
		send: func(ctx context.Context, _ *store.Store, js jetstream.JetStream, key ledger.Key) error {
			_, err := js.Publish(ctx, "labroute.requests."+key.Network+"."+key.Date, nil)
			return err
		},
		consume: func(ctx context.Context, s *store.Store, handle func(string) error) error {
			judge := func(_ context.Context, m submissions.Submission) (submissions.Verdict, error) {
				return submissions.Verdict{}, handle(m.Key.Network)
			}
			return s.Submissions.ConsumeSubmissions(ctx, judge)
		},
	},
	"instances": {
		send: func(ctx context.Context, s *store.Store, _ jetstream.JetStream, key ledger.Key) error {
			return s.Queue.PutInstance(ctx, &queue.Instance{Network: key.Network, Date: key.Date, Revision: 1})
		},
		consume: func(ctx context.Context, s *store.Store, handle func(string) error) error {
			work := func(_ context.Context, i *queue.Instance, _ <-chan struct{}) error { return handle(i.Network) }
			return s.Queue.ConsumeInstances(ctx, 2, work)
		},
	},
	"plans": {
		send: func(ctx context.Context, s *store.Store, _ jetstream.JetStream, key ledger.Key) error {
			plan := &published.Plan{Network: key.Network, Revision: 1, Plan: day.Plan{Date: key.Date}}
			return s.Plans.PutPlan(ctx, plan)
		},
		consume: func(ctx context.Context, s *store.Store, handle func(string) error) error {
			return s.Plans.ConsumePlans(ctx, func(_ context.Context, key ledger.Key) error {
				return handle(key.Network)
			})
		},
	},
	"alerts": {
		send: func(ctx context.Context, s *store.Store, _ jetstream.JetStream, key ledger.Key) error {
			return s.Alerts.PutAlert(ctx, key, ledger.Alert{ID: key.Network})
		},
		consume: func(ctx context.Context, s *store.Store, handle func(string) error) error {
			return s.Alerts.ConsumeAlerts(ctx, func(_ context.Context, a *alerts.Message, _ []byte) error {
				return handle(a.Network)
			})
		},
	},
}

func (q workQueue) sendFor(t *testing.T, server *rig.NATS, networks ...string) {
	t.Helper()
	for _, network := range networks {
		key := ledger.Key{Network: network, Date: monday.Date}
		rig.Must(t, q.send(t.Context(), server.Store(), server.JetStream(), key))
	}
}

func awaitParked(t *testing.T, s *store.Store, count int) (list []broker.Parked) {
	t.Helper()
	rig.Eventually(t, fmt.Sprint(count, " parked messages"), func() bool {
		got, err := s.Parked.ParkedCount(t.Context())
		return err == nil && got == count
	})
	list, err := s.Parked.ListParked(t.Context(), 0, 100)
	rig.Must(t, err)
	return list
}

func TestEveryQueueParksWhatPanicsAndReplaysIt(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	rig.Together(t, workQueues, func(t *testing.T, name string, q workQueue) {
		server := rig.StartNATS(t)
		s := server.Store()
		handled := make(chan string, 100)
		var mended atomic.Bool
		q.sendFor(t, server, "bad", "good")
		rig.Run(t, func(ctx context.Context) error {
			return q.consume(ctx, s, func(network string) error {
				if network == "bad" && !mended.Load() {
					panic("a bug")
				}
				handled <- network
				return nil
			})
		})
		rig.Receive(t, "the message behind it", handled)
		parked := awaitParked(t, s, 1)[0]
		if parked.Queue() != name || parked.Cause != broker.CausePanicked || parked.Error != "panic: a bug" ||
			!strings.Contains(parked.Subject, ".bad.") {
			t.Errorf("parked %+v", parked)
		}
		mended.Store(true)
		_, err := s.Parked.ReplayParked(t.Context(), parked.ID)
		rig.Must(t, err)
		if network := rig.Receive(t, "the replay", handled); network != "bad" {
			t.Errorf("replayed %s", network)
		}
		if _, err := s.Parked.ReplayParked(t.Context(), parked.ID); !errors.Is(err, broker.ErrNotFound) {
			t.Errorf("a second replay: %v", err)
		}
	})
}

func TestAFullSizeSubmissionIsParkedAgainAndReplayedWhole(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	server := rig.StartNATS(t)
	s := server.Store()
	body := bytes.Repeat([]byte{0xff, 'x'}, 500_000)
	receipts, err := server.Conn().SubscribeSync("labroute.receipts.>")
	rig.Must(t, err)
	var mended atomic.Bool
	judge := func(_ context.Context, m submissions.Submission) (submissions.Verdict, error) {
		if !mended.Load() || !bytes.Equal(m.Body, body) {
			return submissions.Verdict{}, broker.ErrUnreadable
		}
		return submissions.Verdict{Status: 200}, nil
	}
	rig.Run(t, func(ctx context.Context) error { return s.Submissions.ConsumeSubmissions(ctx, judge) })
	_, err = server.JetStream().Publish(t.Context(), "labroute.requests.n."+monday.Date, body, jetstream.WithMsgID("m"))
	rig.Must(t, err)
	for i, want := range []string{"parked it as 1", "parked it as 2", `"status":200`} {
		mended.Store(i == 2)
		if i > 0 {
			_, err = s.Parked.ReplayParked(t.Context(), uint64(i))
			rig.Must(t, err)
		}
		receipt, err := receipts.NextMsg(rig.Patience)
		rig.Must(t, err)
		text := string(receipt.Data)
		if !strings.Contains(text, want) || !strings.Contains(text, `"sequence":1,"message_id":"m"`) {
			t.Fatalf("receipt %s, want %s", text, want)
		}
	}
	awaitParked(t, s, 0)
}

func TestAnOutageParksNothing(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	type outage struct {
		queue string
		err   error
	}
	rig.Together(t, map[string]outage{
		"no connection": {"log", nats.ErrReconnectBufExceeded},
		"no leader":     {"plans", jetstream.ErrNoStreamResponse},
		"no answer":     {"instances", context.DeadlineExceeded},
		"no room":       {"requests", fmt.Errorf("nats: %w", &jetstream.APIError{ErrorCode: 10002})},
		"in part":       {"log", errors.Join(broker.ErrUnreadable, syscall.ENOSPC)},
		"the webhook":   {"alerts", errors.New("it answered 500")},
	}, func(t *testing.T, _ string, c outage) {
		server := rig.StartNATS(t)
		q := workQueues[c.queue]
		s := server.Store()
		tries := make(chan struct{}, 100)
		q.sendFor(t, server, "good")
		rig.Run(t, func(ctx context.Context) error {
			return q.consume(ctx, s, func(string) error {
				tries <- struct{}{}
				return fmt.Errorf("write: %w", c.err)
			})
		})
		for range 6 { // one more than a message that is to blame gets
			rig.Receive(t, "another try", tries)
		}
		awaitParked(t, s, 0)
	})
}

// A store whose connection is closed stands for a process that died.
func TestWhatKillsItsProcessIsParkedAndWhatWasBesideItIsNot(t *testing.T) {
	rig.SkipIfShort(t)
	server := rig.StartNATS(t)
	q := workQueues["plans"] // not parallel: suspects take turns across the process
	q.sendFor(t, server, "bad", "slow")
	observer := server.Store()
	js := server.JetStream()
	var done atomic.Bool
	for deaths := 0; ; deaths++ {
		s := server.Store()
		dead := make(chan struct{})
		die := sync.OnceFunc(func() {
			s.Close()
			close(dead)
		})
		stop := rig.Run(t, func(ctx context.Context) error {
			return q.consume(ctx, s, func(network string) error {
				if network == "bad" {
					time.Sleep(100 * time.Millisecond)
					die()
				}
				select {
				case <-dead:
				case <-time.After(500 * time.Millisecond):
					done.Store(true)
				}
				return nil
			})
		})
		died := false
		rig.Eventually(t, "a death, or the end of both messages", func() bool {
			select {
			case <-dead:
				died = true
			default:
			}
			count, _ := observer.Parked.ParkedCount(t.Context())
			return died || count > 1 || count == 1 && done.Load()
		})
		if !died {
			list := awaitParked(t, observer, 1)
			if deaths != 4 || list[0].Cause != broker.CauseCrashed || !strings.Contains(list[0].Subject, ".bad.") {
				t.Errorf("after %d deaths, parked %+v", deaths, list)
			}
			return
		}
		stop()
		// Spares the wait for a redelivery. The next process sets it back.
		consumer, err := js.Consumer(t.Context(), "LABROUTE_PLANS", "publisher")
		rig.Must(t, err)
		config := consumer.CachedInfo().Config
		config.AckWait = time.Millisecond
		_, err = js.UpdateConsumer(t.Context(), "LABROUTE_PLANS", config)
		rig.Must(t, err)
		time.Sleep(200 * time.Millisecond)
	}
}

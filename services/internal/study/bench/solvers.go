package bench

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/natsserver"
)

// solvers times one solver process, and then two, on the same backlog. Every day
// is solved to its proof: under a time limit two would always be twice as fast.
func (s *session) solvers() error {
	queued := max(2, s.sized(20))
	timed := max(2, s.sampled(20))
	if timed < queued {
		s.note("%d days are queued, and the first %d timed", queued, timed)
	}
	rows := []string{"solvers\tdays\tproven\tseconds"}
	var took [2]time.Duration
	for n := range took {
		var proven int
		var err error
		if took[n], proven, err = s.drain(n+1, queued, timed); err != nil {
			return err
		}
		rows = append(rows, fmt.Sprintf("%d\t%d\t%d\t%.1f", n+1, timed, proven, took[n].Seconds()))
		fmt.Fprintln(s.Progress, rows[len(rows)-1])
	}
	s.table(rows)
	ratio := took[0].Seconds() / took[1].Seconds()
	s.target(ratio >= 1.7, "two one-thread solvers are %.2f times as fast as one (1.7)", ratio)
	return nil
}

// drain starts solvers on a queue of like days, each service a process of its
// own, and returns how long they take over some of those days.
func (s *session) drain(solvers, queued, timed int) (took time.Duration, proven int, err error) {
	broker, err := natsserver.Start(natsserver.Options{
		Folder: filepath.Join(
			s.scratch,
			fmt.Sprint("solvers-", solvers),
		),
		Listen: "127.0.0.1:0",
		Logger: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		return 0, 0, err
	}
	defer broker.Stop()
	broker.Admit(func(token string) *natsserver.Pass {
		if token != s.token {
			return nil
		}
		return &natsserver.Pass{
			Name:      "bench",
			Unlimited: true,
			Watch:     func(ctx context.Context) bool { <-ctx.Done(); return false },
		}
	})
	var running []*server
	defer func() {
		for _, v := range running {
			v.stop()
		}
	}()
	start := func(service string, settings ...string) error {
		v, err := s.start(
			[]string{service},
			append(settings, "LOG_LEVEL=error",
				"NATS_URL="+strings.Replace(broker.URL(), "//", "//"+s.token+"@", 1))...)
		if err == nil {
			v.natsURL = broker.URL()
			running = append(running, v)
		}
		return err
	}
	for _, service := range []string{"ingest", "publisher"} {
		if err := start(service); err != nil {
			return 0, 0, err
		}
	}
	ingest := running[0]
	town := nightTown(provenTown)
	plans, err := ingest.logPlans("")
	if err != nil {
		return 0, 0, err
	}
	defer plans.conn.Close()
	if _, err := s.each(queued, 8, func(ctx context.Context, i int) error {
		if err := ingest.putDay(ctx, networkName(i), town); err != nil {
			return err
		}
		return ingest.askForPlan(ctx, networkName(i), town.Date)
	}); err != nil {
		return 0, 0, err
	}
	s.awaitQuiet(ingest, stall)

	began := time.Now()
	for range solvers {
		if err := start(
			"solver", "GOMAXPROCS=1", "SOLVER_THREADS=1", "SOLVER_CONCURRENCY=1",
			"SOLVER_TIME_LIMIT=1m",
		); err != nil {
			return 0, 0, err
		}
	}
	ended, err := plans.await(s.ctx, timed, true)
	for i := 0; i < queued && err == nil; i++ {
		plan, invalid := plans.checked(networkName(i), town)
		err = invalid
		if plan != nil && plan.Status == day.Optimal {
			proven++
		}
	}
	return ended.Sub(began), min(proven, timed), err
}

// provenTown is the seed of a town that one thread proves in a second or two.
const provenTown = 1

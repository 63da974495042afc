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
	queued := max(2, s.scaled(20))
	timed := max(2, s.scaledDown(20))
	if timed < queued {
		s.note("%d days are queued, and the first %d timed", queued, timed)
	}
	rows := []string{"solvers\tdays\tproven\tseconds"}
	var took [2]time.Duration
	allProven := true
	for n := range took {
		var proven int
		var err error
		if took[n], proven, err = s.timeSolvers(n+1, queued, timed); err != nil {
			return err
		}
		allProven = allProven && proven == timed
		rows = append(rows, fmt.Sprintf("%d\t%d\t%d\t%.1f", n+1, timed, proven, took[n].Seconds()))
		fmt.Fprintln(s.Progress, rows[len(rows)-1])
	}
	s.table(rows)
	ratio := took[0].Seconds() / took[1].Seconds()
	s.target(allProven && ratio >= 1.7, "two one-thread solvers are %.2f times as fast as one (1.7)", ratio)
	if !allProven {
		s.note("some solves ended without a proof, so that ratio may be only that of their time limits")
	}
	return nil
}

// startBroker starts a NATS server that admits the session's token.
func (s *session) startBroker(folder string) (*natsserver.Server, error) {
	broker, err := natsserver.Start(natsserver.Options{
		Folder: filepath.Join(s.scratch, folder),
		Listen: "127.0.0.1:0",
		Logger: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		return nil, err
	}
	neverRevoked := func(ctx context.Context) bool {
		<-ctx.Done()
		return false
	}
	broker.Admit(func(token string) *natsserver.Pass {
		if token != s.token {
			return nil
		}
		return &natsserver.Pass{Name: "bench", Unlimited: true, Watch: neverRevoked}
	})
	return broker, nil
}

// timeSolvers queues copies of one day and then starts the solvers, with each service
// in a process of its own. It returns how long they take over the first of those days.
func (s *session) timeSolvers(solvers, queued, timed int) (took time.Duration, proven int, err error) {
	broker, err := s.startBroker(fmt.Sprint("solvers-", solvers))
	if err != nil {
		return 0, 0, err
	}
	defer broker.Stop()
	natsURL := strings.Replace(broker.URL(), "//", "//"+s.token+"@", 1)
	var running []*server
	defer func() {
		for _, v := range running {
			v.stop()
		}
	}()
	start := func(service string, settings ...string) error {
		v, err := s.start([]string{service}, append(settings, "LOG_LEVEL=error", "NATS_URL="+natsURL)...)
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
	plans, err := ingest.logPlans()
	if err != nil {
		return 0, 0, err
	}
	defer plans.conn.Close()
	queueDay := func(ctx context.Context, i int) error { return ingest.planDay(ctx, networkName(i), town) }
	if _, err := s.inParallel(queued, 8, queueDay); err != nil {
		return 0, 0, err
	}
	s.awaitQuiet(ingest, stallTimeout)

	began := time.Now()
	for range solvers {
		err := start("solver", "GOMAXPROCS=1", "SOLVER_THREADS=1", "SOLVER_CONCURRENCY=1", "SOLVER_TIME_LIMIT=1m")
		if err != nil {
			return 0, 0, err
		}
	}
	ended, err := plans.awaitFinal(s.ctx, timed)
	if err != nil {
		return 0, 0, err
	}
	for i := range queued {
		plan, err := plans.checked(networkName(i), town)
		if err != nil {
			return 0, 0, err
		}
		if plan != nil && plan.Status == day.Optimal {
			proven++
		}
	}
	return ended.Sub(began), min(proven, timed), nil
}

// provenTown is the seed of a town that one thread proves in a second or two.
const provenTown = 1

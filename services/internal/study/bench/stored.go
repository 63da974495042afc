package bench

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/study/simulate"
)

// storedNetworks share the days that are stored.
const storedNetworks = 10

// stored restarts a server on some planned days, and on ten times as many.
func (s *session) stored() error {
	rows := []string{"days stored\tMB on disk\trestart, ms\tMB in memory"}
	var restart, memory [2]float64
	had := 0
	for stage, days := range []int{s.sized(30), 10 * s.sized(30)} {
		if err := s.storeDays(had, days); err != nil {
			return err
		}
		had = days
		var restarts, memories sample
		for range max(1, s.sampled(5)) {
			began := time.Now()
			v, err := s.startAll("stored")
			if err != nil {
				return err
			}
			network, date := storedDay(days - 1)
			err = errors.Join(
				v.call(s.ctx, http.MethodGet, dayPath(network, date)+"/status", nil, nil),
				v.call(s.ctx, http.MethodGet, dayPath(network, date)+"/drivers/van-1/tour", nil, nil))
			restarts = append(restarts, milliseconds(time.Since(began)))
			s.awaitQuiet(v, stall)
			memories = append(memories, v.resident())
			v.stop()
			if err != nil {
				return err
			}
		}
		restart[stage], memory[stage] = restarts.median(), memories.median()
		rows = append(
			rows,
			fmt.Sprintf(
				"%d\t%.1f\t%.0f\t%.0f",
				days,
				megabytesIn(filepath.Join(s.scratch, "stored")),
				restart[stage],
				memory[stage],
			),
		)
		fmt.Fprintln(s.Progress, rows[len(rows)-1])
	}
	s.table(rows)
	s.target(restart[1] <= 1.5*restart[0], "with ten times the days, a restart takes %.2f times as long (1.5)",
		restart[1]/restart[0])
	s.target(memory[1] <= 1.5*memory[0], "and the server then has %.2f times the memory (1.5)", memory[1]/memory[0])
	return nil
}

func storedDay(i int) (network, date string) {
	return networkName(i % storedNetworks), ahead(i / storedNetworks)
}

// storeDays adds planned days of 100 requests, with their tours.
func (s *session) storeDays(from, to int) error {
	v, err := s.startAll("stored", "SOLVER_ENGINE=search", "SOLVER_TIME_LIMIT=10ms", "SOLVER_THREADS=1")
	if err != nil {
		return err
	}
	defer v.stop()
	plans, err := v.logPlans("")
	if err != nil {
		return err
	}
	defer plans.conn.Close()
	if _, err := s.each(to-from, 8, func(ctx context.Context, i int) error {
		network, date := storedDay(from + i)
		return errors.Join(
			v.putDay(ctx, network, simulate.Scattered(date, 100, 7, 0)),
			v.askForPlan(ctx, network, date),
		)
	}); err != nil {
		return err
	}
	if _, err = plans.await(s.ctx, to-from, true); err != nil {
		return err
	}
	s.awaitQuiet(v, stall)
	return s.age(plans.conn)
}

// age makes the days old to NATS, which at a start reads all that was written
// within its two minutes' window for duplicates. Here that would be months of days.
func (s *session) age(conn *nats.Conn) error {
	const window = 100 * time.Millisecond
	js, err := jetstream.New(conn)
	if err != nil {
		return err
	}
	streams := js.ListStreams(s.ctx)
	for info := range streams.Info() {
		info.Config.Duplicates = window
		if err == nil {
			_, err = js.UpdateStream(s.ctx, info.Config)
		}
	}
	s.rest(window)
	return errors.Join(err, streams.Err())
}

// megabytesIn passes over what it cannot read.
func megabytesIn(folder string) (total float64) {
	_ = filepath.WalkDir(folder, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			if info, err := entry.Info(); err == nil {
				total += float64(info.Size()) / 1e6
			}
		}
		return nil
	})
	return total
}

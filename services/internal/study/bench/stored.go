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
	for stage, days := range []int{s.scaled(30), 10 * s.scaled(30)} {
		if err := s.storeDays(had, days); err != nil {
			return err
		}
		had = days
		var restarts, memories sample
		for range max(1, s.scaledDown(5)) {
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
			s.awaitQuiet(v, stallTimeout)
			memories = append(memories, v.residentMB())
			v.stop()
			if err != nil {
				return err
			}
		}
		restart[stage] = restarts.median()
		memory[stage] = memories.median()
		onDisk := megabytesIn(filepath.Join(s.scratch, "stored"))
		rows = append(rows, fmt.Sprintf("%d\t%.1f\t%.0f\t%.0f", days, onDisk, restart[stage], memory[stage]))
		fmt.Fprintln(s.Progress, rows[len(rows)-1])
	}
	s.table(rows)
	s.target(restart[1] <= 1.5*restart[0],
		"with ten times the days, a restart takes %.2f times as long (1.5)", restart[1]/restart[0])
	s.target(withinMemory(memory[1], 1.5*memory[0]),
		"and the server then has %.2f times the memory (1.5)", memory[1]/memory[0])
	return nil
}

func storedDay(i int) (network, date string) {
	return networkName(i % storedNetworks), futureDate(i / storedNetworks)
}

// storeDays adds planned days of 100 requests, with their tours.
func (s *session) storeDays(from, to int) error {
	v, err := s.startAll("stored", "SOLVER_ENGINE=search", "SOLVER_TIME_LIMIT=10ms", "SOLVER_THREADS=1")
	if err != nil {
		return err
	}
	defer v.stop()
	plans, err := v.logPlans()
	if err != nil {
		return err
	}
	defer plans.conn.Close()
	planDay := func(ctx context.Context, i int) error {
		network, date := storedDay(from + i)
		return v.planDay(ctx, network, simulate.Scattered(date, 100, 7, 0))
	}
	if _, err := s.inParallel(to-from, 8, planDay); err != nil {
		return err
	}
	if _, err = plans.awaitFinal(s.ctx, to-from); err != nil {
		return err
	}
	s.awaitQuiet(v, stallTimeout)
	return s.shortenDuplicateWindow(plans.conn)
}

// shortenDuplicateWindow makes the stored days look old to NATS. At a start, NATS reads
// all that was written within its window for duplicates, which is two minutes. Here
// that would be months of days.
func (s *session) shortenDuplicateWindow(conn *nats.Conn) error {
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
	s.sleep(window)
	return errors.Join(err, streams.Err())
}

// megabytesIn adds up the files in a folder. It passes over what it cannot read.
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

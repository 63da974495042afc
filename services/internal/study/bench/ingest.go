package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

// ingest measures acknowledged writes, and a bare publish on the same server,
// which syncs each to the same disk.
func (s *session) ingest() error {
	const senders, perDay = 16, 1000
	v, err := s.startAll("ingest")
	if err != nil {
		return err
	}
	defer v.stop()
	town := simulate.Scattered(ahead(0), 100, 7, 0)
	networks := max(senders, s.sized(200))
	if _, err := s.each(
		networks,
		senders,
		func(ctx context.Context, i int) error { return v.putNetwork(ctx, networkName(i), town) },
	); err != nil {
		return err
	}
	batch := func(number, size int) []day.Request {
		requests := make([]day.Request, size)
		for j := range requests {
			requests[j] = town.Requests[(number+j)%len(town.Requests)]
			requests[j].ID = fmt.Sprint("r", number, "-", j)
		}
		return requests
	}
	publish, closeBare, err := v.bareStream(s.ctx)
	if err != nil {
		return err
	}
	defer closeBare()

	single := s.sized(1000)
	runs := []struct {
		name                       string
		calls, size, senders, days int
		rate                       float64
	}{
		{
			name:    "batches, a day for each network",
			calls:   s.sized(200) * perDay / 100,
			size:    100,
			senders: senders,
			days:    networks,
		},
		{name: "batches, all for one day", calls: min(1000, s.sized(100)), size: 100, senders: 1, days: 1},
		{name: "single requests, all for one day", calls: single, size: 1, senders: 1, days: 1},
		{name: "bare JetStream publish", calls: single, size: 1, senders: 1},
		{name: "single requests", calls: 2 * single, size: 1, senders: senders, days: networks},
		{name: "bare JetStream publish", calls: 2 * single, size: 1, senders: senders},
	}
	rows := []string{"sent as\tsenders\trequests\ta second\tserver's CPU, µs each"}
	for n := range runs {
		r, busy := &runs[n], v.busy()
		took, err := s.each(r.calls, r.senders, func(ctx context.Context, i int) error {
			if r.days == 0 {
				return publish(ctx, api.Batch{Requests: batch(i, 1)})
			}
			receipt, err := v.submit(ctx, networkName(i%r.days), ahead(n), batch(i, r.size)...)
			if err == nil && receipt.Added != r.size {
				err = fmt.Errorf("%d requests were added of %d", receipt.Added, r.size)
			}
			return err
		})
		if err != nil {
			return err
		}
		count := float64(r.calls * r.size)
		r.rate = count / took.Seconds()
		rows = append(
			rows,
			fmt.Sprintf(
				"%s\t%d\t%.0f\t%.0f\t%.0f",
				r.name,
				r.senders,
				count,
				r.rate,
				(v.busy()-busy).Seconds()*1e6/count,
			),
		)
		fmt.Fprintln(s.Progress, rows[len(rows)-1])
		s.awaitQuiet(v, stall)
	}
	peak := v.peak()
	closeBare()
	v.stop()
	fold, err := s.readAfterRestart("ingest", dayPath(networkName(0), ahead(2)), single)
	if err != nil {
		return err
	}
	s.table(rows)
	s.target(min(runs[0].rate, runs[1].rate) >= 5000,
		"batches are acknowledged at %.0f requests a second, and for one day at %.0f (5,000)", runs[0].rate,
		runs[1].rate)
	s.note("single requests run at %.2f of a bare publish from one sender, and %.2f from %d",
		runs[2].rate/runs[3].rate, runs[4].rate/runs[5].rate, senders)
	s.note("the server peaks at %.0f MB; after a restart it first reads a day of %d entries in %.0f ms",
		peak, single, milliseconds(fold))
	return nil
}

// bareStream makes a stream that nothing consumes.
func (v *server) bareStream(
	ctx context.Context,
) (publish func(context.Context, any) error, closeConn func(), err error) {
	conn, err := v.dial()
	if err != nil {
		return nil, nil, err
	}
	js, err := jetstream.New(conn)
	if err == nil {
		_, err = js.CreateStream(ctx, jetstream.StreamConfig{Name: "BARE", Subjects: []string{"bare"}})
	}
	if err != nil {
		conn.Close()
		return nil, nil, err
	}
	return func(ctx context.Context, value any) error {
		data, err := json.Marshal(value)
		if err == nil {
			_, err = js.Publish(ctx, "bare", data)
		}
		return err
	}, conn.Close, nil
}

// awaitQuiet lets a server finish what earlier calls left it to do.
func (s *session) awaitQuiet(v *server, patience time.Duration) {
	const look = 200 * time.Millisecond
	for began := time.Now(); time.Since(began) < patience && s.ctx.Err() == nil; {
		before := v.busy()
		s.rest(look)
		if v.busy()-before < look/5 {
			return
		}
	}
}

// readAfterRestart times the first read of a day, which must hold so many requests.
func (s *session) readAfterRestart(folder, path string, requests int) (time.Duration, error) {
	v, err := s.startAll(folder)
	if err != nil {
		return 0, err
	}
	defer v.stop()
	began := time.Now()
	var page api.Page
	err = v.call(s.ctx, http.MethodGet, fmt.Sprint(path, "/requests?cursor=", requests-1), nil, &page)
	if err == nil && len(page.Requests) != 1 {
		err = fmt.Errorf("after a restart %s does not hold %d requests", path, requests)
	}
	return time.Since(began), err
}

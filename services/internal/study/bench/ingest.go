package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

// ingestRun is one way of sending requests.
type ingestRun struct {
	name string
	// Each of the calls has size requests. So many senders make them at once.
	calls, size, senders int
	// The calls go to the days of so many networks in turn.
	networks int
	// bare publishes straight to JetStream, and so passes labroute by.
	bare bool
	// rate is the result, in requests a second.
	rate float64
}

// ingest measures acknowledged writes. For comparison it measures bare publishes on
// the same server, which syncs each to the same disk.
func (s *session) ingest() error {
	const senders, perDay, batchSize = 16, 1000, 100
	v, err := s.startAll("ingest")
	if err != nil {
		return err
	}
	defer v.stop()
	town := simulate.Scattered(futureDate(0), 100, 7, 0)
	networks := max(senders, s.scaled(200))
	putNetwork := func(ctx context.Context, i int) error { return v.putNetwork(ctx, networkName(i), town) }
	if _, err := s.inParallel(networks, senders, putNetwork); err != nil {
		return err
	}
	publish, closeBare, err := v.bareStream(s.ctx)
	if err != nil {
		return err
	}
	defer closeBare()

	singles := s.scaled(1000)
	batches := &ingestRun{
		name:  "batches, a day for each network",
		calls: s.scaled(200) * perDay / batchSize, size: batchSize, senders: senders, networks: networks,
	}
	batchesOneDay := &ingestRun{
		name:  "batches, all for one day",
		calls: min(1000, s.scaled(100)), size: batchSize, senders: 1, networks: 1,
	}
	oneSender := &ingestRun{name: "single requests, all for one day", calls: singles, size: 1, senders: 1, networks: 1}
	oneBare := &ingestRun{name: "bare JetStream publish", calls: singles, size: 1, senders: 1, bare: true}
	manySenders := &ingestRun{
		name:  "single requests",
		calls: 2 * singles, size: 1, senders: senders, networks: networks,
	}
	manyBare := &ingestRun{name: "bare JetStream publish", calls: 2 * singles, size: 1, senders: senders, bare: true}
	runs := []*ingestRun{batches, batchesOneDay, oneSender, oneBare, manySenders, manyBare}

	rows := []string{"sent as\tsenders\trequests\ta second\tserver's CPU, µs each"}
	for n, r := range runs {
		date := futureDate(n) // each run has a date of its own
		cpuBefore := v.cpuTime()
		took, err := s.inParallel(r.calls, r.senders, func(ctx context.Context, i int) error {
			batch := numberedBatch(town, i, r.size)
			if r.bare {
				return publish(ctx, api.Batch{Requests: batch})
			}
			receipt, err := v.submit(ctx, networkName(i%r.networks), date, batch...)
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
		microsecondsEach := (v.cpuTime() - cpuBefore).Seconds() * 1e6 / count
		row := fmt.Sprintf("%s\t%d\t%.0f\t%.0f\t%.0f", r.name, r.senders, count, r.rate, microsecondsEach)
		rows = append(rows, row)
		fmt.Fprintln(s.Progress, row)
		s.awaitQuiet(v, stallTimeout)
	}
	peak := v.peakMB()
	closeBare()
	v.stop()
	longDay := dayPath(networkName(0), futureDate(slices.Index(runs, oneSender)))
	firstRead, err := s.readAfterRestart("ingest", longDay, singles)
	if err != nil {
		return err
	}
	s.table(rows)
	s.target(min(batches.rate, batchesOneDay.rate) >= 5000,
		"batches are acknowledged at %.0f requests a second, and for one day at %.0f (5,000)",
		batches.rate, batchesOneDay.rate)
	s.note("single requests run at %.2f of a bare publish from one sender, and %.2f from %d",
		oneSender.rate/oneBare.rate, manySenders.rate/manyBare.rate, senders)
	s.note("the server peaks at %.0f MB; after a restart it first reads a day of %d entries in %.0f ms",
		peak, singles, milliseconds(firstRead))
	return nil
}

// numberedBatch copies some of a day's requests, under ids that no batch of another number has.
func numberedBatch(d *day.Day, number, size int) []day.Request {
	requests := make([]day.Request, size)
	for j := range requests {
		requests[j] = d.Requests[(number+j)%len(d.Requests)]
		requests[j].ID = fmt.Sprint("r", number, "-", j)
	}
	return requests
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
func (s *session) awaitQuiet(v *server, timeout time.Duration) {
	const interval = 200 * time.Millisecond
	for began := time.Now(); time.Since(began) < timeout && s.ctx.Err() == nil; {
		before := v.cpuTime()
		s.sleep(interval)
		if v.cpuTime()-before < interval/5 {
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

package bench

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/study/simulate"
)

const (
	fleetSize = 20
	// Each change gives a request to perChange drivers of one network.
	perChange   = 5
	changeEvery = 100 * time.Millisecond
)

// fleets is many networks whose every driver has a token and an open stream.
type fleets struct {
	server *server
	town   *day.Day
	// phones holds those of the first network's drivers, then the second's, and so on.
	phones  []*phone
	changes int
}

// streams times updates from the call that causes them to the driver's stream.
func (s *session) streams() error {
	const stalled = 50
	wanted := s.scaled(5000 / fleetSize)
	// The limits must also leave room for the stalled streams, and for the suite's own calls.
	room := min(api.MostConnections(), 20_000)/fleetSize - stalled/fleetSize - 2
	networks := min(wanted, room)
	if networks < 1 {
		return errors.New("the limit on open files is too low for one network's streams")
	}
	if networks < wanted {
		s.note("%d streams, not %d, are all that the limits on one process's streams and open files allow",
			networks*fleetSize, wanted*fleetSize)
	}
	// The solver is given little to do, since delivery is what is measured.
	v, err := s.startAll("streams", "SOLVER_ENGINE=search", "SOLVER_TIME_LIMIT=10ms", "SOLVER_THREADS=1")
	if err != nil {
		return err
	}
	defer v.stop()
	town := simulate.Scattered(futureDate(0), 3*fleetSize, fleetSize, 0)
	f := &fleets{server: v, town: town, phones: make([]*phone, networks*fleetSize)}
	defer func() {
		for _, p := range f.phones {
			if p != nil {
				p.close()
			}
		}
	}()
	before, err := s.connectFleets(f)
	if err != nil {
		return err
	}
	idle := time.Duration(s.scaledDown(200)) * changeEvery / 2 // one heartbeat
	cpuBefore := v.cpuTime()
	s.sleep(idle)
	idleShare := 100 * (v.cpuTime() - cpuBefore).Seconds() / idle.Seconds()
	open := v.residentMB()

	cpuBefore = v.cpuTime()
	usual, err := s.timeUpdates(f, s.scaledDown(200))
	if err != nil {
		return err
	}
	peak := v.peakMB()
	s.target(withinMemory(peak, 500*max(1, float64(len(f.phones))/5000)),
		"with %d streams open the server peaks at %.0f MB (500 MB for 5,000)", len(f.phones), peak)
	s.note("it has %.0f MB before they open and %.0f MB after; idle, they take %.0f %% of a core",
		before, open, idleShare)
	s.target(usual.p99() <= 250,
		"99 %% of %d updates arrive within %.0f ms of their call, and half within %.0f ms (250 ms)", len(usual),
		usual.p99(), usual.median())
	cpuEach := milliseconds(v.cpuTime()-cpuBefore) / float64(len(usual))
	s.note("each takes %.1f ms of the server's CPU, planning included", cpuEach)
	hangUp, err := s.openStalledStreams(f, s.scaledDown(stalled))
	if err != nil {
		return err
	}
	defer hangUp()
	beside, err := s.timeUpdates(f, s.scaledDown(200))
	if err != nil {
		return err
	}
	s.target(beside.p99() <= 250,
		"beside %d phones that read nothing, within %.0f ms and %.0f ms: the median is %.2f times as long",
		s.scaledDown(stalled), beside.p99(), beside.median(), beside.median()/usual.median())
	return nil
}

func (f *fleets) driverPath(i int) string {
	return dayPath(networkName(i/fleetSize), f.town.Date) + "/drivers/" + f.town.Drivers[i%fleetSize].ID
}

// connectFleets plans the days and opens the streams. It returns the server's
// memory between the two.
func (s *session) connectFleets(f *fleets) (before float64, err error) {
	v := f.server
	networks := len(f.phones) / fleetSize
	tokens := make([]api.IssuedToken, len(f.phones))
	plans, err := v.logPlans()
	if err != nil {
		return 0, err
	}
	defer plans.conn.Close()
	setUpNetwork := func(ctx context.Context, n int) error {
		if err := v.planDay(ctx, networkName(n), f.town); err != nil {
			return err
		}
		for k, driver := range f.town.Drivers {
			path := networkPath(networkName(n)) + "/drivers/" + driver.ID + "/token"
			if err := v.call(ctx, http.MethodPost, path, nil, &tokens[n*fleetSize+k]); err != nil {
				return err
			}
		}
		return nil
	}
	if _, err := s.inParallel(networks, 8, setUpNetwork); err != nil {
		return 0, err
	}
	if _, err := plans.awaitFinal(s.ctx, networks); err != nil {
		return 0, err
	}
	s.awaitQuiet(v, stallTimeout)
	before = v.residentMB()
	took, err := s.inParallel(len(f.phones), 32, func(ctx context.Context, i int) (err error) {
		f.phones[i], err = v.follow(ctx, f.driverPath(i), tokens[i].Secret)
		return err
	})
	s.note("%d streams open, each with its first tour, in %.1f s", len(f.phones), took.Seconds())
	return before, err
}

// timeUpdates makes changes at a steady pace, whether or not the server keeps up, and
// returns each tour's delay.
func (s *session) timeUpdates(f *fleets, changes int) (delays sample, err error) {
	var mu sync.Mutex
	group, ctx := errgroup.WithContext(s.ctx)
	began := time.Now()
	networks := len(f.phones) / fleetSize
	for i := range changes {
		due := began.Add(time.Duration(i) * changeEvery)
		s.sleep(time.Until(due))
		f.changes++
		n := f.changes * 7 % networks
		var batch []day.Request
		for j := range perChange {
			k := (f.changes*perChange + j) % fleetSize
			q := day.Request{
				ID:     fmt.Sprint("late-", f.changes, "-", j),
				Site:   f.town.Sites[1+j].ID,
				Ready:  day.Minutes(12 * 60),
				Driver: f.town.Drivers[k].ID,
			}
			arrived := f.phones[n*fleetSize+k].expect(q.ID)
			batch = append(batch, q)
			group.Go(func() error {
				ms, err := delay(ctx, due, arrived)
				mu.Lock()
				defer mu.Unlock()
				delays = append(delays, ms)
				return err
			})
		}
		group.Go(func() error {
			_, err := f.server.submit(ctx, networkName(n), f.town.Date, batch...)
			return err
		})
	}
	err = group.Wait()
	return delays, err
}

// openStalledStreams opens streams that are never read, and sends them more than the
// system will buffer, so that the server's writes to them block.
func (s *session) openStalledStreams(f *fleets, phones int) (hangUp func(), err error) {
	// 12 tours of over 400 kB each. Linux buffers at most 4 MB for a socket.
	const network, sites, versions = "stalled", 200, 12
	d := simulate.Scattered(f.town.Date, 3*sites, 1, 0)
	d.Drivers[0].Available = [2]day.Time{}
	d.Labs[0].Closes = day.Time{}
	d.Requests = nil
	for i := range d.Sites {
		d.Sites[i].Notes = strings.Repeat("n", 1000)
		d.Sites[i].Address = strings.Repeat("a", 1000)
		d.Requests = append(d.Requests, day.Request{ID: fmt.Sprint("r", i), Site: d.Sites[i].ID, Ready: day.Minutes(0)})
	}
	v := f.server
	path := dayPath(network, d.Date) + "/drivers/" + d.Drivers[0].ID
	if err := v.planDay(s.ctx, network, d); err != nil {
		return nil, err
	}
	reader, err := v.follow(s.ctx, path, v.token)
	if err != nil {
		return nil, err
	}
	all := []*phone{reader}
	hangUp = func() {
		for _, p := range all {
			p.close()
		}
	}
	for len(all) <= phones && err == nil {
		var p *phone
		if p, err = v.connect(s.ctx, path, v.token, true); err == nil {
			all = append(all, p)
		}
	}
	for i := 0; i < versions && err == nil; i++ {
		q := day.Request{ID: fmt.Sprint("more-", i), Site: d.Sites[1].ID, Ready: day.Minutes(0)}
		arrived := reader.expect(q.ID)
		if _, err = v.submit(s.ctx, network, d.Date, q); err == nil {
			_, err = delay(s.ctx, time.Now(), arrived)
		}
	}
	if err != nil {
		hangUp()
	}
	s.awaitQuiet(v, 4*time.Second) // the server hangs up on them after 30 s
	return hangUp, err
}

//go:build linux

package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const chaosClinics = 30

// chaosNetworks holds each network's number of drivers. The steady flow is on
// the first, and the rest are for the days that faults need.
var chaosNetworks = map[string]int{"flow": 3, "big": 4, "solo": 1, "warm": 1}

// chaosFlow is the lab systems and drivers, with their record of what was
// acknowledged.
type chaosFlow struct {
	outsideConn *nats.Conn
	outsideJS   jetstream.JetStream
	tokens      map[[2]string]string
	// turn spreads calls over the copies. refusals counts the 503s.
	turn, refusals atomic.Uint64
	ending         atomic.Bool
	// open counts the flow itself, and the days that are not yet audited.
	open sync.WaitGroup

	daysMu sync.Mutex
	days   []*chaosDay
	dates  map[string]int
	// lastWarm is the newest day of the network "warm".
	lastWarm *chaosDay
}

// chaosDay is one day, and all that was acknowledged about it.
type chaosDay struct {
	*chaos
	key     ledger.Key
	path    string
	drivers []*chaosDriver
	unwatch context.CancelFunc

	mu sync.Mutex
	// wanted is false for a request whose cancellation was acknowledged.
	wanted map[string]bool
	// queued holds the requests that NATS acknowledged, which ingest may not have yet.
	queued map[string]bool
	events []ledger.Event

	planMu sync.Mutex
	plan   published.Plan
}

// call makes one call to the next copy of a service. It returns an error that a
// fault can explain. Any other bad answer fails the run.
func (c *chaos) call(service, method, path string, body, into any) error {
	ctx, cancel := context.WithTimeout(c.ctx, 20*time.Second)
	defer cancel()
	response, err := http.DefaultClient.Do(c.request(ctx, service, adminToken, method, path, body))
	if err != nil {
		return err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	switch status := response.StatusCode; {
	case err != nil:
		return err
	case status == http.StatusServiceUnavailable:
		c.refusals.Add(1)
		return fmt.Errorf("%s %s: %s", method, path, data)
	case status == http.StatusNotFound && method == http.MethodGet:
		return fmt.Errorf("%s is %w", path, broker.ErrNotFound)
	case status/100 != 2:
		c.fail("%s %s was refused: %s", method, path, data)
	case into != nil:
		c.must(json.Unmarshal(data, into))
	}
	return nil
}

func (c *chaos) request(ctx context.Context, service, token, method, path string, body any) *http.Request {
	var data []byte
	if body != nil {
		var err error
		data, err = json.Marshal(body)
		c.must(err)
	}
	target := c.services[service][c.turn.Add(1)%2]
	url := "http://" + target.front.address() + path
	request, err := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(data))
	c.must(err)
	request.Header.Set("Authorization", "Bearer "+token)
	return request
}

// send repeats a call to ingest until it is acknowledged, and returns the number of tries.
func (c *chaos) send(method, path string, body, into any) (tries int) {
	c.until(method+" "+path, func() error {
		tries++
		return c.call("ingest", method, path, body, into)
	})
	return tries
}

// startFlow sends one short day after another. The days are short because a later
// change to a day would mend a plan or a tour that a fault had lost, and so hide it.
func (c *chaos) startFlow() {
	c.outsideConn, c.outsideJS = c.connect(c.outside)
	c.tokens = map[[2]string]string{}
	c.dates = map[string]int{}
	for name, drivers := range chaosNetworks {
		network := rig.Network(chaosClinics, drivers)
		c.send("PUT", "/v1/networks/"+name, network, nil)
		for _, driver := range network.Drivers {
			var issued struct{ Token string }
			c.send("POST", "/v1/networks/"+name+"/drivers/"+driver.ID+"/token", nil, &issued)
			c.tokens[[2]string{name, driver.ID}] = issued.Token
		}
	}
	c.open.Add(1)
	c.spawn(func() {
		defer c.open.Done()
		unsettled := make(chan struct{}, 6) // a slow machine slows the flow, and grows no backlog
		for n := uint64(1); !c.ending.Load(); n++ {
			select {
			case unsettled <- struct{}{}:
			case <-c.ctx.Done():
				return
			}
			d := c.newDay("flow")
			d.live(rand.New(rand.NewPCG(c.seed, n)))
			d.close(func() { <-unsettled })
		}
	})
}

// finishFlow waits for every day's audit, and then does each again, as later
// faults must not have undone it.
func (c *chaos) finishFlow() {
	c.ending.Store(true)
	c.open.Wait()
	requests, events := 0, 0
	for _, d := range c.days {
		c.pause(0)
		d.audit()
		requests += len(d.wanted)
		events += len(d.events)
	}
	c.t.Logf("audited %d days, with %d requests and %d events; %d calls were answered 503",
		len(c.days), requests, events, c.refusals.Load())
}

func (c *chaos) nextKey(network string) ledger.Key {
	c.daysMu.Lock()
	defer c.daysMu.Unlock()
	c.dates[network]++
	return ledger.Key{
		Network: network,
		Date:    time.Date(2999, 1, c.dates[network], 0, 0, 0, 0, time.UTC).Format(time.DateOnly),
	}
}

// newDay returns a network's next day, with its drivers subscribed. The caller
// must close it.
func (c *chaos) newDay(network string) *chaosDay { return c.dayAt(c.nextKey(network)) }

func (c *chaos) dayAt(key ledger.Key) *chaosDay {
	d := &chaosDay{
		chaos:  c,
		key:    key,
		path:   "/v1/networks/" + key.Network + "/days/" + key.Date,
		wanted: map[string]bool{},
		queued: map[string]bool{},
	}
	var watching context.Context
	watching, d.unwatch = context.WithCancel(c.ctx)
	for i := range chaosNetworks[key.Network] {
		d.drivers = append(d.drivers, d.subscribe(watching, fmt.Sprint("d", i)))
	}
	c.daysMu.Lock()
	defer c.daysMu.Unlock()
	c.days = append(c.days, d)
	return d
}

// close audits the day in the background, as nothing more is sent to it.
func (d *chaosDay) close(then ...func()) {
	d.open.Add(1)
	d.spawn(func() {
		defer d.open.Done()
		defer d.unwatch()
		d.audit()
		for _, f := range then {
			f()
		}
	})
}

func (d *chaosDay) subject(stream string) string {
	return "labroute." + stream + "." + d.key.Network + "." + d.key.Date
}

// live has two lab systems on HTTP, one on NATS and the drivers write to the day at once.
func (d *chaosDay) live(random *rand.Rand) {
	const pace = 300 * time.Millisecond
	batch := func(prefix string, n int) []day.Request {
		requests := rig.Requests(prefix, n, chaosClinics)
		for i := range requests {
			requests[i].Site = fmt.Sprint("s", random.IntN(chaosClinics))
		}
		return requests
	}
	lane := func(requests []day.Request, send func(day.Request)) func() {
		return func() {
			for _, request := range requests {
				send(request)
				d.pause(pace)
				_ = d.readPlan() // for the order of its versions
			}
		}
	}
	first := batch("first", 2)
	driver := fmt.Sprint("d", random.IntN(len(d.drivers)))
	d.add(first...)
	d.askForPlan()
	minute := 600
	d.inParallel(
		lane(batch("kept", 3), func(r day.Request) { d.add(r) }),
		lane(batch("queued", 3), func(r day.Request) { d.queue(r) }),
		lane(batch("dropped", 2), func(r day.Request) {
			// A try that timed out could still arrive, and rightly bring the request back.
			if d.add(r) == 1 {
				d.cancel(r.ID)
			}
		}),
		lane(first, func(r day.Request) {
			for _, kind := range []ledger.EventType{ledger.PickedUp, ledger.Delivered} {
				minute += 30
				d.sendEvent(driver, kind, r.ID, minute)
			}
		}))
}

func (d *chaosDay) note(edit func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	edit()
}

func (d *chaosDay) add(requests ...day.Request) (tries int) {
	tries = d.send("POST", d.path+"/requests", api.Batch{Requests: requests}, nil)
	d.note(func() {
		for _, r := range requests {
			d.wanted[r.ID] = true
		}
	})
	return tries
}

func (d *chaosDay) queue(r day.Request) {
	body, err := json.Marshal(api.Batch{Requests: []day.Request{r}})
	d.must(err)
	d.until("NATS to take a request", func() error {
		_, err := d.outsideJS.Publish(d.ctx, d.subject("requests"), body, jetstream.WithMsgID(d.path+r.ID))
		return err
	})
	d.note(func() {
		d.wanted[r.ID] = true
		d.queued[r.ID] = true
	})
}

func (d *chaosDay) cancel(id string) {
	d.send("DELETE", d.path+"/requests/"+id, nil, nil)
	d.note(func() { d.wanted[id] = false })
}

func (d *chaosDay) askForPlan() { d.send("POST", d.path+"/plan", nil, nil) }

func (d *chaosDay) sendEvent(driver string, kind ledger.EventType, request string, minute int) {
	var event ledger.Event
	body := map[string]any{
		"id":       fmt.Sprint(kind, "-", request),
		"type":     kind,
		"requests": []string{request},
		"at":       minute,
	}
	d.send("POST", d.path+"/drivers/"+driver+"/events", body, &event)
	d.note(func() { d.events = append(d.events, event) })
}

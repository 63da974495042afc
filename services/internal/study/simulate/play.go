package simulate

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/client"
)

// planTimeout is how long a step waits for its plan.
const planTimeout = time.Minute

// Options says how a scenario is played against a server.
type Options struct {
	// Server has the admin token, and a network that is the simulation's to write.
	Server *client.Client
	// Plans, if set, brings every plan that is published for the day. Without
	// it only those that drivers act on are checked.
	Plans <-chan *published.Plan
	// Speed is the simulated time that passes in a unit of real time. 0 waits
	// for nothing but plans.
	Speed float64
	// Settle is how long a late request's plan may be refined before the day
	// goes on.
	Settle time.Duration
	// OnPlanned, if set, is called once the night's plan is final, and Say with
	// a line for each trouble.
	OnPlanned func() error
	Say       func(line string)
}

// Result is what a simulated day showed.
type Result struct {
	Outcome
	// Unassigned counts the requests that ended so, each with its reason.
	Unassigned int `json:"unassigned"`
	// Plans and Tours count the versions that were checked.
	Plans int `json:"plans_checked"`
	Tours int `json:"tours_checked"`
	// Faults names all that was wrong. Disturbed says that somebody else changed
	// the day, after which nothing could be checked.
	Faults    []string `json:"faults"`
	Disturbed bool     `json:"disturbed,omitempty"`
	// These have an entry for each late request that a tour took: the time from
	// its acknowledgement to that tour's arrival on the driver's stream, and how
	// many other stops changed driver by the time the day went on.
	LatencyMS []float64 `json:"latency_ms"`
	Moved     []int     `json:"stops_moved"`
	// Night is the plan that the day began with.
	Night *day.Plan `json:"-"`
}

// Play stores a scenario's network and night's requests on a server, and plays
// the day. An error means that the day could not be played to its end.
func Play(ctx context.Context, s *Scenario, o Options) (*Result, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	r := &remote{Options: o, scenario: s, date: s.Day.Date, audit: newAudit()}
	if err := r.open(ctx); err != nil {
		return nil, err
	}
	r.listen(ctx)
	if o.OnPlanned != nil {
		if err := o.OnPlanned(); err != nil {
			return nil, err
		}
	}
	w := newWorld(s, r)
	w.pace = r.pacer(ctx)
	if err := w.play(ctx, r.result.Night); err != nil {
		return nil, err
	}
	r.result.Outcome = w.outcome
	err := r.checkEndOfDay(ctx, w)
	r.audit.report(&r.result)
	return &r.result, err
}

// remote is a planner that is a server.
type remote struct {
	Options
	scenario *Scenario
	date     string
	audit    *audit
	result   Result
	// revision is that of the last step, and last the plan that covers it.
	revision uint64
	last     *published.Plan
	events   int
}

// open stores the network and the night's requests, and waits for their final plan.
func (r *remote) open(ctx context.Context) (err error) {
	night := *r.scenario.Day
	night.Requests = r.scenario.night
	if err := r.Server.PutNetwork(ctx, &night); err != nil {
		return err
	}
	if _, err := r.Server.Submit(ctx, r.date, night.Requests); err != nil {
		return err
	}
	if r.revision, err = r.Server.AskForPlan(ctx, r.date); err != nil {
		return err
	}
	if r.last, err = r.Server.FinalPlan(ctx, r.date, r.revision); err != nil {
		return err
	}
	// The server may have road times of its own.
	stored, err := r.Server.Day(ctx, r.date)
	if err != nil {
		return err
	}
	night.Travel = stored.Travel
	r.scenario.Day.Travel = stored.Travel
	r.result.Night = &r.last.Plan
	r.audit.expect(r.revision, &night)
	r.audit.plan(r.last)
	return nil
}

// listen audits every driver's stream, and every plan if they are to be had.
func (r *remote) listen(ctx context.Context) {
	for _, driver := range r.scenario.Day.Drivers {
		go func() {
			show := func(tour *published.Tour) bool {
				r.audit.tour(tour)
				// Only a day that is paced has anybody watching, and a lost mark harms nothing.
				if r.Speed > 0 {
					_ = r.Server.MarkSeen(ctx, r.date, driver.ID, tour.Version)
				}
				return true
			}
			if err := r.Server.Watch(ctx, r.date, driver.ID, show, func() {}); err != nil {
				r.audit.fault("the stream of driver %q failed: %v", driver.ID, err)
			}
		}()
	}
	go func() {
		for {
			select {
			case plan := <-r.Plans:
				r.audit.plan(plan)
			case <-ctx.Done():
				return
			}
		}
	}()
}

// pacer holds each step back to its time, and tells of the troubles.
func (r *remote) pacer(ctx context.Context) func(step) error {
	var began time.Time
	var first float64
	return func(s step) error {
		if began.IsZero() {
			began = time.Now()
			first = s.at
		}
		if r.Speed > 0 {
			sinceFirst := time.Duration((s.at - first) / r.Speed * float64(time.Minute))
			if err := wait(ctx, time.Until(began.Add(sinceFirst))); err != nil {
				return err
			}
		}
		if line := r.scenario.describe(s); line != "" && s.request == nil && r.Say != nil {
			r.Say(line)
		}
		return nil
	}
}

func (r *remote) tell(ctx context.Context, s step, truth *day.Day) (*day.Plan, error) {
	if revision, err := r.Server.Revision(ctx, r.date); err != nil {
		return nil, err
	} else if revision != r.revision {
		r.audit.disturb()
	}
	before := r.last
	revision, err := r.send(ctx, s)
	acknowledged := time.Now()
	if err != nil {
		return nil, err
	}
	if revision != r.revision {
		r.revision = revision
		r.audit.expect(revision, truth)
	}
	var reached time.Time
	if s.request != nil { // asking for plans meanwhile would slow the server down
		reached = r.audit.awaitTour(ctx, s.request.ID)
	}
	coversStep := func(plan *published.Plan) bool { return plan.Revision >= r.revision }
	if err := r.await(ctx, planTimeout, coversStep); err != nil {
		return nil, err
	}
	if s.request == nil {
		return &r.last.Plan, nil
	}
	isFinal := func(plan *published.Plan) bool { return coversStep(plan) && plan.Final }
	if err := r.await(ctx, r.Settle, isFinal); err != nil && !errors.Is(err, errNoPlan) {
		return nil, err
	}
	moved := movedStops(&before.Plan, &r.last.Plan)
	if reached.IsZero() {
		reached = r.audit.reached(s.request.ID)
	}
	if !reached.IsZero() {
		r.result.LatencyMS = append(r.result.LatencyMS, max(0, reached.Sub(acknowledged).Seconds()*1000))
		r.result.Moved = append(r.result.Moved, moved)
	}
	if r.Say != nil {
		r.Say(r.scenario.describe(s) + r.scenario.answer(s.request.ID, &r.last.Plan, moved))
	}
	return &r.last.Plan, nil
}

// send tells the server of a step, and returns the day's revision after it.
func (r *remote) send(ctx context.Context, s step) (uint64, error) {
	switch at := day.Minutes(s.at); {
	case s.request != nil:
		receipt, err := r.Server.Submit(ctx, r.date, []day.Request{*s.request})
		return receipt.Revision, err
	case s.cancel != "":
		return r.Server.Cancel(ctx, r.date, s.cancel)
	case s.sick != "":
		return r.Server.TakeOff(ctx, r.date, s.sick)
	case s.event == nil:
		return r.Server.SetClock(ctx, r.date, at)
	default:
		r.events++
		e := client.Event{
			ID:       fmt.Sprint("sim-", r.events),
			Type:     s.event.kind,
			Requests: s.event.requests,
			At:       at,
			Lab:      s.event.lab,
		}
		if s.event.ready > 0 {
			e.Ready = day.Minutes(s.event.ready)
		}
		return r.Server.Report(ctx, r.date, s.event.driver, e)
	}
}

var errNoPlan = errors.New("no plan came; is a solver running?")

// await fetches plans until r.last is one that is wanted.
func (r *remote) await(ctx context.Context, timeout time.Duration, wanted func(*published.Plan) bool) error {
	const firstPause, longestPause = 4 * time.Millisecond, 50 * time.Millisecond
	giveUp := time.Now().Add(timeout)
	for pause := firstPause; !wanted(r.last); pause = min(2*pause, longestPause) {
		if time.Now().After(giveUp) {
			return errNoPlan
		}
		if err := wait(ctx, pause); err != nil {
			return err
		}
		plan, err := r.Server.Plan(ctx, r.date)
		if err != nil && client.Status(err) != http.StatusServiceUnavailable {
			return err
		}
		if err == nil {
			r.last = plan
			r.audit.plan(plan)
		}
	}
	return nil
}

// movedStops counts the stops of one plan that have a request with another
// driver in the next.
func movedStops(before, after *day.Plan) (moved int) {
	drivers := map[string]string{}
	eachStop(after.Tours, func(driver string, _ *day.Trip, stop *day.Stop) {
		for _, id := range stop.Requests {
			drivers[id] = driver
		}
	})
	eachStop(before.Tours, func(driver string, _ *day.Trip, stop *day.Stop) {
		for _, id := range stop.Requests {
			if drivers[id] != driver {
				moved++
				return
			}
		}
	})
	return moved
}

func eachStop(tours []day.Tour, visit func(driver string, trip *day.Trip, stop *day.Stop)) {
	for _, tour := range tours {
		for t := range tour.Trips {
			for s := range tour.Trips[t].Stops {
				visit(tour.Driver, &tour.Trips[t], &tour.Trips[t].Stops[s])
			}
		}
	}
}

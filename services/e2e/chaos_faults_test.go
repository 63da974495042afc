//go:build linux

package e2e

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
)

// chaosFaults holds every kind of fault. Each returns once its cause is removed.
var chaosFaults = map[string]func(*chaos){
	"kill-ingest": func(c *chaos) {
		c.interrupt("ingest", c.oneOf("labroute.log.", "labroute.instances.", "labroute.receipts."), syscall.SIGKILL)
	},
	"stop-ingest":      func(c *chaos) { c.interrupt("ingest", "labroute.log.", syscall.SIGTERM) },
	"kill-publisher":   func(c *chaos) { c.interrupt("publisher", "labroute.stored.tours.", syscall.SIGKILL) },
	"stop-publisher":   func(c *chaos) { c.interrupt("publisher", "labroute.stored.tours.", syscall.SIGTERM) },
	"kill-solver":      (*chaos).killSolver,
	"stop-solver":      (*chaos).stopSolver,
	"crash-highs":      (*chaos).crashHiGHS,
	"hang-highs":       (*chaos).hangHiGHS,
	"stop-redis":       (*chaos).stopRedis,
	"flush-redis":      (*chaos).flushRedis,
	"corrupt-redis":    (*chaos).corruptRedis,
	"kill-nats-leader": (*chaos).killLeader,
	"cut-service":      (*chaos).cutService,
	"cut-clients":      (*chaos).cutClients,
	"delay-write":      (*chaos).delayWrite,
	"fill-account":     (*chaos).fillAccount,
	"fill-stream":      (*chaos).fillStream,
	"redeliver":        (*chaos).redeliver,
	"poison":           (*chaos).poison,
}

func (c *chaos) oneOf(choices ...string) string { return choices[c.random.IntN(len(choices))] }

// interrupt ends the copy of a service that is next to write on a subject, and
// starts it again. The last write of one that is killed may or may not arrive.
func (c *chaos) interrupt(service, subject string, signal syscall.Signal) {
	arrives := c.random.IntN(2) == 0 || signal == syscall.SIGTERM
	m := c.tripped(c.arm(service, subject, func(m *chaosMember) bool {
		m.askToEnd(signal)
		return arrives
	}))
	c.awaitExit(m, signal)
	c.startService(m)
}

// midSolve begins a day that takes a solver its whole time limit. It returns the
// solver that refines it, once that has a HiGHS child to give the signal to.
func (c *chaos) midSolve(signal syscall.Signal) (d *chaosDay, solver *chaosMember, hit []chaosChild) {
	c.until("a solver to have a HiGHS child", func() error {
		d = c.newDay("big")
		d.add(rig.Requests("r", 120, chaosClinics)...)
		wire := c.armFor("solver", "MSG "+d.subject("refinements"), nil)
		d.askForPlan()
		d.close()
		solver = c.tripped(wire)
		c.until("a HiGHS child, or the end of the solve", func() error {
			hit = c.signalChildren(solver, signal)
			return errorUnless(len(hit) > 0 || d.lastPlan().Final, "there is neither")
		})
		return errorUnless(len(hit) > 0, "it has none; is LABROUTE_HIGHS_PATH set?")
	})
	return d, solver, hit
}

// killSolver freezes the children first, so that none can end by noticing.
func (c *chaos) killSolver() {
	_, solver, _ := c.midSolve(syscall.SIGSTOP)
	c.halt(solver, syscall.SIGKILL)
	c.startService(solver)
}

// stopSolver sees that NATS is told to give the day to another. A solve may
// end before the signal comes, so it tries until one has not.
func (c *chaos) stopSolver() {
	c.until("a stopped solver to hand its work back", func() error {
		d, solver, _ := c.midSolve(syscall.SIGSTOP)
		held := queuedMessage{Stream: "LABROUTE_REFINEMENTS", Sequence: d.waitingIn("refinements")}
		c.halt(solver, syscall.SIGTERM)
		c.startService(solver)
		c.until("the day to be handed back or solved", func() error {
			return errorUnless(c.timesGivenBack()[held] > 0 || d.waitingIn("refinements") == 0, "it is neither")
		})
		return errorUnless(c.timesGivenBack()[held] > 0, "NATS got no word from it")
	})
}

// waitingIn returns the sequence of the day's message in one of the solvers'
// queues, or 0 if that is done with the day.
func (d *chaosDay) waitingIn(queue string) (sequence uint64) {
	name := "LABROUTE_" + strings.ToUpper(queue)
	d.withStream(name, "the queue of "+queue, func(ctx context.Context, stream jetstream.Stream) error {
		msg, err := stream.GetLastMsgForSubject(ctx, d.subject(queue))
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil
		}
		if err != nil {
			return err
		}
		sequence = msg.Sequence
		return nil
	})
	return sequence
}

func (c *chaos) crashHiGHS() {
	signals := []syscall.Signal{syscall.SIGKILL, syscall.SIGABRT, syscall.SIGSEGV}
	_, _, hit := c.midSolve(signals[c.random.IntN(len(signals))])
	c.expectGone(hit, "a crashed HiGHS child")
}

func (c *chaos) hangHiGHS() {
	_, _, hit := c.midSolve(syscall.SIGSTOP)
	c.expectGone(hit, "a hung HiGHS child")
}

// warmDay plans the next day of the network "warm", and waits until no solver is
// working on it. It returns the source of the warm start of the day's first plan.
func (c *chaos) warmDay() (source string) {
	d := c.newDay("warm")
	d.add(rig.Requests("r", 3, chaosClinics)...)
	d.askForPlan()
	d.audit()
	for _, queue := range []string{"instances", "drafts", "refinements"} {
		c.until("a solve to end", func() error {
			return errorUnless(d.waitingIn(queue) == 0, "the day is among the %s", queue)
		})
	}
	c.withStream("LABROUTE_PLANS", "a day's first plan", func(ctx context.Context, stream jetstream.Stream) error {
		msg, err := stream.GetMsg(ctx, 1, jetstream.WithGetMsgSubject(d.subject("plans")))
		if err == nil {
			var first published.Plan
			c.must(json.Unmarshal(msg.Data, &first))
			source = first.WarmStart.Source
		}
		return err
	})
	c.lastWarm = d
	d.close()
	return source
}

// withoutRedis calls spoil to break Redis, and checks that a day still starts
// from the plan of the day before.
func (c *chaos) withoutRedis(spoil func()) {
	if c.lastWarm == nil {
		c.warmDay()
	}
	spoil()
	// A read that fails, as in an election, rightly gives a cold start.
	c.until("a warm start from the stream of plans", func() error {
		source := c.warmDay()
		if source == "redis" {
			c.fail("%s began from a Redis that had no good plan", c.lastWarm.path)
		}
		if source != "stream" {
			spoil()
		}
		return errorUnless(source == "stream", "it began from %s", source)
	})
}

func (c *chaos) stopRedis() {
	c.withoutRedis(func() { c.halt(c.redis, syscall.SIGKILL) })
	c.startRedis()
}

func (c *chaos) flushRedis() {
	c.withoutRedis(func() { c.until("Redis to be flushed", func() error { return c.cache.FlushAll(c.ctx).Err() }) })
}

// corruptRedis gives yesterday's key another day's plan, and the others garbage
// or a value of the wrong type.
func (c *chaos) corruptRedis() {
	garbage := c.oneOf("\x00\xff", `{"tours": [{"trips": 1`, `{"tours": [null]}`, "null")
	c.withoutRedis(func() {
		yesterday := "labroute:v1:plan:warm:" + c.lastWarm.key.Date
		foreign := c.lastWarm.lastPlan()
		foreign.Network = "flow"
		data, err := json.Marshal(foreign)
		c.must(err)
		c.until("Redis to be corrupted", func() error {
			keys, err := c.cache.Keys(c.ctx, "labroute:*").Result()
			edits := c.cache.TxPipeline()
			for i, key := range keys {
				edits.Set(c.ctx, key, garbage, 0)
				if i%3 == 0 {
					edits.Del(c.ctx, key)
					edits.LPush(c.ctx, key, garbage)
				}
			}
			edits.Set(c.ctx, yesterday, data, 0)
			_, failed := edits.Exec(c.ctx)
			return errors.Join(err, failed)
		})
	})
}

// killLeader keeps the node down until the other two have taken a write.
func (c *chaos) killLeader() {
	stream := c.oneOf(
		"LABROUTE_LOG", "LABROUTE_LOG", "LABROUTE_REQUESTS", "LABROUTE_INSTANCES", "LABROUTE_REFINEMENTS",
		"LABROUTE_PLANS", "LABROUTE_TOURS",
	)
	leader := c.leaderOf(stream)
	c.tripped(c.arm("ingest", "labroute.log.", nil))
	c.halt(leader, syscall.SIGKILL)
	d := c.newDay("solo")
	d.add(rig.Requests("r", 2, chaosClinics)...)
	c.startNode(leader)
	d.askForPlan()
	d.close()
	c.leaderOf(stream)
}

// cutFor cuts proxies for a random time of up to a second and a half.
func (c *chaos) cutFor(proxies []*chaosProxy) {
	for _, p := range proxies {
		p.cut(true)
		defer p.cut(false)
	}
	c.pause(time.Duration(100+c.random.IntN(1400)) * time.Millisecond)
}

// cutService parts a service from NATS in the middle of a write.
func (c *chaos) cutService() {
	writes := [][2]string{
		{"ingest", "labroute.log."},
		{"solver", "labroute.plans."},
		{"publisher", "labroute.stored.tours."},
	}
	write := writes[c.random.IntN(len(writes))]
	arrives := c.random.IntN(2) == 0
	wire := c.arm(write[0], write[1], func(m *chaosMember) bool {
		for _, link := range m.links {
			link.cut(true)
		}
		return arrives
	})
	c.cutFor(c.tripped(wire).links)
}

// cutClients parts the lab systems and the drivers from everything.
func (c *chaos) cutClients() {
	c.tripped(c.arm("ingest", "labroute.log.", nil))
	proxies := slices.Clone(c.outside)
	for _, m := range slices.Concat(c.services["ingest"], c.services["publisher"]) {
		proxies = append(proxies, m.front)
	}
	c.cutFor(proxies)
}

// delayWrite holds one publisher's tour on the wire until the other has stored a
// newer one.
func (c *chaos) delayWrite() {
	d := c.newDay("solo")
	requests := rig.Requests("r", 3, chaosClinics)
	held, release := context.WithCancel(c.ctx)
	defer release()
	wire := c.arm("publisher", d.subject("stored.tours"), func(*chaosMember) bool {
		<-held.Done()
		return true
	})
	d.add(requests[0])
	d.askForPlan()
	c.until("a tour to be held", func() error { return errorUnless(wire.caught.Load() != nil, "none is") })
	d.add(requests[1])
	c.until("the other publisher to send a newer tour", func() error {
		_, tour := d.drivers[0].newest()
		return errorUnless(len(rig.Served(tour.Tour)) == 2, "the driver has version %d", tour.Version)
	})
	release()
	d.add(requests[2])
	d.close()
}

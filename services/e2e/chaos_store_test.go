//go:build linux

package e2e

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"strings"
	"syscall"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// The faults of the store and its queues. A store is full by a limit of the
// suite's own servers, and never by the disk.

func (c *chaos) timesGivenBack() map[queuedMessage]int {
	c.naksMu.Lock()
	defer c.naksMu.Unlock()
	return maps.Clone(c.naks)
}

// refusedAsFull publishes, and tells JetStream's refusal from other errors.
func (c *chaos) refusedAsFull(subject string, size int) (bool, error) {
	_, err := c.js.Publish(c.ctx, subject, make([]byte, size))
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && strings.Contains(refusal.Description, "exceeded") {
		return true, nil
	}
	return false, err
}

func (c *chaos) limitAccount(limit string) {
	c.configureNodes(limit)
	for _, node := range c.nodes {
		c.must(node.cmd.Process.Signal(syscall.SIGHUP))
	}
	c.until("the account's limit to be "+limit, func() error {
		full, err := c.refusedAsFull("labroute.receipts.filler", 1)
		return errors.Join(err, errorUnless(full == (limit != normalAccountLimit), "it is not in force"))
	})
}

// fillAccount leaves no room in any stream, until ingest has refused some calls.
func (c *chaos) fillAccount() {
	d := c.newDay("solo")
	c.limitAccount("1KB")
	before := c.refusals.Load()
	c.inParallel(func() {
		d.add(rig.Requests("r", 2, chaosClinics)...)
	}, func() {
		c.until("ingest to refuse what it cannot store", func() error {
			_ = c.call("ingest", "POST", d.path+"/plan", nil, nil) // counted if it is refused
			refused := c.refusals.Load() - before
			return errorUnless(refused > 10, "it has refused %d calls", refused)
		})
		c.limitAccount(normalAccountLimit)
	})
	d.askForPlan()
	d.close()
}

// fillStream fills one stream. It keeps it full until a healthy message has failed
// as often as would get a bad message parked.
func (c *chaos) fillStream() {
	const room = 4 << 20
	const failures = 5
	name := c.oneOf("receipts", "plans")
	streamName := "LABROUTE_" + strings.ToUpper(name)
	limit := func(full bool) {
		const what = "a stream's limit to change"
		c.withStream(streamName, what, func(ctx context.Context, stream jetstream.Stream) error {
			info := stream.CachedInfo()
			info.Config.MaxBytes = -1
			info.Config.Discard = jetstream.DiscardOld
			if full {
				// A limit below its size would delete messages.
				info.Config.MaxBytes = int64(info.State.Bytes) + room
				info.Config.Discard = jetstream.DiscardNew
			}
			_, err := c.js.UpdateStream(ctx, info.Config)
			return err
		})
	}
	limit(true)
	var fillers []string
	for size := 512 << 10; size > 0; {
		subject := fmt.Sprint("labroute.", name, ".filler-", len(fillers))
		c.until("a filler to be stored or refused", func() error {
			full, err := c.refusedAsFull(subject, size)
			if full {
				size /= 4
			} else if err == nil {
				fillers = append(fillers, subject)
			}
			return err
		})
	}
	before := c.timesGivenBack()
	d := c.newDay("solo")
	d.queue(rig.Requests("r", 1, chaosClinics)[0])
	d.askForPlan()
	c.until("a message to fail again and again", func() error {
		c.expectNothingParked()
		for message, times := range c.timesGivenBack() {
			if times-before[message] >= failures {
				return nil
			}
		}
		return errors.New("none has")
	})
	limit(false)
	for _, subject := range fillers {
		c.purge(streamName, subject)
	}
	d.close()
}

func (c *chaos) purge(name, subject string) {
	c.withStream(name, "a purge", func(ctx context.Context, stream jetstream.Stream) error {
		return stream.Purge(ctx, jetstream.WithPurgeSubject(subject))
	})
}

// redeliver loses every service's acknowledgements, so that all the work of that
// time is done again. Among it is a request that has been cancelled since.
func (c *chaos) redeliver() {
	d := c.newDay("solo")
	requests := rig.Requests("r", 2, chaosClinics)
	d.add(requests[0])
	d.askForPlan()
	first := c.arm("ingest", d.subject("receipts"), func(*chaosMember) bool {
		c.losingAcks.Store(true)
		return true
	})
	d.queue(requests[1])
	c.tripped(first)
	d.cancel(requests[1].ID)
	c.tripped(c.arm("ingest", d.subject("receipts"), nil))
	c.losingAcks.Store(false)
	d.close()
}

// poison damages a day's log, sends that day a request, and queues an instance
// of an unknown format. All three must be parked while another day is planned.
// The operator then mends the day and replays its request.
func (c *chaos) poison() {
	key := c.nextKey("solo")
	damaged := &chaosDay{
		chaos:  c,
		key:    key,
		path:   "damaged-" + key.Date,
		wanted: map[string]bool{},
		queued: map[string]bool{},
	}
	for _, subject := range []string{damaged.subject("log"), "labroute.instances.nobody." + key.Date} {
		c.until("damage to be stored", func() error {
			msg := &nats.Msg{Subject: subject, Data: []byte("{}"), Header: nats.Header{"Labroute-Format": {"999"}}}
			_, err := c.js.PublishMsg(c.ctx, msg, jetstream.WithMsgID(subject))
			return err
		})
	}
	request := rig.Requests("r", 1, chaosClinics)[0]
	damaged.queue(request)
	behind := c.newDay("solo")
	behind.queue(request)
	behind.askForPlan()
	ids := map[string]string{}
	c.until("three messages to be parked", func() error {
		for _, p := range c.parked() {
			ids[p.Queue()] = fmt.Sprint(p.ID)
			if !strings.HasSuffix(p.Subject, key.Date) || strings.Contains(p.Subject, ".flow.") {
				c.fail("a healthy message was parked: %+v", p)
			}
		}
		return errorUnless(len(ids) == 3, "the parked ones are %v", ids)
	})
	behind.audit()
	behind.close()
	// One whose acknowledgement was lost is still in its queue, and would be parked again.
	for _, p := range c.parked() {
		c.awaitAcknowledged(p)
	}

	c.operate(damaged.subject("requests"), "list")
	c.operate(`"site":"s0"`, "show", ids["requests"])
	c.purge("LABROUTE_LOG", damaged.subject("log"))
	c.operate("", "replay", ids["requests"])
	c.operate("", "discard", "--all")
	mended := c.dayAt(key)
	mended.wanted = damaged.wanted
	mended.queued = damaged.queued
	mended.askForPlan()
	mended.close()
}

func (c *chaos) awaitAcknowledged(p broker.Parked) {
	c.until("a parked message to leave its queue", func() error {
		consumer, err := c.js.Consumer(c.ctx, p.Stream, p.Consumer)
		if err != nil {
			return err
		}
		floor := consumer.CachedInfo().AckFloor.Stream
		return errorUnless(floor >= p.Sequence, "%s is done up to %d, not %d", p.Stream, floor, p.Sequence)
	})
}

// operate runs "labroute parked" until it succeeds and prints text.
func (c *chaos) operate(text string, args ...string) {
	c.until(fmt.Sprint("labroute parked ", args), func() error {
		cmd := exec.CommandContext(c.ctx, binary, append([]string{"parked"}, args...)...)
		cmd.Env = append(
			ownEnvironment(),
			"LABROUTE_TOKEN="+adminToken,
			"LABROUTE_SERVER=http://"+c.services["ingest"][0].front.address(),
		)
		out, err := cmd.CombinedOutput()
		if strings.Contains(string(out), "no message is parked as") && text == "" {
			return nil // an earlier try did it, and lost its answer
		}
		return errorUnless(err == nil && strings.Contains(string(out), text), "%v: %s", err, out)
	})
}

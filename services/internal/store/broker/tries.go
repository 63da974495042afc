package broker

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// JetStream's count of deliveries cannot say when to park a message, because outages
// and restarts raise it too. So tries leave marks, on labroute.tries.{id}.{mark}.
// A mark that cannot be written is left out, which only delays parking.
const (
	// failedMark records a failure that was the message's own fault.
	failedMark = "failed-"
	// begunMark is written before a try and removed after it. One that stays shows
	// that a process died during the try.
	begunMark = "begun-"

	failuresToPark = 5
	crashesToPark  = 3

	// markTimeout bounds how long one call about marks can hold work up.
	markTimeout = 2 * time.Second
)

// suspectLock is held while this process tries a message that an earlier process died
// with. Such messages go one at a time, so that one which kills its process does not
// get the messages that were in hand beside it parked too.
var suspectLock = make(chan struct{}, 1)

// beginTry marks a try as begun until end is called, and returns how many earlier
// tries never ended.
func (c *Conn) beginTry(ctx context.Context, id string) (crashes int, end func()) {
	unlock := func() {}
	crashes = c.countMarks(ctx, id, begunMark)
	if crashes > 0 {
		select {
		case suspectLock <- struct{}{}:
			unlock = func() { <-suspectLock }
		case <-ctx.Done():
		}
		// Count again, as the lock's last holder may have been trying this message.
		crashes = c.countMarks(ctx, id, begunMark)
	}
	subject := c.addMark(ctx, id, begunMark)
	return crashes, func() {
		defer unlock()
		c.removeBegunMark(ctx, subject)
	}
}

// removeBegunMark goes on trying in the background if it fails. An outage must not
// leave a mark which says that this process died.
func (c *Conn) removeBegunMark(ctx context.Context, subject string) {
	if c.removeMarks(ctx, subject) == nil {
		return
	}
	go func() {
		for !c.NATS.IsClosed() && c.removeMarks(ctx, subject) != nil {
			time.Sleep(minRetryDelay)
		}
	}()
}

// recordFailure marks a failure, and returns how many the message has had.
func (c *Conn) recordFailure(ctx context.Context, id string) int {
	c.addMark(ctx, id, failedMark)
	return c.countMarks(ctx, id, failedMark)
}

// forgetTries removes all of a message's marks. If that fails, they expire in time.
func (c *Conn) forgetTries(ctx context.Context, id string) {
	_ = c.removeMarks(ctx, triesPrefix+id+".*")
}

func (c *Conn) addMark(ctx context.Context, id, kind string) (subject string) {
	ctx, cancel := context.WithTimeout(ctx, markTimeout)
	defer cancel()
	subject = triesPrefix + id + "." + kind + rand.Text()
	_, _ = c.Put(ctx, subject, map[string]int{"format": Format})
	return subject
}

// countMarks counts none if the marks cannot be read.
func (c *Conn) countMarks(ctx context.Context, id, kind string) (count int) {
	ctx, cancel := context.WithTimeout(ctx, markTimeout)
	defer cancel()
	marks, _ := c.Children(ctx, TriesStream, triesPrefix+id)
	for _, mark := range marks {
		if strings.HasPrefix(mark, kind) {
			count++
		}
	}
	return count
}

// removeMarks works even after ctx has ended, because a process that stops in good
// order has not died.
func (c *Conn) removeMarks(ctx context.Context, subject string) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), markTimeout)
	defer cancel()
	return c.streams[TriesStream].Purge(ctx, jetstream.WithPurgeSubject(subject))
}

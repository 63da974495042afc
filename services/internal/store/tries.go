package store

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// JetStream's count of deliveries cannot say when to park a message, as outages
// and restarts raise it too. So tries leave marks, on labroute.tries.{id}.{mark}.
// A mark that cannot be written is left out, which only puts parking off.
const (
	// failedMark records a failure that was the message's own.
	failedMark = "failed-"
	// begunMark is written before a try and removed after it. One that stays
	// tells of a process that died.
	begunMark = "begun-"

	failuresToPark = 5
	crashesToPark  = 3

	// markTimeout bounds what one call about marks can hold work up.
	markTimeout = 2 * time.Second
)

// suspect holds a token while this process tries a message that an earlier one
// died with. They go one at a time, so that a message which kills its process
// does not get those that were in hand beside it parked too.
var suspect = make(chan struct{}, 1)

// beginTry marks a try as begun until end is called, and returns how many
// earlier ones never ended.
func (s *Store) beginTry(ctx context.Context, id string) (crashes int, end func()) {
	release := func() {}
	crashes = s.countMarks(ctx, id, begunMark)
	if crashes > 0 {
		select {
		case suspect <- struct{}{}:
			release = func() { <-suspect }
		case <-ctx.Done():
		}
		crashes = s.countMarks(ctx, id, begunMark) // the token's last holder may have had this message
	}
	subject := s.mark(ctx, id, begunMark)
	return crashes, func() {
		defer release()
		if s.removeMarks(ctx, subject) == nil {
			return
		}
		// This process lives, so an outage must not leave word that it died.
		go func() {
			for !s.conn.IsClosed() && s.removeMarks(ctx, subject) != nil {
				time.Sleep(firstRetry)
			}
		}()
	}
}

// failTry records a failure, and returns how many the message has had.
func (s *Store) failTry(ctx context.Context, id string) int {
	s.mark(ctx, id, failedMark)
	return s.countMarks(ctx, id, failedMark)
}

func (s *Store) forgetTries(ctx context.Context, id string) {
	_ = s.removeMarks(ctx, triesPrefix+id+".*") // or else they age out
}

func (s *Store) mark(ctx context.Context, id, kind string) (subject string) {
	ctx, cancel := context.WithTimeout(ctx, markTimeout)
	defer cancel()
	subject = triesPrefix + id + "." + kind + rand.Text()
	if msg, err := s.encode(ctx, subject, map[string]int{"format": format}); err == nil {
		_, _ = s.publish(ctx, msg)
	}
	return subject
}

// countMarks returns 0 if they cannot be read.
func (s *Store) countMarks(ctx context.Context, id, kind string) (count int) {
	ctx, cancel := context.WithTimeout(ctx, markTimeout)
	defer cancel()
	marks, _ := s.children(ctx, triesStream, triesPrefix+id)
	for _, mark := range marks {
		if strings.HasPrefix(mark, kind) {
			count++
		}
	}
	return count
}

// removeMarks works after ctx has ended, as a process that stops has not died.
func (s *Store) removeMarks(ctx context.Context, subject string) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), markTimeout)
	defer cancel()
	return s.streams[triesStream].Purge(ctx, jetstream.WithPurgeSubject(subject))
}

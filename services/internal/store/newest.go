package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"
)

const (
	newestPrefix = "labroute.newest.tours."
	// importedReplyPrefix is what NATS puts in place of a reply subject of another
	// account. No client may use it.
	importedReplyPrefix = "_R_."
)

// ServeNewestTours answers requests for a driver's newest tour until ctx ends.
// JetStream's own API cannot be limited to one driver, as it takes the subject
// in a request's body. Any number of processes may serve.
func (s *Store) ServeNewestTours(ctx context.Context) error {
	var answers errgroup.Group
	answers.SetLimit(16)
	sub, err := s.conn.QueueSubscribeSync(newestPrefix+"*.*.*", "publisher")
	if err != nil {
		return fmt.Errorf("serve the newest tours: %w", err)
	}
	defer func() { _ = sub.Unsubscribe() }() // fails only on a closed connection
	for {
		msg, err := sub.NextMsgWithContext(ctx)
		switch {
		case ctx.Err() != nil:
			return answers.Wait()
		case err == nil:
			answers.Go(func() error {
				s.answerNewest(ctx, msg)
				return nil
			})
		case !errors.Is(err, nats.ErrSlowConsumer): // those who were dropped ask again
			return errors.Join(fmt.Errorf("serve the newest tours: %w", err), answers.Wait())
		}
	}
}

func (s *Store) answerNewest(ctx context.Context, msg *nats.Msg) {
	cut := strings.LastIndexByte(msg.Subject, '.')
	key, ok := parseKey(msg.Subject[:cut], newestPrefix)
	driver, err := url.PathUnescape(msg.Subject[cut+1:])
	if !ok || err != nil || !mayReply(msg.Reply, DriverReach(key.Network, driver).Inbox) {
		return
	}
	refuse := func(status int, detail string) {
		_ = msg.Respond(
			fmt.Appendf(
				nil,
				`{"type":"about:blank","title":%q,"status":%d,"detail":%q}`,
				http.StatusText(status),
				status,
				detail,
			),
		)
	}
	tour, err := s.Tour(ctx, key, driver)
	var data []byte
	if err == nil {
		data, err = json.Marshal(tour)
	}
	switch {
	case errors.Is(err, ErrNotFound):
		refuse(http.StatusNotFound, "this driver has not been sent a tour for that day")
	case err != nil:
		s.logger.Warn("cannot read the newest tour", "subject", msg.Subject, "error", err)
		refuse(http.StatusServiceUnavailable, "the tour cannot be read now; ask again")
	case errors.Is(msg.Respond(data), nats.ErrMaxPayload):
		refuse(http.StatusRequestEntityTooLarge, "the tour is too big for a message; read it over HTTP")
	}
}

// mayReply keeps an answer to the asker's own inbox. NATS does not check reply
// subjects, so a driver could otherwise have one written to a stream or sent to
// a colleague.
func mayReply(reply, driversInbox string) bool {
	if strings.HasPrefix(reply, driverInboxPrefix) {
		return strings.HasPrefix(reply, driversInbox+".")
	}
	return strings.HasPrefix(reply, inboxPrefix) || strings.HasPrefix(reply, importedReplyPrefix)
}

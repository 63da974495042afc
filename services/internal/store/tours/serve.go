package tours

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

	"github.com/labroute/labroute/services/internal/store/broker"
)

// answersAtOnce is how many requests for a newest tour a process answers at once.
const answersAtOnce = 16

// ServeNewestTours answers requests over NATS for a driver's newest tour, until ctx
// ends. Any number of processes may serve.
//
// Drivers cannot use JetStream's own API for this. It takes the subject in a request's
// body, so permissions cannot limit it to one driver.
func (s *Store) ServeNewestTours(ctx context.Context) error {
	subscription, err := s.conn.NATS.QueueSubscribeSync(broker.NewestTourPrefix+"*.*.*", broker.PublisherConsumer)
	if err != nil {
		return fmt.Errorf("serve the newest tours: %w", err)
	}
	defer func() { _ = subscription.Unsubscribe() }() // fails only on a closed connection
	var answers errgroup.Group
	answers.SetLimit(answersAtOnce)
	for {
		msg, err := subscription.NextMsgWithContext(ctx)
		switch {
		case ctx.Err() != nil:
			return answers.Wait()
		case errors.Is(err, nats.ErrSlowConsumer):
			// Those whose requests were dropped will ask again.
		case err != nil:
			return errors.Join(fmt.Errorf("serve the newest tours: %w", err), answers.Wait())
		default:
			answers.Go(func() error {
				s.answer(ctx, msg)
				return nil
			})
		}
	}
}

func (s *Store) answer(ctx context.Context, request *nats.Msg) {
	lastDot := strings.LastIndexByte(request.Subject, '.')
	key, ok := broker.ParseDaySubject(broker.NewestTourPrefix, request.Subject[:lastDot])
	driver, err := url.PathUnescape(request.Subject[lastDot+1:])
	if !ok || err != nil || !broker.MayReply(request.Reply, key.Network, driver) {
		return
	}

	tour, err := s.Tour(ctx, key, driver)
	if errors.Is(err, broker.ErrNotFound) {
		refuse(request, http.StatusNotFound, "this driver has not been sent a tour for that day")
		return
	}
	var data []byte
	if err == nil {
		data, err = json.Marshal(tour)
	}
	if err != nil {
		s.conn.Logger.Warn("cannot read the newest tour", "subject", request.Subject, "error", err)
		refuse(request, http.StatusServiceUnavailable, "the tour cannot be read now; ask again")
		return
	}
	if err := request.Respond(data); errors.Is(err, nats.ErrMaxPayload) {
		refuse(request, http.StatusRequestEntityTooLarge, "the tour is too big for a message; read it over HTTP")
	}
}

// refuse answers with the problem document that HTTP would send.
func refuse(request *nats.Msg, status int, detail string) {
	const problem = `{"type":"about:blank","title":%q,"status":%d,"detail":%q}`
	_ = request.Respond(fmt.Appendf(nil, problem, http.StatusText(status), status, detail))
}

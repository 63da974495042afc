package store

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

var errPanic = errors.New("panic")

// lasting holds the errors of NATS that come of what was sent or stored, and so
// do not pass.
var lasting = []error{
	nats.ErrMaxPayload, nats.ErrBadSubject, jetstream.ErrInvalidSubject, jetstream.ErrDigestMismatch,
	&jetstream.APIError{ErrorCode: 10054}, // over the stream's max_msg_size
}

// callsOut reports whether the queue's handler calls another system, whose
// failures it outwaits for as long as it sees fit.
func (q queue) callsOut() bool { return q.stream == alertsStream }

// blames reports whether a handler's error counts towards parking its message.
func (q queue) blames(err error) bool {
	switch {
	case errors.Is(err, ErrOutdated) || outage(err):
		return false
	case q.callsOut():
		return errors.Is(err, ErrUnreadable) || errors.Is(err, errPanic)
	}
	return true
}

// outage reports whether any part of err comes of NATS, its disk or the network.
func outage(err error) bool {
	switch wrapper := err.(type) { //nolint:errorlint // each link of the chain is judged by itself
	case nil:
		return false
	case net.Error: // a deadline and a system call's error are among these
		return true
	case interface{ Unwrap() []error }:
		return slices.ContainsFunc(wrapper.Unwrap(), outage)
	case interface{ Unwrap() error }:
		if inner := wrapper.Unwrap(); outage(inner) {
			return true
		}
	}
	// The client's errors have no type in common, only this prefix.
	fromNATS := strings.HasPrefix(err.Error(), "nats: ")
	return errors.Is(err, context.Canceled) ||
		fromNATS && !slices.ContainsFunc(lasting, func(e error) bool { return errors.Is(err, e) })
}

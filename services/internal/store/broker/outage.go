package broker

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

// permanentErrors holds the errors of NATS that are caused by what was sent or
// stored. Waiting does not cure them.
var permanentErrors = []error{
	nats.ErrMaxPayload,
	nats.ErrBadSubject,
	jetstream.ErrInvalidSubject,
	jetstream.ErrDigestMismatch,
	&jetstream.APIError{ErrorCode: 10054}, // over the stream's max_msg_size
}

// countsTowardsParking reports whether a handler's error is the message's own fault.
func (q WorkQueue) countsTowardsParking(err error) bool {
	if errors.Is(err, ErrOutdated) || isOutage(err) {
		return false
	}
	if q.CallsOut {
		return errors.Is(err, ErrUnreadable) || errors.Is(err, errPanic)
	}
	return true
}

// isOutage reports whether any part of err is a failure of NATS, its disk or the network.
func isOutage(err error) bool {
	switch wrapper := err.(type) { //nolint:errorlint // each link of the chain is judged by itself
	case nil:
		return false
	case net.Error: // a deadline and a system call's error are among these
		return true
	case interface{ Unwrap() []error }:
		return slices.ContainsFunc(wrapper.Unwrap(), isOutage)
	case interface{ Unwrap() error }:
		if isOutage(wrapper.Unwrap()) {
			return true
		}
	}
	if errors.Is(err, context.Canceled) {
		return true
	}
	// The client's errors have no type in common, only this prefix.
	fromNATS := strings.HasPrefix(err.Error(), "nats: ")
	permanent := slices.ContainsFunc(permanentErrors, func(target error) bool { return errors.Is(err, target) })
	return fromNATS && !permanent
}

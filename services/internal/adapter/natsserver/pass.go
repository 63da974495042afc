package natsserver

import (
	"context"
	"slices"
)

// Pass is what an outside client may do.
type Pass struct {
	// Name stands for the client in NATS's logs and monitoring.
	Name string
	// Unlimited allows every subject. Otherwise the client has Publish, Subscribe
	// and the subjects below Inbox.
	Unlimited          bool
	Publish, Subscribe []string
	Inbox              string
	// Apart keeps the client out of the streams' account. A client who may publish
	// to a stream needs this, because JetStream sends its acknowledgement to any reply
	// subject that the client names, even another stream's. Passes with the same Inbox
	// share an account, so they must allow the same subjects.
	Apart bool
	// Watch blocks until the pass ends, or reports false if ctx ended first.
	Watch func(ctx context.Context) (ended bool)
}

// Judge returns the pass that a token earns, or nil.
type Judge func(token string) *Pass

// subscribable returns every subject that the client may subscribe to.
func (p *Pass) subscribable() []string { return append(slices.Clone(p.Subscribe), p.Inbox+".>") }

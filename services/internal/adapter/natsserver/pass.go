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
	// Apart keeps the client out of the streams' account. One who may publish to a
	// stream needs that: JetStream acknowledges on any reply subject that is
	// named, be it another stream's. Passes with one Inbox must be alike.
	Apart bool
	// Watch blocks until the pass ends, or reports false if ctx ended first.
	Watch func(ctx context.Context) (ended bool)
}

// Judge returns the pass that a token earns, or nil.
type Judge func(token string) *Pass

func (p *Pass) hears() []string { return append(slices.Clone(p.Subscribe), p.Inbox+".>") }

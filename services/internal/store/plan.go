package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
)

const publisherConsumer = "publisher"

// ErrOutdated means that something made from newer input is stored already.
var ErrOutdated = errors.New("a newer one is stored")

// Plan is a published plan.
type Plan struct {
	Network string `json:"network"`
	// Version counts the day's published plans from 1.
	Version uint64 `json:"version" doc:"Rises with every plan published for the day."`
	// Revision is the instance's.
	Revision        uint64 `json:"revision" doc:"The plan covers every change to the day up to this revision."`
	NetworkRevision uint64 `json:"network_revision" doc:"The revision of the network that was planned."`
	// Final is set on the last plan of a solve that ran to its end.
	Final       bool      `json:"final" doc:"No better plan follows unless the day changes."`
	PublishedAt time.Time `json:"published_at"`
	day.Plan
}

// Key names the plan's day.
func (p *Plan) Key() Key { return Key{Network: p.Network, Date: p.Date} }

// Settles reports whether a solve of the given revision can add nothing to p.
func (p *Plan) Settles(revision uint64) bool {
	return p.Revision > revision || p.Revision == revision && p.Final
}

// Plan returns a day's newest plan, or [ErrNotFound].
func (s *Store) Plan(ctx context.Context, key Key) (*Plan, error) {
	plan := &Plan{}
	msg, err := s.newest(ctx, plansStream, key.subject(plansPrefix), plan)
	if err != nil {
		return nil, err
	}
	if msg == nil {
		return nil, ErrNotFound
	}
	return plan, nil
}

// HasPlan reports whether a day has a plan.
func (s *Store) HasPlan(ctx context.Context, key Key) (bool, error) {
	msg, err := s.last(ctx, plansStream, key.subject(plansPrefix))
	return msg != nil, err
}

// headHeader repeats a plan's version, revision and final.
const headHeader = "Labroute-Plan"

// planHead is as much of a plan as orders it among the others.
type planHead struct {
	Version, Revision uint64
	Final             bool
}

// PlanVersion returns the version of a day's newest plan, or 0.
func (s *Store) PlanVersion(ctx context.Context, key Key) (uint64, error) {
	head, _, err := s.planHead(ctx, key.subject(plansPrefix))
	return head.Version, err
}

// planHead returns a subject's last message, or nil, and reads its body only if
// it has no headHeader.
func (s *Store) planHead(ctx context.Context, subject string) (head planHead, msg *jetstream.RawStreamMsg, err error) {
	if msg, err = s.last(ctx, plansStream, subject); msg == nil {
		return head, nil, err
	}
	if _, err := fmt.Sscan(msg.Header.Get(headHeader), &head.Version, &head.Revision, &head.Final); err == nil {
		return head, msg, nil
	}
	head = planHead{}
	msg, err = s.newest(ctx, plansStream, subject, &head)
	return head, msg, err
}

// PutPlan publishes plan as its day's newest. A Version of 0 becomes the next. It
// returns [ErrOutdated] if the stored plan has as high a version, or
// [Plan.Settles] its revision.
func (s *Store) PutPlan(ctx context.Context, plan *Plan) error {
	subject := plan.Key().subject(plansPrefix)
	version := plan.Version
	return retry(ctx, func() error {
		stored, old, err := s.planHead(ctx, subject)
		if err != nil {
			return err
		}
		if (&Plan{Revision: stored.Revision, Final: stored.Final}).Settles(plan.Revision) ||
			version != 0 && stored.Version >= version {
			return ErrOutdated
		}
		plan.Version = max(version, stored.Version+1)
		msg, err := s.encode(ctx, subject, plan)
		if err != nil {
			return err
		}
		msg.Header.Set(headHeader, fmt.Sprint(plan.Version, plan.Revision, plan.Final))
		return s.replace(ctx, old, msg)
	})
}

// ConsumePlans calls handle with the day of each plan that is published. It is a
// work queue, as the package describes.
func (s *Store) ConsumePlans(ctx context.Context, handle func(context.Context, Key) error) error {
	q := queue{stream: plansStream, name: publisherConsumer, workers: 4}
	return s.consume(ctx, q, func(ctx context.Context, msg jetstream.Msg, _ *jetstream.MsgMetadata) error {
		key, ok := parseKey(msg.Subject(), plansPrefix)
		if !ok {
			return nil // not labroute's
		}
		return handle(ctx, key)
	})
}

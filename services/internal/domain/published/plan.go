// Package published holds plans and tours in the form in which the services publish
// them, and decides when a new version is due and what it changes for a driver.
package published

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// Plan is a [day.Plan] as a solver publishes it. It adds what only a server knows: the
// network, and where the plan stands among the day's other plans.
type Plan struct {
	Network string `json:"network"`
	// Version counts the day's published plans from 1.
	Version uint64 `json:"version" doc:"Rises with every plan published for the day."`
	// Revision is that of the instance which was solved.
	Revision        uint64 `json:"revision" doc:"The plan covers every change to the day up to this revision."`
	NetworkRevision uint64 `json:"network_revision" doc:"The revision of the network that was planned."`
	// Final is set on the last plan of a solve that ran to its end.
	Final       bool      `json:"final" doc:"No better plan follows unless the day changes."`
	PublishedAt time.Time `json:"published_at"`
	day.Plan
}

// Key names the plan's day.
func (p *Plan) Key() ledger.Key { return ledger.Key{Network: p.Network, Date: p.Date} }

// Head returns the fields that order the plan among the day's others.
func (p *Plan) Head() Head { return Head{Version: p.Version, Revision: p.Revision, Final: p.Final} }

// Head is as much of a [Plan] as orders it among the day's other plans.
type Head struct {
	Version  uint64
	Revision uint64
	Final    bool
}

// Settles reports whether a solve of the given revision can add nothing to this plan.
func (h Head) Settles(revision uint64) bool {
	return h.Revision > revision || h.Revision == revision && h.Final
}

// Supersedes reports whether this plan must stay in place of one that is offered. A plan
// that has not been given a version yet is judged by its revision alone.
func (h Head) Supersedes(offered Head) bool {
	hasVersion := offered.Version != 0
	return h.Settles(offered.Revision) || hasVersion && h.Version >= offered.Version
}

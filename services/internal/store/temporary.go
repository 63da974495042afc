package store

import (
	"context"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/domain/replan"
	"github.com/labroute/labroute/services/internal/store/alerts"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/daywatch"
	"github.com/labroute/labroute/services/internal/store/health"
	"github.com/labroute/labroute/services/internal/store/networks"
	"github.com/labroute/labroute/services/internal/store/parked"
	"github.com/labroute/labroute/services/internal/store/plans"
	"github.com/labroute/labroute/services/internal/store/queue"
	"github.com/labroute/labroute/services/internal/store/retention"
	"github.com/labroute/labroute/services/internal/store/roadcache"
	"github.com/labroute/labroute/services/internal/store/seen"
	"github.com/labroute/labroute/services/internal/store/submissions"
	"github.com/labroute/labroute/services/internal/store/tokens"
	"github.com/labroute/labroute/services/internal/store/tours"
)

// This file keeps the old names alive while the callers move to the new packages.

//nolint:revive // temporary
type (
	Key         = ledger.Key
	Network     = ledger.Network
	Roads       = ledger.Roads
	OffRoad     = ledger.OffRoad
	FullError   = ledger.FullError
	Plan        = published.Plan
	Tour        = published.Tour
	TourChange  = published.TourChange
	TourDetails = published.TourDetails
	TourLab     = published.TourLab
	TourSite    = published.TourSite
	TourWindow  = published.TourWindow
	TourRequest = published.TourRequest
	Snapshot    = replan.Snapshot
	Options     = broker.Options
	Parked      = broker.Parked
	Reach       = broker.Permissions
	Alert       = alerts.Message
	Change      = daylog.Change
	DayMarks    = daywatch.Versions
	Grant       = tokens.Grant
	Instance    = queue.Instance
	Seen        = seen.Mark
	Submission  = submissions.Submission
	Verdict     = submissions.Verdict
	Removed     = retention.Removed
)

//nolint:revive // temporary
var (
	ErrNotFound     = broker.ErrNotFound
	ErrUnreadable   = broker.ErrUnreadable
	ErrOutdated     = broker.ErrOutdated
	Connect         = broker.Connect
	Encode          = broker.Escape
	Streams         = broker.Streams
	DriverReach     = broker.DriverPermissions
	SubmitterReach  = broker.SubmitterPermissions
	DispatcherReach = broker.DispatcherPermissions
	Writable        = health.Writable
	SnapshotOn      = replan.TakeSnapshot
)

type (
	t1  = daylog.Store
	t2  = networks.Store
	t3  = submissions.Store
	t4  = queue.Store
	t5  = plans.Store
	t6  = tours.Store
	t7  = seen.Store
	t8  = alerts.Store
	t9  = tokens.Store
	t10 = roadcache.Store
	t11 = parked.Store
	t12 = health.Checker
	t13 = retention.Remover
)

type temporary struct {
	*t1
	*t2
	*t3
	*t4
	*t5
	*t6
	*t7
	*t8
	*t9
	*t10
	*t11
	*t12
	*t13
}

func (s *Store) embed() {
	s.temporary = temporary{
		s.Days, s.NetworkStore, s.Submissions, s.Queue, s.Plans, s.Tours, s.SeenMarks, s.Alerts, s.Tokens,
		s.RoadCache, s.Parked, s.Health, s.Retention,
	}
}

// PaceAsking is temporary.
func (s *Store) PaceAsking(ctx context.Context) { s.Queue.WaitForSolvers(ctx) }

// GrantsEdition is temporary.
func (s *Store) GrantsEdition(ctx context.Context) (string, error) {
	return s.Tokens.GrantsVersion(ctx)
}

// PutDetailedTour is temporary.
func (s *Store) PutDetailedTour(ctx context.Context, p *Plan, d string, t []day.Trip, x *TourDetails) (bool, error) {
	return s.Tours.PutTour(ctx, p, d, t, x)
}

// DayWatch is temporary.
type DayWatch struct {
	*daywatch.Watch
	Stirred <-chan struct{}
}

// Marks is temporary.
func (w *DayWatch) Marks(ctx context.Context) (DayMarks, error) { return w.Versions(ctx) }

// WatchDay is temporary.
func (s *Store) WatchDay(key Key) (*DayWatch, error) {
	w, err := s.DayWatcher.WatchDay(key)
	if err != nil {
		return nil, err
	}
	return &DayWatch{w, w.Activity}, nil
}

package ingest

import (
	"context"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/queue"
	"github.com/labroute/labroute/services/internal/store/submissions"
)

// Days is the days' logs, to which ingest writes every change and from which it learns of them.
type Days interface {
	api.DayReader
	UpdateDay(ctx context.Context, key ledger.Key, decide func(*ledger.Day) (*ledger.Entry, error)) (uint64, error)
	LastWritten(ctx context.Context, key ledger.Key) (time.Time, error)
	ConsumeChanges(ctx context.Context, handle func(context.Context, daylog.Change) error) error
}

// Networks holds the revisions of the networks.
type Networks interface {
	api.NetworkReader
	ListNetworks(ctx context.Context) (map[string]uint64, error)
	PutNetworkWithRoads(
		ctx context.Context,
		id string,
		network *day.Day,
		roads *ledger.Roads,
		allow func() error,
	) (revision uint64, err error)
}

// Submissions hands out the batches of requests that come over NATS.
type Submissions interface {
	ConsumeSubmissions(
		ctx context.Context,
		handle func(context.Context, submissions.Submission) (submissions.Verdict, error),
	) error
}

// Queue takes the instances that solvers are to plan.
type Queue interface {
	PutInstance(ctx context.Context, instance *queue.Instance) error
	WaitForSolvers(ctx context.Context)
}

// Plans tells which of a day's plans has been stored.
type Plans interface {
	PlanVersion(ctx context.Context, key ledger.Key) (uint64, error)
}

// Alerts sends the alerts that a day's log holds.
type Alerts interface {
	PutAlert(ctx context.Context, key ledger.Key, alert ledger.Alert) error
}

package publisher

import (
	"context"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/alerts"
)

// Plans gives the plans that are to be split into tours.
type Plans interface {
	api.PlanReader
	PlanVersion(ctx context.Context, key ledger.Key) (uint64, error)
	ConsumePlans(ctx context.Context, handle func(context.Context, ledger.Key) error) error
}

// Alerts hands out the alerts that are to be posted to the webhook.
type Alerts interface {
	ConsumeAlerts(ctx context.Context, handle func(ctx context.Context, alert *alerts.Message, body []byte) error) error
}

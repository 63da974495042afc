package daemon

import (
	"context"
	"math/rand/v2"
	"time"
)

// retainEvery is the mean time between two looks for what is too old.
const retainEvery = 6 * time.Hour

// retain removes what is older than retention.days, at once and then now and
// again, until ctx ends.
func (p *process) retain(ctx context.Context) error {
	for {
		cutoff := time.Now().AddDate(0, 0, -p.Config.RetentionDays)
		removed, err := p.store.Retention.RemoveOld(ctx, cutoff)
		p.Logger.Info("removed what is past retention.days", "before", cutoff.UTC().Truncate(time.Second),
			"days", removed.Days, "network_revisions", removed.Revisions, "objects", removed.Objects)
		if err != nil && ctx.Err() == nil {
			p.Logger.Error("retention failed, and will be tried again", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(retainEvery/2 + rand.N(retainEvery)): // copies that started together drift apart
		}
	}
}

package solver

import (
	"context"
	"errors"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// The values of a plan's warm_start.source, beside "none".
const (
	fromRedis  = "redis"
	fromStream = "stream"
)

// warmStartsFor returns the plans to begin from. A day that has tours begins from its
// own plan, which drivers have seen. Any other day begins from the day before and the
// same weekday a week before. No failure here stops a solve.
func (s *Service) warmStartsFor(ctx context.Context, key ledger.Key, current *published.Plan) []solve.WarmStart {
	if len(current.Tours) > 0 {
		return []solve.WarmStart{{Plan: &current.Plan, Source: fromStream}}
	}
	earlierDays := []ledger.Key{calendar.AddDays(key, -1), calendar.AddDays(key, -7)}
	cached := make([]*day.Plan, len(earlierDays))
	if s.options.Cache != nil {
		var err error
		cached, err = s.options.Cache.Get(ctx, earlierDays)
		s.noteCacheResult(err)
	}
	var starts []solve.WarmStart
	for i, earlier := range earlierDays {
		if cached[i] != nil && len(cached[i].Tours) > 0 {
			starts = append(starts, solve.WarmStart{Plan: cached[i], Source: fromRedis})
			continue
		}
		stored, err := s.options.Plans.Plan(ctx, earlier)
		if err == nil {
			starts = append(starts, solve.WarmStart{Plan: &stored.Plan, Source: fromStream})
		} else if !errors.Is(err, broker.ErrNotFound) {
			s.options.Logger.Warn("could not read a plan to start from",
				"network", earlier.Network, "date", earlier.Date, "error", err)
		}
	}
	return starts
}

// noteCacheResult counts every failure of Redis, but logs only when Redis starts to
// fail and when it comes back.
func (s *Service) noteCacheResult(err error) {
	isDown := err != nil
	if isDown {
		s.metrics.cacheErrors.Inc()
	}
	wasDown := s.cacheDown.Swap(isDown)
	switch {
	case isDown && !wasDown:
		s.options.Logger.Warn("Redis is failing; warm starts come from the plan stream", "error", err)
	case wasDown && !isDown:
		s.options.Logger.Info("Redis is back")
	}
}

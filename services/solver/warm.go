package solver

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
	"github.com/labroute/labroute/services/internal/store"
)

// The values of a plan's warm_start.source, beside "none".
const (
	fromRedis  = "redis"
	fromStream = "stream"
)

// warmStartsFor returns the plans to begin from. A day that has tours begins
// from its own, which drivers have seen. Any other begins from the day before
// and the same weekday a week before. No failure here stops a solve.
func (s *Service) warmStartsFor(ctx context.Context, key store.Key, current *store.Plan) []solve.WarmStart {
	if len(current.Tours) > 0 {
		return []solve.WarmStart{{Plan: &current.Plan, Source: fromStream}}
	}
	date, err := time.Parse(time.DateOnly, key.Date)
	if err != nil {
		return nil
	}
	var keys []store.Key
	for _, back := range []int{1, 7} {
		keys = append(keys, store.Key{Network: key.Network, Date: date.AddDate(0, 0, -back).Format(time.DateOnly)})
	}
	cached := make([]*day.Plan, len(keys))
	if s.o.Cache != nil {
		cached, err = s.o.Cache.Get(ctx, keys)
		s.noteCache(err)
	}
	var starts []solve.WarmStart
	for i, earlier := range keys {
		if cached[i] != nil && len(cached[i].Tours) > 0 {
			starts = append(starts, solve.WarmStart{Plan: cached[i], Source: fromRedis})
		} else if stored, err := s.o.Store.Plan(ctx, earlier); err == nil {
			starts = append(starts, solve.WarmStart{Plan: &stored.Plan, Source: fromStream})
		} else if !errors.Is(err, store.ErrNotFound) {
			s.o.Logger.Warn(
				"could not read a plan to start from",
				"network",
				earlier.Network,
				"date",
				earlier.Date,
				"error",
				err,
			)
		}
	}
	return starts
}

// noteCache logs when Redis goes and when it comes back, not every failure.
func (s *Service) noteCache(err error) {
	if err != nil {
		s.cacheErrors.Inc()
	}
	switch wasDown := s.cacheDown.Swap(err != nil); {
	case err != nil && !wasDown:
		s.o.Logger.Warn("Redis is failing; warm starts come from the plan stream", "error", err)
	case err == nil && wasDown:
		s.o.Logger.Info("Redis is back")
	}
}

// Package rediscache keeps each day's newest plan in Redis, for later days to
// start from. It is only a cache: every call gives up quickly, and whatever is
// missing or unreadable is a miss.
package rediscache

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	// callTimeout bounds each call, since a solve waits for it.
	callTimeout = 500 * time.Millisecond
	// keepFor is how long after its date a plan can still be a warm start: the
	// same weekday a week on, with room for time zones.
	keepFor = 9 * 24 * time.Hour
)

// Cache is a connection to Redis. It is safe for concurrent use.
type Cache struct{ client *redis.Client }

// silentLogger drops go-redis's own log, which repeats the errors that calls return.
type silentLogger struct{}

func (silentLogger) Printf(context.Context, string, ...any) {}

var silenceClientLog = sync.OnceFunc(func() { redis.SetLogger(silentLogger{}) })

// Open prepares a cache at a redis://, rediss:// or unix:// URL. Redis need not
// be up.
func Open(address string) (*Cache, error) {
	options, err := redis.ParseURL(address)
	if malformed, ok := errors.AsType[*url.Error](err); ok {
		err = malformed.Err // without the URL, which may hold a password
	}
	if err != nil {
		return nil, fmt.Errorf("redis.url: %w", err)
	}
	silenceClientLog()
	options.ContextTimeoutEnabled = true
	options.DialTimeout = callTimeout
	options.DialerRetries = 1
	options.MaxRetries = 1
	return &Cache{client: redis.NewClient(options)}, nil
}

// Close drops the connections.
func (c *Cache) Close() { _ = c.client.Close() } // nothing is pending

// redisKey includes the format's version, so that releases with different formats never
// read each other's values.
func redisKey(key ledger.Key) string {
	return "labroute:v1:plan:" + broker.Escape(key.Network) + ":" + key.Date
}

// Put caches a plan until nine days after its date, or after now if that is later.
func (c *Cache) Put(ctx context.Context, plan *published.Plan) error {
	data, err := json.Marshal(plan)
	if err != nil {
		return err
	}
	date, err := time.Parse(time.DateOnly, plan.Date)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	lifetime := max(keepFor, time.Until(date.Add(keepFor)))
	return c.client.Set(ctx, redisKey(plan.Key()), data, lifetime).Err()
}

// Get returns a plan for each key, with nil for a miss. On an error they are
// all nil.
func (c *Cache) Get(ctx context.Context, keys []ledger.Key) ([]*day.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = redisKey(key)
	}
	plans := make([]*day.Plan, len(keys))
	values, err := c.client.MGet(ctx, names...).Result()
	if err != nil {
		return plans, err
	}
	for i, value := range values[:min(len(values), len(keys))] {
		text, _ := value.(string)
		var plan published.Plan
		if json.Unmarshal([]byte(text), &plan) == nil && plan.Key() == keys[i] && plan.Tours != nil {
			plans[i] = &plan.Plan
		}
	}
	return plans, nil
}

// Ping returns nil if Redis answers now.
func (c *Cache) Ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return c.client.Ping(ctx).Err()
}

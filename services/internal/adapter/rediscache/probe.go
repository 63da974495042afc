package rediscache

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// Probe returns nil if Redis lets this client write and read plans. A read-only
// replica, or a user without those rights, still answers [Cache.Ping].
func (c *Cache) Probe(ctx context.Context) error {
	unused := ledger.Key{Date: "probe"} // no network has an empty id
	if err := c.client.Set(ctx, redisKey(unused), "", time.Second).Err(); err != nil {
		return err
	}
	return c.client.MGet(ctx, redisKey(unused)).Err()
}

package doctor

import (
	"context"

	"github.com/redis/go-redis/v9"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/rediscache"
)

func checkRedis(ctx context.Context, c *config.Config) Finding {
	if c.RedisURL == "" {
		return finding(Unused, "redis.url is not set, so warm starts come from the plan stream")
	}
	trust, err := certs.ForClient("redis.", c.RedisTLS, silent)
	var cache *rediscache.Cache
	if err == nil {
		cache, err = rediscache.OpenTLS(c.RedisURL, trust)
	}
	if err != nil {
		return finding(Failed, "%v", err).withRemedy("Change the setting named.")
	}
	defer cache.Close()
	where := hosts(c.RedisURL)
	if err = cache.Probe(ctx); err == nil {
		return finding(OK, "%s takes writes and reads", where)
	}
	f := finding(Failed, "%s: %v", where, err)
	switch {
	case redis.IsAuthError(err):
		return f.withRemedy("Put its password in redis.url, as redis://USER:PASSWORD@HOST:6379, " +
			"where USER may be empty.")
	case redis.IsPermissionError(err):
		return f.withRemedy("Allow this user SET and MGET on the keys labroute:*.")
	case redis.IsReadOnlyError(err):
		return f.withRemedy("Name the primary in redis.url, not a replica.")
	case redis.IsOOMError(err):
		return f.withRemedy("Raise its maxmemory, or set its maxmemory-policy to volatile-lru.")
	}
	return f.withRemedy(reachRemedy("redis.", err))
}

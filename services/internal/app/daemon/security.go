package daemon

import (
	"crypto/tls"
	"errors"
	"log/slog"
	"strings"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/natsclient"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// security holds the certificates and credentials that the settings name, once read.
type security struct {
	// ports and redis are nil if no file is set for them.
	ports *certs.Pair
	redis *tls.Config
	nats  broker.Options
}

// openSecurity reads the files that a role needs. The error names each that is unusable.
func openSecurity(role Role, c *config.Config, logger *slog.Logger) (s security, err error) {
	var portsErr, natsErr, redisErr error
	s.ports, portsErr = certs.OpenPair("tls.", c.TLS, logger)
	s.nats, natsErr = natsclient.Options(c.NATS, logger)
	if role.runs(Solver) {
		s.redis, redisErr = certs.ForClient("redis.", c.RedisTLS, logger)
		if s.redis != nil && !strings.HasPrefix(strings.ToLower(c.RedisURL), "rediss:") {
			redisErr = errors.New("redis.ca_file and redis.cert_file need a redis.url that begins with rediss://")
		}
	}
	return s, errors.Join(portsErr, natsErr, redisErr)
}

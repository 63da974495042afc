package store

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/config"
)

// OptionsFor turns the settings into options, and fails if a file that they name
// cannot be used. Credentials and a client certificate are read again at each
// reconnection.
func OptionsFor(c config.NATS, logger *slog.Logger) (Options, error) {
	o := Options{URL: c.URL, Replicas: c.Replicas, Logger: logger}
	trust, err := certs.ForClient("nats.", c.TLS, logger)
	if err != nil {
		return o, err
	}
	if trust != nil {
		o.Dial = append(o.Dial, nats.Secure(trust))
	}
	if c.CredsFile != "" {
		data, err := os.ReadFile(c.CredsFile)
		if err != nil {
			return o, fmt.Errorf("nats.creds_file: %w", err)
		}
		if _, err := nkeys.ParseDecoratedUserNKey(data); err != nil {
			return o, errors.New(
				`nats.creds_file: it must hold a user's JWT and seed, as "nsc generate creds" writes them`,
			)
		}
		o.Dial = append(o.Dial, nats.UserCredentials(c.CredsFile))
	}
	return o, nil
}

// Package natsclient turns the settings for NATS into the options with which the
// store connects.
package natsclient

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// Options fails if a file that the settings name cannot be used. Credentials and a
// client certificate are read again at each reconnection.
func Options(settings config.NATS, logger *slog.Logger) (broker.Options, error) {
	o := broker.Options{URL: settings.URL, Replicas: settings.Replicas, Logger: logger}
	trust, err := certs.ForClient("nats.", settings.TLS, logger)
	if err != nil {
		return o, err
	}
	if trust != nil {
		o.Dial = append(o.Dial, nats.Secure(trust))
	}
	if settings.CredsFile != "" {
		if err := checkCredentials(settings.CredsFile); err != nil {
			return o, fmt.Errorf("nats.creds_file: %w", err)
		}
		o.Dial = append(o.Dial, nats.UserCredentials(settings.CredsFile))
	}
	return o, nil
}

func checkCredentials(file string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	if _, err := nkeys.ParseDecoratedUserNKey(data); err != nil {
		return errors.New(`it must hold a user's JWT and seed, as "nsc generate creds" writes them`)
	}
	return nil
}

package daemon

import (
	"errors"
	"fmt"
	"log/slog"

	"github.com/labroute/labroute/services/internal/adapter/config"
)

// Check refuses settings that cannot work together in this role.
func Check(role Role, c *config.Config) error {
	embedded := c.NATS.URL == ""
	switch {
	case embedded && role != All:
		return fmt.Errorf("%s on its own needs a NATS server to share with the other services: "+
			`set LABROUTE_NATS_URL, or run all three with "labroute serve"`, role)
	case embedded && c.NATS.Replicas > 1:
		return errors.New("nats.replicas needs a cluster, and the embedded server is one node: set nats.url")
	case !embedded && c.NATS.Listen != "":
		return errors.New("nats.listen is for the embedded server, and nats.url turns that off: unset one")
	case !embedded && c.NATS.WebSocket != "":
		return errors.New("nats.websocket is for the embedded server, and nats.url turns that off: unset one")
	case embedded && c.NATS.CalloutSeed != "":
		return errors.New("nats.callout_seed is for an outside server: set nats.url, " +
			"or unset it, as the embedded server checks tokens itself")
	case c.Alerts.WebhookURL != "" && c.Alerts.WebhookSecret == "":
		return errors.New("alerts.webhook_url needs alerts.webhook_secret, with which each call is signed")
	case embedded && (c.NATS.CredsFile != "" || c.NATS.TLS != config.TLS{}):
		return errors.New("nats.creds_file, ca_file, cert_file and key_file are for an outside server: set nats.url. " +
			"The embedded server's ports use tls.cert_file")
	}
	_, err := openSecurity(role, c, slog.New(slog.DiscardHandler))
	return err
}

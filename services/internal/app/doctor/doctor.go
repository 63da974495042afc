// Package doctor tries each thing that the services depend on, as they would use
// it, and says how to mend what is wrong. It contacts only what is configured.
package doctor

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/app/daemon"
)

// timeout bounds all the checks, which run at once.
const timeout = 30 * time.Second

// Status says how a check came out.
type Status string

// The statuses.
const (
	OK      Status = "ok"
	Unused  Status = "unused"
	Warning Status = "warning"
	Failed  Status = "failed"
)

// Finding is the outcome of one check. It holds no secret.
type Finding struct {
	Part   string `json:"part"`
	Status Status `json:"status"`
	Detail string `json:"detail"`
	// Remedy is set on a warning or a failure.
	Remedy string `json:"remedy,omitempty"`
}

var silent = slog.New(slog.DiscardHandler)

// Examine runs every check.
func Examine(ctx context.Context, c *config.Config) []Finding {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	checks := []struct {
		part string
		run  func(context.Context, *config.Config) Finding
	}{
		{"settings", checkSettings},
		{"TLS", checkTLS},
		{"NATS", checkNATS},
		{"Redis", checkRedis},
		{"HiGHS", checkHiGHS},
		{"OSRM", checkOSRM},
	}
	findings := make([]Finding, len(checks))
	var group sync.WaitGroup
	for i, check := range checks {
		group.Go(func() {
			findings[i] = check.run(ctx, c)
			findings[i].Part = check.part
		})
	}
	group.Wait()
	return findings
}

func finding(status Status, format string, args ...any) Finding {
	return Finding{Status: status, Detail: fmt.Sprintf(format, args...)}
}

func (f Finding) withRemedy(remedy string) Finding {
	f.Remedy = remedy
	return f
}

func checkSettings(_ context.Context, c *config.Config) Finding {
	if err := daemon.Check(daemon.All, c); err != nil {
		return finding(Failed, "%v", err).withRemedy(`Change the settings named: "labroute serve" refuses them.`)
	}
	if c.RetentionDays > 0 {
		return finding(OK, "days are kept for %d days", c.RetentionDays)
	}
	return finding(OK, "days are kept for ever")
}

func checkTLS(_ context.Context, c *config.Config) Finding {
	const renew = "Renew it. A running server picks the new files up."
	const notice = 14 * 24 * time.Hour
	pair, err := certs.OpenPair("tls.", c.TLS, silent)
	switch {
	case err != nil:
		return finding(Failed, "%v", err).withRemedy("Name a certificate and its key that this user can read.")
	case pair == nil:
		return finding(Unused, "tls.cert_file is not set, so the ports are not encrypted")
	}
	leaf := pair.Leaf()
	left := time.Until(leaf.NotAfter)
	end := leaf.NotAfter.Format(time.DateOnly)
	switch {
	case left < 0:
		return finding(Failed, "the certificate expired on %s", end).withRemedy(renew)
	case time.Now().Before(leaf.NotBefore):
		return finding(Failed, "the certificate is not good before %s", leaf.NotBefore.Format(time.RFC3339)).
			withRemedy("Check this machine's clock.")
	case left < notice:
		return finding(Warning, "the certificate expires on %s", end).withRemedy(renew)
	default:
		return finding(OK, "the certificate is good until %s", end)
	}
}

// hosts shows a list of URLs without their credentials, paths and queries.
func hosts(urls string) string {
	var shown []string
	for address := range strings.SplitSeq(urls, ",") {
		if u, err := url.Parse(address); err == nil && u.Scheme == "unix" {
			shown = append(shown, u.Path)
		} else if err == nil {
			shown = append(shown, u.Host)
		}
	}
	return strings.Join(shown, ", ")
}

// reachRemedy says what to do about a failure to reach the server whose settings start with prefix.
func reachRemedy(prefix string, err error) string {
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return fmt.Sprintf("Name its authority in %[1]sca_file, and use a host name from its certificate in %[1]surl.",
			prefix)
	}
	if strings.Contains(err.Error(), "remote error: tls") {
		return fmt.Sprintf("Set %[1]scert_file and %[1]skey_file to a client certificate that it trusts.", prefix)
	}
	return fmt.Sprintf("Check that it runs and can be reached, and the scheme, host and port in %[1]surl. "+
		"If it asks for a client certificate, set %[1]scert_file.", prefix)
}

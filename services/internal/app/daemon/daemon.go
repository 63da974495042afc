// Package daemon runs one service, or all three, as this process: it opens
// what they need, serves their routes, and stops them in order.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/adapter/rediscache"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
)

// Role says which services a process runs.
type Role string

// The roles.
const (
	All       Role = "all"
	Ingest    Role = "ingest"
	Solver    Role = "solver"
	Publisher Role = "publisher"
)

func (r Role) runs(service Role) bool { return r == All || r == service }

// They differ so that the three can share a machine unconfigured.
var defaultListen = map[Role]string{
	All: "127.0.0.1:8080", Ingest: "127.0.0.1:8080", Publisher: "127.0.0.1:8081", Solver: "127.0.0.1:8082",
}

// stopPatience is how long calls in hand may run on once a stop is asked for.
const stopPatience = 5 * time.Second

// Options says what to run. Every field is required.
type Options struct {
	Role    Role
	Config  *config.Config
	Logger  *slog.Logger
	Version string
	// OnStart is called once, when the process is ready for calls.
	OnStart func(Started)
}

// Started says where a process can be reached.
type Started struct {
	URL string
	// NATSURL and WebSocketURL are set if the embedded server has that port open.
	NATSURL, WebSocketURL string
	// NewAdminToken is set on the one start that made it.
	NewAdminToken string
}

// Check refuses settings that cannot work together in this role.
func Check(role Role, c *config.Config) error {
	switch embedded := c.NATS.URL == ""; {
	case embedded && role != All:
		return fmt.Errorf(
			`%s on its own needs a NATS server to share with the other services: set LABROUTE_NATS_URL, or run all three with "labroute serve"`,
			role)
	case embedded && c.NATS.Replicas > 1:
		return errors.New("nats.replicas needs a cluster, and the embedded server is one node: set nats.url")
	case !embedded && c.NATS.Listen != "":
		return errors.New("nats.listen is for the embedded server, and nats.url turns that off: unset one")
	case !embedded && c.NATS.WebSocket != "":
		return errors.New("nats.websocket is for the embedded server, and nats.url turns that off: unset one")
	case embedded && c.NATS.CalloutSeed != "":
		return errors.New(
			"nats.callout_seed is for an outside server: set nats.url, or unset it, as the embedded server checks tokens itself",
		)
	case c.Alerts.WebhookURL != "" && c.Alerts.WebhookSecret == "":
		return errors.New("alerts.webhook_url needs alerts.webhook_secret, with which each call is signed")
	case embedded && (c.NATS.CredsFile != "" || c.NATS.TLS != config.TLS{}):
		return errors.New(
			"nats.creds_file, ca_file, cert_file and key_file are for an outside server: set nats.url. The embedded server's ports use tls.cert_file",
		)
	}
	_, err := openSecurity(role, c, slog.New(slog.DiscardHandler))
	return err
}

// Run serves until ctx ends, and returns nil once the work in hand is finished
// or handed back. The settings must have passed [Check].
func Run(ctx context.Context, o Options) error {
	c := o.Config
	o.Logger = token.Redact(o.Logger, c.AdminToken)
	secure, err := openSecurity(o.Role, c, o.Logger)
	if err != nil {
		return err
	}
	// First, so that a taken port cannot cost the one showing of a new admin token.
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", cmp.Or(c.Listen, defaultListen[o.Role]))
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer func() { _ = listener.Close() }() // closed already, unless the start failed
	started := Started{URL: "http://" + listener.Addr().String()}
	if secure.ports != nil {
		started.URL = "https://" + listener.Addr().String()
	}

	p := &process{Options: o, certificate: secure.ports, access: secure.nats}
	if c.RedisURL != "" && o.Role.runs(Solver) {
		if p.cache, err = rediscache.OpenTLS(c.RedisURL, secure.redis); err != nil {
			return err
		}
		defer p.cache.Close()
	}
	var embedded *natsserver.Server
	if c.NATS.URL == "" {
		options := natsserver.Options{
			Folder:    c.Data,
			Listen:    c.NATS.Listen,
			WebSocket: c.NATS.WebSocket,
			TLS:       secure.ports.ForServer(),
			Logger:    o.Logger,
		}
		if embedded, err = natsserver.Start(options); err != nil {
			return err
		}
		defer embedded.Stop()
		p.access.Dial, started.NATSURL, started.WebSocketURL = embedded.Dial(), embedded.URL(), embedded.WebSocketURL()
	}
	if p.store, err = store.Open(ctx, p.access); ctx.Err() != nil && err != nil {
		return nil // stopped while it started
	} else if err != nil {
		return err
	}
	defer p.store.Close()

	p.tokens = token.NewKeeper(p.store, c.AdminToken)
	if o.Role.runs(Ingest) {
		if started.NewAdminToken, err = p.tokens.SettleAdmin(context.WithoutCancel(ctx)); err != nil {
			return err
		}
	}
	if embedded != nil {
		embedded.Admit(p.judge(ctx))
	} else if c.NATS.CalloutSeed != "" && o.Role != Solver { // a solver's cores are busy
		callout := natsserver.Callout{
			URL:     c.NATS.URL,
			Dial:    p.access.Dial,
			Seed:    c.NATS.CalloutSeed,
			Account: c.NATS.CalloutAccount,
			Judge:   p.judge(ctx),
			Logger:  o.Logger,
		}
		stop, err := callout.Start()
		if err != nil {
			return err
		}
		defer stop()
	}
	return p.serve(ctx, listener, started)
}

// process is what the services of one process share.
type process struct {
	Options
	store  *store.Store
	tokens *token.Keeper
	cache  *rediscache.Cache
	// access opens further connections to the store's NATS.
	access store.Options
	// certificate is nil without TLS.
	certificate *certs.Pair
}

func (p *process) serve(ctx context.Context, listener net.Listener, started Started) error {
	group, ctx := errgroup.WithContext(ctx)
	handler, workers := p.assemble(ctx)
	if p.Role.runs(Ingest) && p.Config.RetentionDays > 0 {
		workers = append(workers, p.retain)
	}
	server := &http.Server{
		Handler: p.operated(ctx, handler), TLSConfig: p.certificate.ForServer(),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(p.Logger.Handler(), slog.LevelWarn),
	}
	p.Logger.Info("started", "service", p.Role, "version", p.Version, "url", started.URL)
	p.OnStart(started)
	for _, run := range workers {
		group.Go(func() error { return vital(ctx, run) })
	}
	group.Go(func() error {
		serve := server.Serve
		if server.TLSConfig != nil {
			serve = func(l net.Listener) error { return server.ServeTLS(l, "", "") }
		}
		if err := serve(listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	group.Go(func() error {
		<-ctx.Done()
		p.Logger.Info("stopping")
		patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopPatience)
		defer cancel()
		if server.Shutdown(patience) != nil {
			return server.Close()
		}
		return nil
	})
	return group.Wait()
}

// vital runs a worker, and makes it an error if that ends before ctx does. So a
// process whose worker has died stops, and never goes on looking ready.
func vital(ctx context.Context, run func(context.Context) error) error {
	if err := run(ctx); err != nil || ctx.Err() != nil {
		return err
	}
	return errors.New("a background worker ended unasked")
}

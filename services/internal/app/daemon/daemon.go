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
	"github.com/labroute/labroute/services/internal/store/broker"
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

// defaultListen gives each service its own port, so that the three can share a machine unconfigured.
var defaultListen = map[Role]string{
	All:       "127.0.0.1:8080",
	Ingest:    "127.0.0.1:8080",
	Publisher: "127.0.0.1:8081",
	Solver:    "127.0.0.1:8082",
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

// Run serves until ctx ends, and returns nil once the work in hand is finished
// or handed back. The settings must have passed [Check].
func Run(ctx context.Context, o Options) error {
	c := o.Config
	o.Logger = token.Redact(o.Logger, c.AdminToken)
	secure, err := openSecurity(o.Role, c, o.Logger)
	if err != nil {
		return err
	}
	// The port is opened first. A new admin token is shown only once, so it must not be made by a start
	// that then fails on a port that is taken.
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
		embedded, err = p.startEmbeddedNATS()
		if err != nil {
			return err
		}
		defer embedded.Stop()
		p.access.Dial = embedded.Dial()
		started.NATSURL = embedded.URL()
		started.WebSocketURL = embedded.WebSocketURL()
	}
	p.store, err = store.Open(ctx, p.access)
	if err != nil {
		if ctx.Err() != nil {
			return nil // it was asked to stop while it started
		}
		return err
	}
	defer p.store.Close()

	p.tokens = token.NewKeeper(p.store.Tokens, c.AdminToken)
	if o.Role.runs(Ingest) {
		started.NewAdminToken, err = p.tokens.SettleAdmin(context.WithoutCancel(ctx))
		if err != nil {
			return err
		}
	}
	if embedded != nil {
		embedded.Admit(p.natsAccess(ctx))
	} else if c.NATS.CalloutSeed != "" && o.Role != Solver { // a solver's cores are busy
		stop, err := p.startCallout(ctx)
		if err != nil {
			return err
		}
		defer stop()
	}
	return p.serve(ctx, listener, started)
}

func (p *process) startEmbeddedNATS() (*natsserver.Server, error) {
	return natsserver.Start(natsserver.Options{
		Folder:    p.Config.Data,
		Listen:    p.Config.NATS.Listen,
		WebSocket: p.Config.NATS.WebSocket,
		TLS:       p.certificate.ForServer(),
		Logger:    p.Logger,
	})
}

// startCallout answers an outside NATS server's questions about its clients' tokens.
func (p *process) startCallout(ctx context.Context) (stop func(), err error) {
	callout := natsserver.Callout{
		URL:     p.Config.NATS.URL,
		Dial:    p.access.Dial,
		Seed:    p.Config.NATS.CalloutSeed,
		Account: p.Config.NATS.CalloutAccount,
		Judge:   p.natsAccess(ctx),
		Logger:  p.Logger,
	}
	return callout.Start()
}

// process is what the services of one process share.
type process struct {
	Options
	store  *store.Store
	tokens *token.Keeper
	cache  *rediscache.Cache
	// access opens further connections to the store's NATS.
	access broker.Options
	// certificate is nil without TLS.
	certificate *certs.Pair
}

func (p *process) serve(ctx context.Context, listener net.Listener, started Started) error {
	group, ctx := errgroup.WithContext(ctx)
	handler, workers := p.assemble(ctx)
	server := &http.Server{
		Handler:           handler,
		TLSConfig:         p.certificate.ForServer(),
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(p.Logger.Handler(), slog.LevelWarn),
	}
	p.Logger.Info("started", "service", p.Role, "version", p.Version, "url", started.URL)
	p.OnStart(started)
	for _, run := range workers {
		group.Go(func() error { return runWorker(ctx, run) })
	}
	group.Go(func() error { return serveUntilClosed(server, listener) })
	group.Go(func() error {
		<-ctx.Done()
		p.Logger.Info("stopping")
		return shutDown(context.WithoutCancel(ctx), server)
	})
	return group.Wait()
}

func serveUntilClosed(server *http.Server, listener net.Listener) error {
	var err error
	if server.TLSConfig != nil {
		err = server.ServeTLS(listener, "", "") // the certificate is in TLSConfig
	} else {
		err = server.Serve(listener)
	}
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// shutDown lets the calls in hand run on for a while, and then closes their connections.
func shutDown(ctx context.Context, server *http.Server) error {
	ctx, cancel := context.WithTimeout(ctx, stopPatience)
	defer cancel()
	if server.Shutdown(ctx) != nil {
		return server.Close()
	}
	return nil
}

// runWorker runs a worker, and makes it an error if that ends before ctx does. So a
// process whose worker has died stops, and never goes on looking ready.
func runWorker(ctx context.Context, run worker) error {
	if err := run(ctx); err != nil || ctx.Err() != nil {
		return err
	}
	return errors.New("a background worker ended unasked")
}

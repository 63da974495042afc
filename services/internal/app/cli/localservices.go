package cli

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"log/slog"
	"os"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/app/daemon"
	"github.com/labroute/labroute/services/internal/domain/published"
)

// localServices is all three services in this process, on data that is thrown away.
// The simulate command plays against them.
type localServices struct {
	URL, Token string
	// Plans brings every plan that is published.
	Plans <-chan *published.Plan
	// Stop ends the services and removes their data.
	Stop func() error
}

// startLocalServices takes the solver's and the map's settings, and the address to
// listen on, from c. It touches no outside NATS, Redis, OSRM or webhook.
func startLocalServices(
	ctx context.Context, c *config.Config, logger *slog.Logger, version string,
) (*localServices, error) {
	folder, err := os.MkdirTemp("", "labroute-simulation")
	if err != nil {
		return nil, err
	}
	own := &config.Config{
		Listen:     c.Listen,
		Data:       folder,
		AdminToken: "lra_" + rand.Text(),
		MaxBody:    c.MaxBody,
		NATS:       config.NATS{Listen: "127.0.0.1:0"},
		HiGHSPath:  c.HiGHSPath,
		Solver:     c.Solver,
		Map:        c.Map,
	}
	running, cancel := context.WithCancel(context.WithoutCancel(ctx))
	ready := make(chan daemon.Started, 1)
	ended := make(chan error, 1)
	go func() {
		defer close(ready)
		ended <- daemon.Run(running, daemon.Options{
			Role:    daemon.All,
			Config:  own,
			Logger:  logger,
			Version: version,
			OnStart: func(s daemon.Started) { ready <- s },
		})
	}()
	stop := func() error {
		cancel()
		return errors.Join(<-ended, os.RemoveAll(folder))
	}
	started, ok := <-ready
	if !ok {
		return nil, stop()
	}

	plans := make(chan *published.Plan)
	conn, err := nats.Connect(started.NATSURL, nats.Token(own.AdminToken))
	if err != nil {
		return nil, errors.Join(err, stop())
	}
	_, err = conn.Subscribe("labroute.plans.>", func(msg *nats.Msg) {
		// A plan that is too big for a message has no tours here. It is checked when it is fetched.
		plan := &published.Plan{}
		if json.Unmarshal(msg.Data, plan) == nil && plan.Tours != nil {
			select {
			case plans <- plan:
			case <-running.Done():
			}
		}
	})
	local := &localServices{URL: started.URL, Token: own.AdminToken, Plans: plans, Stop: func() error {
		conn.Close()
		return stop()
	}}
	if err := errors.Join(err, conn.Flush()); err != nil {
		return nil, errors.Join(err, local.Stop())
	}
	return local, nil
}

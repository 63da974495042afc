// Package natsserver runs a NATS server with JetStream inside this process, on
// a data folder. It syncs every write to disk before it acknowledges it, and
// admits nobody without a token.
package natsserver

import (
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// Options configures the server.
type Options struct {
	// Folder is created if it is missing.
	Folder string
	// Listen is the host:port for outside clients, where port 0 picks a free
	// one. If it is empty, no port is opened.
	Listen string
	Logger *slog.Logger
}

// Server is a running embedded server.
type Server struct {
	server *server.Server
	lock   io.Closer
	gate   *gate
}

// Start runs a server and waits until it is ready. It fails if another process
// has the folder, or a newer release wrote it.
func Start(o Options) (*Server, error) {
	s := &Server{gate: &gate{secret: rand.Text()}}
	options := &server.Options{
		ServerName: "labroute", JetStream: true, StoreDir: o.Folder, SyncAlways: true,
		DontListen: o.Listen == "", NoSigs: true, CustomClientAuthentication: s.gate,
	}
	if o.Listen != "" {
		host, port, err := net.SplitHostPort(o.Listen)
		if err == nil {
			options.Port, err = strconv.Atoi(port)
		}
		if err != nil {
			return nil, fmt.Errorf("NATS listen address: %w", err)
		}
		if options.Host = host; options.Port == 0 {
			options.Port = server.RANDOM_PORT
		}
	}
	var err error
	if s.server, err = server.NewServer(options); err != nil {
		return nil, fmt.Errorf("embedded NATS: %w", err)
	}
	if s.lock, err = claimFolder(o.Folder); err != nil {
		return nil, err
	}
	logger := &logger{to: o.Logger.With("part", "nats"), fatal: make(chan string, 1)}
	s.server.SetLogger(logger, false, false)
	s.server.Start() // returns once the streams are recovered
	for giveUp := time.Now().Add(time.Minute); err == nil; {
		ready := s.server.ReadyForConnections(50 * time.Millisecond)
		switch {
		case len(logger.fatal) > 0:
			err = errors.New(<-logger.fatal)
		case ready:
			return s, nil
		case time.Now().After(giveUp):
			err = errors.New("not ready after a minute")
		}
	}
	s.Stop()
	return nil, fmt.Errorf("embedded NATS: %w", err)
}

// Dial returns the options that connect a client in this process.
func (s *Server) Dial() []nats.Option {
	return []nats.Option{nats.InProcessServer(s.server), nats.Token(s.gate.secret)}
}

// Admit lets in the outside clients whose token passes. Until it is called,
// none gets in.
func (s *Server) Admit(passes func(token string) bool) { s.gate.passes.Store(&passes) }

// URL is where outside clients connect, or "" if no port is open.
func (s *Server) URL() string {
	if address := s.server.Addr(); address != nil {
		return "nats://" + address.String()
	}
	return ""
}

// Stop shuts the server down and frees the folder.
func (s *Server) Stop() {
	s.server.Shutdown()
	s.server.WaitForShutdown()
	_ = s.lock.Close() // nothing is written to it
}

type gate struct {
	secret string
	passes atomic.Pointer[func(string) bool]
}

// Check implements [server.Authentication].
func (g *gate) Check(client server.ClientAuthentication) bool {
	token := client.GetOpts().Token
	if subtle.ConstantTimeCompare([]byte(token), []byte(g.secret)) == 1 {
		return true
	}
	passes := g.passes.Load()
	return token != "" && passes != nil && (*passes)(token)
}

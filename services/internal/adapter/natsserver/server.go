// Package natsserver runs a NATS server with JetStream inside this process, on
// a data folder. It syncs every write to disk before it acknowledges it, and
// admits nobody without a token. [Callout] gives an outside server the same rules.
package natsserver

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strconv"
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
	// WebSocket is the same for clients that speak NATS over WebSocket.
	WebSocket string
	// TLS, if not nil, is required on both ports.
	TLS    *tls.Config
	Logger *slog.Logger
}

// Server is a running embedded server.
type Server struct {
	server            *server.Server
	lock              io.Closer
	authenticator     *authenticator
	stopAuthenticator context.CancelFunc
	webSocket         bool
	scheme            string
}

// Start runs a server and waits until it is ready. It fails if another process
// has the folder, or a newer release wrote it.
func Start(o Options) (*Server, error) { return start(o, true) }

func start(o Options, syncAlways bool) (*Server, error) {
	s := &Server{authenticator: &authenticator{secret: rand.Text(), logger: o.Logger}, scheme: "nats://"}
	options := &server.Options{
		ServerName:                 "labroute",
		JetStream:                  true,
		StoreDir:                   o.Folder,
		SyncAlways:                 syncAlways,
		DontListen:                 o.Listen == "",
		NoSigs:                     true,
		CustomClientAuthentication: s.authenticator,
	}
	var err error
	if options.Host, options.Port, err = hostAndPort(o.Listen); err != nil {
		return nil, err
	}
	if options.Websocket.Host, options.Websocket.Port, err = hostAndPort(o.WebSocket); err != nil {
		return nil, err
	}
	options.Websocket.NoTLS = o.TLS == nil
	s.webSocket = o.WebSocket != ""
	if o.TLS != nil {
		options.TLSConfig = o.TLS
		options.Websocket.TLSConfig = o.TLS
		s.scheme = "tls://"
	}
	if s.server, err = server.NewServer(options); err != nil {
		return nil, fmt.Errorf("embedded NATS: %w", err)
	}
	if s.lock, err = claimFolder(o.Folder); err != nil {
		return nil, err
	}
	s.authenticator.server = s.server
	s.authenticator.running, s.stopAuthenticator = context.WithCancel(context.Background())
	logger := &logger{to: o.Logger.With("part", "nats"), fatal: make(chan string, 1)}
	s.server.SetLogger(logger, false, false)
	s.server.Start() // returns once the streams are recovered
	if err := s.waitUntilReady(logger.fatal); err != nil {
		s.Stop()
		return nil, fmt.Errorf("embedded NATS: %w", err)
	}
	return s, nil
}

func (s *Server) waitUntilReady(fatal <-chan string) error {
	deadline := time.Now().Add(time.Minute)
	for {
		ready := s.server.ReadyForConnections(50 * time.Millisecond)
		switch {
		case len(fatal) > 0:
			return errors.New(<-fatal)
		case ready:
			return nil
		case time.Now().After(deadline):
			return errors.New("not ready after a minute")
		}
	}
}

// Dial returns the options that connect a client in this process.
func (s *Server) Dial() []nats.Option {
	return []nats.Option{nats.InProcessServer(s.server), nats.Token(s.authenticator.secret)}
}

// Admit lets in the outside clients whose token earns a pass. Until it is called,
// none gets in.
func (s *Server) Admit(judge Judge) { s.authenticator.judge.Store(&judge) }

// URL is where outside clients connect, or "" if no port is open.
func (s *Server) URL() string {
	if address := s.server.Addr(); address != nil {
		return s.scheme + address.String()
	}
	return ""
}

// WebSocketURL is where WebSocket clients connect, or "" if no port is open.
func (s *Server) WebSocketURL() string {
	if !s.webSocket {
		return ""
	}
	return s.server.WebsocketURL()
}

// Stop shuts the server down and frees the folder.
func (s *Server) Stop() {
	s.stopAuthenticator()
	s.server.Shutdown()
	s.server.WaitForShutdown()
	_ = s.lock.Close() // nothing is written to it
}

func hostAndPort(address string) (host string, port int, err error) {
	if address == "" {
		return "", 0, nil
	}
	host, text, err := net.SplitHostPort(address)
	if err == nil {
		port, err = strconv.Atoi(text)
	}
	if err != nil {
		return "", 0, fmt.Errorf("NATS listen address: %w", err)
	}
	if port == 0 {
		port = server.RANDOM_PORT
	}
	return host, port, nil
}

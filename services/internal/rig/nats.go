package rig

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// NATS is an embedded server that several stores can share, as processes would.
type NATS struct {
	t      testing.TB
	server *natsserver.Server
}

// StartNATS starts a server on an empty folder.
func StartNATS(t testing.TB) *NATS {
	t.Helper()
	server, err := natsserver.Start(natsserver.Options{Folder: t.TempDir(), Logger: Logger(t)})
	Must(t, err)
	t.Cleanup(server.Stop)
	return &NATS{t: t, server: server}
}

// Store opens a store with caches of its own.
func (n *NATS) Store() *store.Store {
	n.t.Helper()
	return n.openStore(broker.Options{})
}

// StoreWithoutGrace opens a store that frees objects at once, with no grace for their readers.
func (n *NATS) StoreWithoutGrace() *store.Store {
	n.t.Helper()
	return n.openStore(broker.Options{ObjectGrace: time.Nanosecond})
}

func (n *NATS) openStore(o broker.Options) *store.Store {
	n.t.Helper()
	o.Dial = n.server.Dial()
	o.Logger = Logger(n.t)
	s, err := store.Open(context.Background(), o)
	Must(n.t, err)
	n.t.Cleanup(s.Close)
	return s
}

// Conn opens a plain connection.
func (n *NATS) Conn() *nats.Conn {
	n.t.Helper()
	conn, err := nats.Connect("", n.server.Dial()...)
	Must(n.t, err)
	n.t.Cleanup(conn.Close)
	return conn
}

// JetStream opens a plain connection to JetStream, with which a test can go behind the store's back.
func (n *NATS) JetStream() jetstream.JetStream {
	n.t.Helper()
	js, err := jetstream.New(n.Conn())
	Must(n.t, err)
	return js
}

// PutRaw stores a message as some release of the given format would have.
func (n *NATS) PutRaw(subject, format, body string) {
	n.t.Helper()
	msg := &nats.Msg{Subject: subject, Header: nats.Header{"Labroute-Format": {format}}, Data: []byte(body)}
	_, err := n.JetStream().PublishMsg(n.t.Context(), msg)
	Must(n.t, err)
}

// CountObjects counts what the object store holds.
func (n *NATS) CountObjects() int {
	n.t.Helper()
	bucket, err := n.JetStream().ObjectStore(n.t.Context(), broker.ObjectsBucket)
	Must(n.t, err)
	objects, err := bucket.List(n.t.Context())
	if !errors.Is(err, jetstream.ErrNoObjectsFound) {
		Must(n.t, err)
	}
	return len(objects)
}

package broker

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// objectTimeout bounds the transfer of one object.
	objectTimeout = 30 * time.Second
	// rewriteCheckInterval is how often a slow read looks for a newer copy of its object.
	rewriteCheckInterval = 250 * time.Millisecond
)

var errObjectRewritten = errors.New("the object was stored again")

// Digest returns a hash of data, which is also the name of the object that holds it.
func Digest(data []byte) string {
	sum := sha256.Sum256(data)
	return "sha256-" + hex.EncodeToString(sum[:])
}

// PutObject stores data under its [Digest], unless it is there already.
func (c *Conn) PutObject(ctx context.Context, data []byte) (name string, err error) {
	ctx, cancel := context.WithTimeout(ctx, objectTimeout)
	defer cancel()
	name = Digest(data)
	_, err = c.Objects.GetInfo(ctx, name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		_, err = c.Objects.PutBytes(ctx, name, data)
	}
	if err != nil {
		return "", fmt.Errorf("write object %s: %w", name, err)
	}
	return name, nil
}

// Object returns an object's content, or [ErrObjectGone].
func (c *Conn) Object(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, objectTimeout)
	defer cancel()
	data, err := c.readObjectOnce(ctx, name)
	for errors.Is(err, errObjectRewritten) {
		data, err = c.readObjectOnce(ctx, name)
	}
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		err = ErrObjectGone
	}
	if err != nil {
		return nil, fmt.Errorf("read object %s: %w", name, err)
	}
	return data, nil
}

// readObjectOnce gives up with errObjectRewritten if the object is stored again
// during the read. When two processes store the same content at once, the second frees
// the first's chunks. A reader who had begun on those would wait until its time ran out.
func (c *Conn) readObjectOnce(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	object, err := c.Objects.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	atStart, err := object.Info()
	if err != nil {
		return nil, err
	}
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = io.ReadAll(object)
		done <- errors.Join(err, object.Close())
	}()
	for {
		select {
		case err := <-done:
			return data, err
		case <-time.After(rewriteCheckInterval):
			current, err := c.Objects.GetInfo(ctx, name)
			if err == nil && current.NUID != atStart.NUID {
				return nil, errObjectRewritten
			}
		}
	}
}

// FreeObjectOf frees the object that a message's header names, if it names one. It
// does so in the background after [Conn.ObjectGrace]. A failure costs only space.
func (c *Conn) FreeObjectOf(ctx context.Context, header nats.Header) {
	name := header.Get(ObjectHeader)
	if name == "" {
		return
	}
	ctx = context.WithoutCancel(ctx)
	time.AfterFunc(c.ObjectGrace, func() {
		if err := c.Objects.Delete(ctx, name); err != nil && !c.NATS.IsClosed() {
			c.Logger.Warn("could not free an object", "object", name, "error", err)
		}
	})
}

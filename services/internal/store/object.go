package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// objectTimeout bounds the transfer of one object.
const objectTimeout = 30 * time.Second

// errObjectGone means that an object was freed, or never stored.
var errObjectGone = fmt.Errorf("%w: an object is gone", ErrUnreadable)

func objectName(data []byte) string {
	sum := sha256.Sum256(data)
	return "sha256-" + hex.EncodeToString(sum[:])
}

// putObject stores data under its hash, unless it is there already.
func (s *Store) putObject(ctx context.Context, data []byte) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, objectTimeout)
	defer cancel()
	name := objectName(data)
	_, err := s.objects.GetInfo(ctx, name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		_, err = s.objects.PutBytes(ctx, name, data)
	}
	if err != nil {
		return "", fmt.Errorf("write object %s: %w", name, err)
	}
	return name, nil
}

func (s *Store) object(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, objectTimeout)
	defer cancel()
	data, err := s.objects.GetBytes(ctx, name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		err = errObjectGone
	}
	if err != nil {
		return nil, fmt.Errorf("read object %s: %w", name, err)
	}
	return data, nil
}

// dropObject frees an object after a while, so that a reader who has begun on
// it can finish. An object that is not freed costs only space.
func (s *Store) dropObject(ctx context.Context, name string) {
	ctx = context.WithoutCancel(ctx)
	time.AfterFunc(s.objectGrace, func() {
		if err := s.objects.Delete(ctx, name); err != nil && !s.conn.IsClosed() {
			s.logger.Warn("could not free an object", "object", name, "error", err)
		}
	})
}

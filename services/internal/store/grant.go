package store

import (
	"context"
	"errors"
	"time"
)

// Grant is what is kept of a token: its hash and what it is good for.
type Grant struct {
	Format int `json:"format"`
	// Hash is the token's SHA-256, in hex.
	Hash     string    `json:"sha256"`
	Role     string    `json:"role"`
	Network  string    `json:"network,omitempty"`
	Driver   string    `json:"driver,omitempty"`
	IssuedAt time.Time `json:"issued_at"`
}

// Grant returns the grant stored under name, or [ErrNotFound].
func (s *Store) Grant(ctx context.Context, name string) (Grant, error) {
	var grant Grant
	msg, err := s.newest(ctx, tokensStream, tokensPrefix+Encode(name), &grant)
	if err == nil && msg == nil {
		err = ErrNotFound
	}
	return grant, err
}

// AddGrant stores a grant unless the name is taken, and reports whether it did.
func (s *Store) AddGrant(ctx context.Context, name string, grant Grant) (bool, error) {
	grant.Format = format
	_, err := s.append(ctx, tokensPrefix+Encode(name), 0, grant)
	if errors.Is(err, errConflict) {
		return false, nil
	}
	return err == nil, err
}

// ReplaceGrant stores a grant in place of any under the same name.
func (s *Store) ReplaceGrant(ctx context.Context, name string, grant Grant) error {
	grant.Format = format
	msg, err := s.encode(ctx, tokensPrefix+Encode(name), grant)
	if err != nil {
		return err
	}
	_, err = s.publish(ctx, msg)
	return err
}

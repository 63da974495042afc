// Package tokens stores what each access token is good for. It holds the tokens'
// hashes, and never the tokens themselves.
package tokens

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/labroute/labroute/services/internal/store/broker"
)

// Grant is what is kept of a token: its hash and what it is good for.
type Grant struct {
	Format int `json:"format"`
	// Hash is the token's SHA-256, in hex.
	Hash     string    `json:"sha256"`
	Role     string    `json:"role"`
	Network  string    `json:"network,omitempty"`
	Driver   string    `json:"driver,omitempty"`
	Name     string    `json:"name,omitempty"`
	IssuedAt time.Time `json:"issued_at"`
	// ExpiresAt is zero for a token that never expires.
	ExpiresAt time.Time `json:"expires_at,omitzero"`
	// RevokedAt is zero for a token that has not been revoked.
	RevokedAt time.Time `json:"revoked_at,omitzero"`
}

// Store reads and writes grants. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the grants on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

func subjectOf(name string) string { return broker.TokensPrefix + broker.Escape(name) }

// Grant returns the grant stored under name, or [broker.ErrNotFound].
func (s *Store) Grant(ctx context.Context, name string) (Grant, error) {
	var grant Grant
	msg, err := s.conn.DecodeLast(ctx, broker.TokensStream, subjectOf(name), &grant)
	if err == nil && msg == nil {
		err = broker.ErrNotFound
	}
	return grant, err
}

// AddGrant stores a grant unless the name is taken, and reports whether it did.
func (s *Store) AddGrant(ctx context.Context, name string, grant Grant) (added bool, err error) {
	grant.Format = broker.Format
	_, err = s.conn.Append(ctx, subjectOf(name), broker.EmptySubject, grant)
	if errors.Is(err, broker.ErrConflict) {
		return false, nil
	}
	return err == nil, err
}

// ReplaceGrant stores a grant in place of any under the same name.
func (s *Store) ReplaceGrant(ctx context.Context, name string, grant Grant) error {
	grant.Format = broker.Format
	_, err := s.conn.Put(ctx, subjectOf(name), grant)
	return err
}

// RevokeGrant marks a grant as revoked, unless it is already, and returns it. The
// error may be [broker.ErrNotFound].
func (s *Store) RevokeGrant(ctx context.Context, name string, at time.Time) (grant Grant, err error) {
	subject := subjectOf(name)
	err = broker.RetryOnConflict(ctx, func() error {
		grant = Grant{}
		old, err := s.conn.DecodeLast(ctx, broker.TokensStream, subject, &grant)
		if err != nil {
			return err
		}
		if old == nil {
			return broker.ErrNotFound
		}
		if !grant.RevokedAt.IsZero() {
			return nil
		}
		grant.RevokedAt = at
		_, err = s.conn.Append(ctx, subject, old.Sequence, grant)
		return err
	})
	return grant, err
}

// GrantNames lists the names under which grants are stored.
func (s *Store) GrantNames(ctx context.Context) ([]string, error) {
	return s.conn.Children(ctx, broker.TokensStream, strings.TrimSuffix(broker.TokensPrefix, "."))
}

// GrantsVersion returns a text that changes whenever any grant is stored or deleted.
func (s *Store) GrantsVersion(ctx context.Context) (string, error) {
	info, err := s.conn.StreamInfo(ctx, broker.TokensStream)
	if err != nil {
		return "", fmt.Errorf("read %s: %w", broker.TokensStream, err)
	}
	return fmt.Sprint(info.Created.UnixNano(), info.State.LastSeq, info.State.Msgs), nil
}

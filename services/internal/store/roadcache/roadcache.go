// Package roadcache keeps the road times that have been fetched, so that all processes
// can reuse them. Losing it costs only time, since each revision of a network holds the
// times that it is planned with.
package roadcache

import (
	"context"
	"errors"

	"github.com/labroute/labroute/services/internal/store/broker"
)

// entry is a value as it is stored.
type entry struct {
	Format int    `json:"format"`
	Data   []byte `json:"data"`
}

// Store maps keys to bytes. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the cache on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

func subjectOf(key string) string { return broker.RoadsPrefix + broker.Escape(key) }

// Cached returns the value of key, or nil if there is none.
func (s *Store) Cached(ctx context.Context, key string) ([]byte, error) {
	var stored entry
	_, err := s.conn.DecodeLast(ctx, broker.RoadsStream, subjectOf(key), &stored)
	return stored.Data, err
}

// UpdateCached stores what change makes of the value of key. An unreadable value counts
// as none. If another process wrote first, change is called again.
func (s *Store) UpdateCached(ctx context.Context, key string, change func(old []byte) ([]byte, error)) error {
	subject := subjectOf(key)
	return broker.RetryOnConflict(ctx, func() error {
		old, err := s.conn.Last(ctx, broker.RoadsStream, subject)
		if err != nil {
			return err
		}
		var stored entry
		if old != nil {
			err := s.conn.Decode(ctx, old.Header, old.Data, &stored)
			if err != nil && !errors.Is(err, broker.ErrUnreadable) {
				return err
			}
		}
		data, err := change(stored.Data)
		if err != nil {
			return err
		}
		msg, err := s.conn.Encode(ctx, subject, entry{Format: broker.Format, Data: data})
		if err != nil {
			return err
		}
		return s.conn.Replace(ctx, old, msg)
	})
}

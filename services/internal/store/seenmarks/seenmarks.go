// Package seenmarks stores the newest version of their tour that each driver has seen.
// That is kept apart from the day's log, so that it does not ask for a new plan.
package seenmarks

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// Mark says which version of their tour a driver has seen, and when.
type Mark struct {
	Format  int       `json:"format"`
	Network string    `json:"network"`
	Date    string    `json:"date"`
	Driver  string    `json:"driver"`
	Version uint64    `json:"version"`
	At      time.Time `json:"at"`
}

// Store reads and writes marks. It is safe for concurrent use.
type Store struct{ conn *broker.Conn }

// New returns the marks on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

// Seen returns a driver's mark. It is the zero Mark if they have seen no tour.
func (s *Store) Seen(ctx context.Context, key ledger.Key, driver string) (Mark, error) {
	var mark Mark
	subject := broker.DriverSubject(broker.StoredSeenPrefix, key, driver)
	_, err := s.conn.DecodeLast(ctx, broker.SeenStream, subject, &mark)
	return mark, err
}

// PutSeen moves a driver's mark up to version, never down, and returns the mark.
func (s *Store) PutSeen(
	ctx context.Context,
	key ledger.Key,
	driver string,
	version uint64,
	at time.Time,
) (mark Mark, err error) {
	subject := broker.DriverSubject(broker.StoredSeenPrefix, key, driver)
	err = broker.RetryOnConflict(ctx, func() error {
		mark = Mark{}
		old, err := s.conn.DecodeLast(ctx, broker.SeenStream, subject, &mark)
		if err != nil || mark.Version >= version {
			return err
		}
		mark = Mark{
			Format:  broker.Format,
			Network: key.Network,
			Date:    key.Date,
			Driver:  driver,
			Version: version,
			At:      at.UTC(),
		}
		msg, err := s.conn.Encode(ctx, subject, mark)
		if err != nil {
			return err
		}
		return s.conn.Replace(ctx, old, msg)
	})
	return mark, err
}

// Package tours stores each driver's newest tour of a day, and tells of new ones.
package tours

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// digestHeader holds a hash of a tour's trips and details. A tour that an older
// release stored may lack it.
const digestHeader = "Labroute-Digest"

// Store reads, writes and watches tours. It is safe for concurrent use.
type Store struct {
	conn    *broker.Conn
	watches watches
}

// New returns the tours on a connection.
func New(conn *broker.Conn) *Store { return &Store{conn: conn} }

func storedSubject(key ledger.Key, driver string) string {
	return broker.DriverSubject(broker.StoredToursPrefix, key, driver)
}

// Tour returns a driver's newest tour, or [broker.ErrNotFound].
func (s *Store) Tour(ctx context.Context, key ledger.Key, driver string) (*published.Tour, error) {
	tour := &published.Tour{}
	if err := s.read(ctx, key, driver, tour); err != nil {
		return nil, err
	}
	return tour, nil
}

// TourJSON is [Store.Tour] for a caller who only passes the tour on.
func (s *Store) TourJSON(
	ctx context.Context,
	key ledger.Key,
	driver string,
) (tour json.RawMessage, version uint64, err error) {
	if err := s.read(ctx, key, driver, &tour); err != nil {
		return nil, 0, err
	}
	var head struct{ Version uint64 }
	if err := json.Unmarshal(tour, &head); err != nil {
		return nil, 0, fmt.Errorf("%w: %w", broker.ErrUnreadable, err)
	}
	return tour, head.Version, nil
}

func (s *Store) read(ctx context.Context, key ledger.Key, driver string, into any) error {
	msg, err := s.conn.DecodeLast(ctx, broker.ToursStream, storedSubject(key, driver), into)
	if err == nil && msg == nil {
		return broker.ErrNotFound
	}
	return err
}

// DriversWithTours lists the drivers who were ever sent a tour on a day.
func (s *Store) DriversWithTours(ctx context.Context, key ledger.Key) ([]string, error) {
	return s.conn.Children(ctx, broker.ToursStream, broker.DaySubject(broker.StoredToursPrefix, key))
}

// PutTour publishes the trips that a plan gives to a driver, unless
// [published.NextTour] finds no need. It reports whether it did.
func (s *Store) PutTour(
	ctx context.Context,
	plan *published.Plan,
	driver string,
	trips []day.Trip,
	details *published.TourDetails,
) (sent bool, err error) {
	subject := storedSubject(plan.Key(), driver)
	content, err := json.Marshal([]any{trips, details})
	if err != nil {
		return false, err
	}
	digest := broker.Digest(content)
	err = broker.RetryOnConflict(ctx, func() error {
		// Most plans leave most tours alone, which the digest shows without decoding them.
		old, err := s.conn.Last(ctx, broker.ToursStream, subject)
		if err != nil {
			return err
		}
		if old != nil && old.Header.Get(digestHeader) == digest {
			return nil
		}

		var current *published.Tour // stays nil if the driver has none
		old, err = s.conn.DecodeLast(ctx, broker.ToursStream, subject, &current)
		if err != nil {
			return err
		}
		next, needed := published.NextTour(current, plan, driver, trips, details)
		if !needed {
			return nil
		}
		next.Format = broker.Format
		msg, err := s.conn.Encode(ctx, subject, next)
		if err != nil {
			return err
		}
		msg.Header.Set(digestHeader, digest)
		if err := s.conn.Replace(ctx, old, msg); err != nil {
			return err
		}
		sent = true
		return nil
	})
	return sent, err
}

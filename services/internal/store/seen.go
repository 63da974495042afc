package store

import (
	"context"
	"time"
)

// Seen records the newest version of their tour that a driver has seen. It is
// kept apart from the day's log, so that it asks for no plan.
type Seen struct {
	Format  int       `json:"format"`
	Network string    `json:"network"`
	Date    string    `json:"date"`
	Driver  string    `json:"driver"`
	Version uint64    `json:"version"`
	At      time.Time `json:"at"`
}

// Seen returns a driver's mark, whose Version is 0 if they have seen no tour.
func (s *Store) Seen(ctx context.Context, key Key, driver string) (seen Seen, err error) {
	_, err = s.newest(ctx, seenStream, tourSubject(storedSeenPrefix, key, driver), &seen)
	return seen, err
}

// PutSeen moves a driver's mark up to version, never down, and returns the mark.
func (s *Store) PutSeen(
	ctx context.Context,
	key Key,
	driver string,
	version uint64,
	at time.Time,
) (seen Seen, err error) {
	subject := tourSubject(storedSeenPrefix, key, driver)
	err = retry(ctx, func() error {
		seen = Seen{}
		old, err := s.newest(ctx, seenStream, subject, &seen)
		if err != nil || seen.Version >= version {
			return err
		}
		seen = Seen{
			Format:  format,
			Network: key.Network,
			Date:    key.Date,
			Driver:  driver,
			Version: version,
			At:      at.UTC(),
		}
		msg, err := s.encode(ctx, subject, seen)
		if err != nil {
			return err
		}
		return s.replace(ctx, old, msg)
	})
	return seen, err
}

package api

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

// FindNetwork returns a network's newest revision, or a 404.
func FindNetwork(ctx context.Context, s *store.Store, id string) (*store.Network, error) {
	network, err := s.Network(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return nil, Refuse(http.StatusNotFound, "there is no network %q; store it first with PUT /v1/networks/%s",
			id, store.Encode(id))
	}
	return network, err
}

// ReadDay calls view with a day's log and the network that the day stands under.
// The rules of [store.Store.ReadDay] apply.
func ReadDay(ctx context.Context, s *store.Store, key store.Key, view func(*ledger.Day, *store.Network) error) error {
	network, err := FindNetwork(ctx, s, key.Network)
	if err != nil {
		return err
	}
	return s.ReadDay(ctx, key, func(d *ledger.Day) (err error) {
		if d.NetworkRevision != 0 {
			if network, err = s.NetworkAt(ctx, key.Network, d.NetworkRevision); err != nil {
				return err
			}
		}
		return view(d, network)
	})
}

// FindDay returns a day as it stands, as a day file would state it, with the
// network that it stands under. The caller must not change either.
func FindDay(ctx context.Context, s *store.Store, key store.Key) (d *day.Day, network *store.Network, err error) {
	err = ReadDay(ctx, s, key, func(log *ledger.Day, n *store.Network) error {
		d = log.On(n.Day, key.Date, time.Time{})
		network = n
		return nil
	})
	return d, network, err
}

// FindDriver returns a 404 unless the driver is in the network, was added to the
// day, or was sent a tour for it: one who has since left the network may still
// have specimens aboard. Without a date, any of the last few days will do.
func FindDriver(ctx context.Context, s *store.Store, key store.Key, driver string) error {
	const recentDays = 16
	network, err := FindNetwork(ctx, s, key.Network)
	if err != nil || network.HasDriver(driver) {
		return err
	}
	dates := []string{key.Date}
	if key.Date == "" {
		if dates, err = s.Dates(ctx, key.Network); err != nil {
			return err
		}
	} else if _, err := s.Tour(ctx, key, driver); !errors.Is(err, store.ErrNotFound) {
		return err
	}
	for _, date := range dates[max(0, len(dates)-recentDays):] {
		added := false
		err := s.ReadDay(ctx, store.Key{Network: key.Network, Date: date}, func(d *ledger.Day) error {
			_, added = d.Duty(driver)
			return nil
		})
		if err != nil || added {
			return err
		}
	}
	return Refuse(http.StatusNotFound, "network %q has no driver %q", key.Network, driver)
}

// NetworkForChange returns the network that a day's next entry would stand under: the newest if the
// day's requests fit it, and otherwise the day's own. The day's own also wins if it is newer still,
// which happens when the network is edited after the caller has read it.
func NetworkForChange(
	ctx context.Context,
	s *store.Store,
	key store.Key,
	log *ledger.Day,
	newest *store.Network,
	now time.Time,
) (*store.Network, error) {
	if log.NetworkRevision == newest.Revision {
		return newest, nil
	}
	moment := calendar.Moment{Log: log, Network: newest.Day, Date: key.Date, Now: now}
	if log.NetworkRevision < newest.Revision && intake.CheckFit(moment) == nil {
		return newest, nil
	}
	return s.NetworkAt(ctx, key.Network, log.NetworkRevision)
}

// FindPlan returns a day's newest plan, or a 404.
func FindPlan(ctx context.Context, s *store.Store, key store.Key) (*store.Plan, error) {
	plan, err := s.Plan(ctx, key)
	if !errors.Is(err, store.ErrNotFound) {
		return plan, err
	}
	if _, err := FindNetwork(ctx, s, key.Network); err != nil {
		return nil, err
	}
	return nil, Refuse(http.StatusNotFound, "network %q has no plan for %s yet", key.Network, key.Date)
}

// NoRequest returns the 404 for a request that a day does not have.
func NoRequest(date, id string) error {
	return Refuse(http.StatusNotFound, "%s has no request %q", date, id)
}

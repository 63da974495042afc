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
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// NetworkReader gives the revisions of networks.
type NetworkReader interface {
	Network(ctx context.Context, id string) (*ledger.Network, error)
	NetworkAt(ctx context.Context, id string, revision uint64) (*ledger.Network, error)
}

// DayReader gives the days' logs. A day must not be changed or kept, and read must not
// read or update a day itself.
type DayReader interface {
	ReadDay(ctx context.Context, key ledger.Key, read func(*ledger.Day) error) error
	Dates(ctx context.Context, network string) ([]string, error)
}

// PlanReader gives a day's newest plan.
type PlanReader interface {
	Plan(ctx context.Context, key ledger.Key) (*published.Plan, error)
}

// TourReader gives a driver's newest tour.
type TourReader interface {
	Tour(ctx context.Context, key ledger.Key, driver string) (*published.Tour, error)
}

// Lookup finds what a route's path names, and gives the same 404 on every route for
// what is not there. It only reads. Every field is required.
type Lookup struct {
	Networks NetworkReader
	Days     DayReader
	Plans    PlanReader
	Tours    TourReader
}

// FindNetwork returns a network's newest revision, or a 404.
func (l *Lookup) FindNetwork(ctx context.Context, id string) (*ledger.Network, error) {
	network, err := l.Networks.Network(ctx, id)
	if errors.Is(err, broker.ErrNotFound) {
		return nil, Refuse(http.StatusNotFound, "there is no network %q; store it first with PUT /v1/networks/%s",
			id, broker.Escape(id))
	}
	return network, err
}

// ReadDay calls view with a day's log and the network that the day stands under.
// The rules of [DayReader] apply to view.
func (l *Lookup) ReadDay(ctx context.Context, key ledger.Key, view func(*ledger.Day, *ledger.Network) error) error {
	newest, err := l.FindNetwork(ctx, key.Network)
	if err != nil {
		return err
	}
	return l.Days.ReadDay(ctx, key, func(log *ledger.Day) error {
		if isEmpty := log.NetworkRevision == 0; isEmpty {
			return view(log, newest)
		}
		network, err := l.Networks.NetworkAt(ctx, key.Network, log.NetworkRevision)
		if err != nil {
			return err
		}
		return view(log, network)
	})
}

// FindDay returns a day as it stands, as a day file would state it, with the
// network that it stands under. The caller must not change either.
func (l *Lookup) FindDay(ctx context.Context, key ledger.Key) (d *day.Day, network *ledger.Network, err error) {
	err = l.ReadDay(ctx, key, func(log *ledger.Day, n *ledger.Network) error {
		d = log.DayFile(n.Day, key.Date, time.Time{})
		network = n
		return nil
	})
	return d, network, err
}

// FindDriver returns a 404 unless the driver is in the network, was added to the
// day, or was sent a tour for it: one who has since left the network may still
// have specimens aboard. Without a date, any of the last few days will do.
func (l *Lookup) FindDriver(ctx context.Context, key ledger.Key, driver string) error {
	const recentDays = 16
	network, err := l.FindNetwork(ctx, key.Network)
	if err != nil || network.HasDriver(driver) {
		return err
	}
	dates := []string{key.Date}
	if key.Date == "" {
		if dates, err = l.Days.Dates(ctx, key.Network); err != nil {
			return err
		}
	} else if _, err := l.Tours.Tour(ctx, key, driver); !errors.Is(err, broker.ErrNotFound) {
		return err
	}
	for _, date := range dates[max(0, len(dates)-recentDays):] {
		added := false
		err := l.Days.ReadDay(ctx, ledger.Key{Network: key.Network, Date: date}, func(d *ledger.Day) error {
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
func (l *Lookup) NetworkForChange(
	ctx context.Context,
	key ledger.Key,
	log *ledger.Day,
	newest *ledger.Network,
	now time.Time,
) (*ledger.Network, error) {
	if log.NetworkRevision == newest.Revision {
		return newest, nil
	}
	moment := calendar.Moment{Log: log, Network: newest.Day, Date: key.Date, Now: now}
	if log.NetworkRevision < newest.Revision && intake.CheckFit(moment) == nil {
		return newest, nil
	}
	return l.Networks.NetworkAt(ctx, key.Network, log.NetworkRevision)
}

// FindPlan returns a day's newest plan, or a 404.
func (l *Lookup) FindPlan(ctx context.Context, key ledger.Key) (*published.Plan, error) {
	plan, err := l.Plans.Plan(ctx, key)
	if !errors.Is(err, broker.ErrNotFound) {
		return plan, err
	}
	if _, err := l.FindNetwork(ctx, key.Network); err != nil {
		return nil, err
	}
	return nil, Refuse(http.StatusNotFound, "network %q has no plan for %s yet", key.Network, key.Date)
}

// NoRequest returns the 404 for a request that a day does not have.
func NoRequest(date, id string) error {
	return Refuse(http.StatusNotFound, "%s has no request %q", date, id)
}

package ingest

import (
	"context"
	"fmt"
	"math"
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	// maxRequests is the most that package day lets a day hold.
	maxRequests = 100_000

	defaultPage = 1000
	largestPage = 10_000
)

func (s *Service) postRequests(c *api.Call) (any, error) {
	if c.Media == fhir.Media {
		return s.postRequestsFHIR(c)
	}
	if c.Media != "" || c.Query().Has("dry_run") {
		return s.postRequestTable(c)
	}
	return s.submit(c.Context(), c.Key, c.Body, "")
}

func (s *Service) submit(ctx context.Context, key store.Key, body []byte, origin string) (api.RequestsReceipt, error) {
	if origin != "" { // an HTTP body was looked at as it came in
		if err := api.CheckShape(body); err != nil {
			return api.RequestsReceipt{}, err
		}
	}
	batch, err := day.ParseRequests(body)
	if err != nil {
		return api.RequestsReceipt{}, err
	}
	return s.storeRequests(ctx, key, batch, origin, false)
}

// storeRequests stores a batch whole or not at all. Origin names the queued message
// that carried it, if one did. A dry run stores nothing, and answers the same.
func (s *Service) storeRequests(
	ctx context.Context,
	key store.Key,
	batch []day.Request,
	origin string,
	dryRun bool,
) (receipt api.RequestsReceipt, err error) {
	revision, err := s.change(ctx, key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
		if origin != "" && origin == d.Origin {
			// Delivered again: storing it would undo what has changed since.
			receipt = api.RequestsReceipt{Unchanged: len(batch)}
			return nil, nil
		}
		changes, added, err := admit(d, network, key, batch)
		if err != nil {
			return nil, err
		}
		receipt = api.RequestsReceipt{Added: added, Amended: len(changes) - added, Unchanged: len(batch) - len(changes)}
		if len(changes) == 0 || dryRun {
			return nil, nil
		}
		entry := &ledger.Entry{Kind: ledger.KindRequests, Requests: changes, Origin: origin}
		if origin != "" {
			entry.By = "nats"
		}
		return entry, nil
	})
	if err != nil {
		return receipt, err
	}
	receipt.Revision = revision
	if dryRun {
		return receipt, nil
	}
	s.requests.WithLabelValues("added").Add(float64(receipt.Added))
	s.requests.WithLabelValues("amended").Add(float64(receipt.Amended))
	s.requests.WithLabelValues("unchanged").Add(float64(receipt.Unchanged))
	return receipt, nil
}

// admit returns those of a batch that would change a day, and how many are new.
func admit(
	d *ledger.Day,
	network *store.Network,
	key store.Key,
	batch []day.Request,
) (changes []day.Request, added int, err error) {
	// The batch alone, so that each fault's place is its place in the body.
	alone := network.On(key.Date, batch)
	alone.Schedule, alone.Drivers = nil, nil
	for _, duty := range d.Staff(network.Day, key.Date) {
		alone.Drivers = append(alone.Drivers, day.Driver{ID: duty.ID})
	}
	if err := alone.Validate(); err != nil {
		return nil, 0, err
	}
	changes, added = d.Changes(batch, network.Clock(key.Date))
	if total := d.Len() + added; total > maxRequests {
		return nil, 0, day.Faults{
			{Place: "requests", Message: fmt.Sprintf("the day would hold %d; the limit is %d", total, maxRequests)},
		}
	}
	if err := checkSitesInUse(network.Day, d, changes); err != nil {
		return nil, 0, err
	}
	for _, q := range changes {
		if old, known := d.Request(q.ID); known && old.Site != q.Site {
			if driver, collected := d.Holder(q.ID); collected {
				return nil, 0, api.Refuse(http.StatusConflict,
					"request %q cannot change its site: driver %q has collected it", q.ID, driver)
			}
		}
	}
	return changes, added, d.CheckNeeds(changes)
}

func (s *Service) cancelRequest(c *api.Call) (any, error) {
	revision, err := s.cancel(c.Context(), c.Key, c.ID)
	return api.Receipt{Revision: revision}, err
}

func (s *Service) cancel(ctx context.Context, key store.Key, id string) (revision uint64, err error) {
	return s.change(ctx, key, func(d *ledger.Day, _ *store.Network) (*ledger.Entry, error) {
		known, cancelled := d.Lookup(id)
		if !known {
			return nil, api.Refuse(http.StatusNotFound, "%s has no request %q", key.Date, id)
		}
		if cancelled {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindCancel, Cancel: id}, nil
	})
}

func (s *Service) getRequests(c *api.Call) (any, error) {
	limit, err := c.Number("limit", defaultPage, 1, largestPage)
	if err != nil {
		return nil, err
	}
	cursor, err := c.Number("cursor", 0, 0, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	if _, err := api.FindNetwork(c.Context(), s.store, c.Key.Network); err != nil {
		return nil, err
	}
	var page api.Page
	err = s.store.ReadDay(c.Context(), c.Key, func(d *ledger.Day) error {
		page.Revision = d.Revision
		var next int
		if page.Requests, next = d.Page(cursor, limit); next > 0 {
			page.Next = fmt.Sprintf(
				"/v1/networks/%s/days/%s/requests?cursor=%d&limit=%d",
				store.Encode(c.Key.Network),
				c.Key.Date,
				next,
				limit,
			)
		}
		return nil
	})
	return page, err
}

package ingest

import (
	"context"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

// overHTTP is the origin of a batch that no queued message carried.
const overHTTP = ""

func (s *Service) postRequests(c *api.Call) (any, error) {
	if c.Media == fhir.Media {
		return s.postRequestsFHIR(c)
	}
	if c.Media != "" || c.Query().Has("dry_run") {
		return s.postRequestTable(c)
	}
	batch, err := day.ParseRequests(c.Body)
	if err != nil {
		return nil, err
	}
	return s.storeRequests(c.Context(), c.Key, batch, overHTTP, checkAndStore)
}

// storeRequests stores a batch whole or not at all. Origin names the queued message that carried
// it, or is overHTTP.
func (s *Service) storeRequests(
	ctx context.Context,
	key ledger.Key,
	batch []day.Request,
	origin string,
	mode writeMode,
) (receipt api.RequestsReceipt, err error) {
	revision, err := s.change(ctx, key, func(d *ledger.Day, network *ledger.Network) (*ledger.Entry, error) {
		if origin != "" && origin == d.Origin {
			// The message was delivered again. Storing it would undo what has changed since.
			receipt = api.RequestsReceipt{Unchanged: len(batch)}
			return nil, nil
		}
		admitted, err := intake.Admit(d, network.Day, key.Date, batch)
		if err != nil {
			return nil, err
		}
		changes := admitted.Changes
		receipt = api.RequestsReceipt{
			Added:     admitted.Added,
			Amended:   len(changes) - admitted.Added,
			Unchanged: len(batch) - len(changes),
		}
		if len(changes) == 0 || mode == checkOnly {
			return nil, nil
		}
		entry := &ledger.Entry{Kind: ledger.KindRequests, Requests: changes, Origin: origin}
		if origin != overHTTP {
			entry.By = "nats"
		}
		return entry, nil
	})
	if err != nil {
		return receipt, err
	}
	receipt.Revision = revision
	if mode == checkOnly {
		return receipt, nil
	}
	s.requestsReceived.WithLabelValues("added").Add(float64(receipt.Added))
	s.requestsReceived.WithLabelValues("amended").Add(float64(receipt.Amended))
	s.requestsReceived.WithLabelValues("unchanged").Add(float64(receipt.Unchanged))
	return receipt, nil
}

func (s *Service) cancelRequest(c *api.Call) (any, error) {
	revision, err := s.cancel(c.Context(), c.Key, c.ID)
	return api.Receipt{Revision: revision}, err
}

func (s *Service) cancel(ctx context.Context, key ledger.Key, id string) (revision uint64, err error) {
	return s.change(ctx, key, func(d *ledger.Day, _ *ledger.Network) (*ledger.Entry, error) {
		known, cancelled := d.Lookup(id)
		if !known {
			return nil, api.NoRequest(key.Date, id)
		}
		if cancelled {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindCancel, Cancel: id}, nil
	})
}

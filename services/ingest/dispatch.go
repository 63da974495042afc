package ingest

import (
	"context"
	"errors"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// stillInUse is how long after its last change a day whose date has passed
// goes on following its network, for night shifts and replays. After that it
// is history, which an edit leaves alone.
const stillInUse = time.Hour

// mostCarried is the most requests that an instance lists. A larger day would be
// written out again at every change.
const mostCarried = 1000

// dispatch does what follows from a write to the log. It is driven by the log
// itself and not by the call that wrote, so a crash between the two delays a
// plan and never loses it.
func (s *Service) dispatch(ctx context.Context, change store.Change) error {
	network, err := api.FindNetwork(ctx, s.store, change.Key.Network)
	if err != nil {
		return err
	}
	if change.Key.Date == "" {
		return errors.Join(s.spread(ctx, change.Key.Network, network),
			s.planNightly(ctx, store.Key{Network: change.Key.Network, Date: s.today(network)}, network))
	}
	var instance *store.Instance
	var alerts []ledger.Alert
	var behind, watched bool
	err = s.store.ReadDay(ctx, change.Key, func(d *ledger.Day) error {
		behind, alerts = d.NetworkRevision < network.Revision, d.Alerts(change.Position)
		// The entries before the last are covered by its turn.
		watched = change.Position == d.Head && (d.Planned || d.LastEvent > 0)
		if d.Planned && change.Position <= d.Revision {
			instance = &store.Instance{
				Network: change.Key.Network, Date: change.Key.Date,
				Revision: d.Revision, NetworkRevision: d.NetworkRevision,
			}
			if d.Len() <= mostCarried {
				instance.Requests = d.Requests()
			}
		}
		return nil
	})
	if err == nil && instance != nil {
		err = s.store.PutInstance(ctx, instance)
	}
	if err == nil {
		err = s.sendAlerts(ctx, change.Key, alerts)
	}
	if err == nil && watched {
		err = s.raiseAlerts(ctx, change.Key)
	}
	if err == nil && behind {
		// The day may have been begun while an edit was being spread.
		err = s.follow(ctx, change.Key, network)
	}
	return err
}

// spread carries a network's edit into the logs of its days.
func (s *Service) spread(ctx context.Context, id string, network *store.Network) error {
	dates, err := s.store.Dates(ctx, id)
	if err != nil {
		return err
	}
	today := s.today(network)
	var failures []error
	for _, date := range dates {
		key := store.Key{Network: id, Date: date}
		if date < today {
			// Spares folding all of history.
			written, err := s.store.LastWritten(ctx, key)
			if err != nil {
				return err
			}
			if s.now().Sub(written) > stillInUse {
				continue
			}
		}
		// Trying the edit again mends no day, which follows it at its next change.
		if err := s.follow(ctx, key, network); errors.Is(err, store.ErrUnreadable) {
			s.logger.Warn(
				"a day that cannot be read does not follow its network's edit",
				"network",
				id,
				"date",
				date,
				"error",
				err,
			)
		} else {
			failures = append(failures, err)
		}
	}
	return errors.Join(failures...)
}

// follow moves a day to the newest network, unless it is history or its
// requests do not fit.
func (s *Service) follow(ctx context.Context, key store.Key, newest *store.Network) error {
	past := key.Date < s.today(newest)
	_, err := s.change(ctx, key, func(d *ledger.Day, network *store.Network) (*ledger.Entry, error) {
		if network.Revision < newest.Revision && !past {
			// Only a request that raced the edit gets here: see refuseStranding.
			s.logger.Warn(
				"a day keeps its earlier network until the requests that do not fit the newest are cancelled or amended",
				"network",
				key.Network,
				"date",
				key.Date,
			)
		}
		if network.Revision == d.NetworkRevision || past && s.now().Sub(d.Touched) > stillInUse {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindNetwork}, nil
	})
	return err
}

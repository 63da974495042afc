package ingest

import (
	"context"
	"errors"

	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/queue"
)

// dispatch does what follows from a write to the log. It is driven by the log itself and not by the
// call that wrote, so a crash between the two delays a plan and never loses it.
func (s *Service) dispatch(ctx context.Context, change daylog.Change) error {
	id := change.Key.Network
	newest, err := s.lookup.FindNetwork(ctx, id)
	if err != nil {
		return err
	}
	if change.OfNetwork {
		return errors.Join(s.moveDaysToNetwork(ctx, id, newest), s.planBySchedule(ctx, id, newest))
	}
	return s.dispatchDay(ctx, change, newest)
}

// dispatchDay queues the instance and sends the alerts that an entry in a day's log calls for.
func (s *Service) dispatchDay(ctx context.Context, change daylog.Change, newest *ledger.Network) error {
	var instance *queue.Instance
	var alerts []ledger.Alert
	var onOldNetwork, lookForAlerts bool
	err := s.days.ReadDay(ctx, change.Key, func(log *ledger.Day) error {
		onOldNetwork = log.NetworkRevision < newest.Revision
		alerts = log.AlertsRaisedBy(change.Position)
		// Looking once, at the last entry, covers the entries before it.
		lookForAlerts = change.Position == log.Head && (log.Planned || log.LastEvent > 0)
		if log.Planned && change.Position <= log.Revision {
			instance = &queue.Instance{
				Network:         change.Key.Network,
				Date:            change.Key.Date,
				Revision:        log.Revision,
				NetworkRevision: log.NetworkRevision,
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if instance != nil {
		if err := s.queue.PutInstance(ctx, instance); err != nil {
			return err
		}
	}
	if err := s.sendAlerts(ctx, change.Key, alerts); err != nil {
		return err
	}
	if lookForAlerts {
		if err := s.raiseAlerts(ctx, change.Key); err != nil {
			return err
		}
	}
	if onOldNetwork {
		// The day may have been begun while the other days were being moved to an edited network.
		return s.moveDayToNetwork(ctx, change.Key, newest)
	}
	return nil
}

// moveDaysToNetwork carries a network's edit into the logs of its days.
func (s *Service) moveDaysToNetwork(ctx context.Context, id string, newest *ledger.Network) error {
	dates, err := s.days.Dates(ctx, id)
	if err != nil {
		return err
	}
	today := calendar.Today(newest.Day, s.now())
	var failures []error
	for _, date := range dates {
		key := ledger.Key{Network: id, Date: date}
		if date < today {
			// The time of the last write is cheap to ask for, and saves reading the log of every past day.
			written, err := s.days.LastWritten(ctx, key)
			if err != nil {
				return err
			}
			if calendar.IsHistory(newest.Day, date, written, s.now()) {
				continue
			}
		}
		err := s.moveDayToNetwork(ctx, key, newest)
		if errors.Is(err, broker.ErrUnreadable) {
			// Trying again would not mend the day. Once mended, it follows the edit at its next change.
			s.logger.Warn("a day that cannot be read does not follow its network's edit",
				"network", id, "date", date, "error", err)
			continue
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

// moveDayToNetwork moves a day to the newest network, unless it is history or its requests do not fit.
func (s *Service) moveDayToNetwork(ctx context.Context, key ledger.Key, newest *ledger.Network) error {
	past := key.Date < calendar.Today(newest.Day, s.now())
	_, err := s.change(ctx, key, func(log *ledger.Day, network *ledger.Network) (*ledger.Entry, error) {
		if network.Revision < newest.Revision && !past {
			// Only a request that raced the edit gets here: see checkDaysFit.
			const message = "a day keeps its earlier network until the requests that do not fit the newest " +
				"are cancelled or amended"
			s.logger.Warn(message, "network", key.Network, "date", key.Date)
		}
		if network.Revision == log.NetworkRevision || calendar.IsHistory(newest.Day, key.Date, log.Touched, s.now()) {
			return nil, nil
		}
		return &ledger.Entry{Kind: ledger.KindNetwork}, nil
	})
	return err
}

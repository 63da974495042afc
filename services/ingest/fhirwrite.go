package ingest

import (
	"context"
	"errors"
	"maps"
	"math"
	"net/http"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/domain/intake"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
)

// unstoredRevision stands for a revision of a network that is newer than any that is stored.
const unstoredRevision = math.MaxUint64

// fhirWrites is the writes that a FHIR body calls for.
type fhirWrites struct {
	editsSites bool
	cancels    []storedRequest
	// requests is keyed by date.
	requests map[string][]day.Request
}

// prepareFHIR works out the writes and tries each, without storing anything.
// Key has a date if the body was sent to one day.
func (s *Service) prepareFHIR(
	ctx context.Context,
	key ledger.Key,
	network *ledger.Network,
	message *fhir.Message,
) (*fhirWrites, error) {
	found, err := s.findTasks(ctx, key, network, message.Tasks())
	if err != nil {
		return nil, err
	}
	writes := &fhirWrites{requests: map[string][]day.Request{}}
	isExport := message.Bundle == "collection" || message.Bundle == "searchset"
	entryOf := map[string]*fhir.Entry{}
	for _, entry := range message.Tasks() {
		id := entry.Task.Request.ID
		switch {
		case entryOf[id] != nil: // a repeat, which the reader has found to be equal
			entry.Warning = entryOf[id].Warning
		case entry.Task.Cancel:
			writes.cancel(entry, found[id], isExport)
		default:
			writes.put(entry, found[id], network)
		}
		if entry.Faults == nil {
			entryOf[id] = entry
		}
	}
	if status, faults := message.Refusal(); faults != nil {
		problem := *api.ProblemFor(faults)
		problem.Status = status
		problem.Title = http.StatusText(status)
		return nil, &problem
	}
	var edited *day.Day
	edited, writes.editsSites = message.Apply(network.Given)
	if writes.editsSites {
		if err := s.storeSites(ctx, key.Network, message, checkOnly); err != nil {
			return nil, err
		}
		// The requests are tried against the new sites, as if those were the newest revision.
		network = &ledger.Network{Revision: unstoredRevision, Day: edited, Given: edited}
	}
	for _, date := range slices.Sorted(maps.Keys(writes.requests)) {
		key.Date = date
		err := s.days.ReadDay(ctx, key, func(log *ledger.Day) error {
			dayNetwork, err := s.lookup.NetworkForChange(ctx, key, log, network, s.now())
			if err != nil {
				return err
			}
			_, err = intake.Admit(log, dayNetwork.Day, date, writes.requests[date])
			return err
		})
		if err != nil {
			return nil, placeInBody(err, writes.requests[date], entryOf)
		}
	}
	return writes, nil
}

// findTasks returns where each Task is stored. Other days are searched only for a Task that is not
// active on its own date, was not sent to one day's route, and is not a standing order, which
// every day has.
func (s *Service) findTasks(
	ctx context.Context,
	key ledger.Key,
	network *ledger.Network,
	entries []*fhir.Entry,
) (map[string][]storedRequest, error) {
	byDate := map[string][]string{}
	isStandingOrder := map[string]bool{}
	for _, entry := range entries {
		byDate[entry.Task.Date] = append(byDate[entry.Task.Date], entry.Task.Request.ID)
	}
	if schedule := network.Day.Schedule; schedule != nil {
		for _, order := range schedule.StandingOrders {
			isStandingOrder[order.ID] = true
		}
	}
	found := map[string][]storedRequest{}
	toSearch := byDate[""] // a Task that cancels need not have a date
	delete(byDate, "")
	for date, ids := range byDate {
		held, err := s.lookUpRequests(ctx, ledger.Key{Network: key.Network, Date: date}, ids)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			stored, known := held[id]
			if known {
				found[id] = []storedRequest{stored}
			}
			if (!known || stored.cancelled) && key.Date == "" && !isStandingOrder[id] {
				toSearch = append(toSearch, id)
			}
		}
	}
	elsewhere, err := s.searchDays(ctx, key.Network, network, toSearch)
	maps.Copy(found, elsewhere)
	return found, err
}

// activeRequest returns the stored request of a Task that is not cancelled, or nil. If there are
// several, it refuses the entry.
func activeRequest(entry *fhir.Entry, found []storedRequest) *storedRequest {
	if len(found) == 0 || found[0].cancelled {
		return nil
	}
	if len(found) > 1 && !found[1].cancelled {
		entry.Refuse(http.StatusConflict, ".id",
			"is the id of requests on both %s and %s; send the Task to POST DAY/requests of the day that is meant",
			found[0].date, found[1].date)
	}
	return &found[0]
}

// cancel notes the cancellation that an entry asks for. In an export an unknown Task is only a
// warning, since an export lists Tasks that were cancelled before they were ever sent.
func (w *fhirWrites) cancel(entry *fhir.Entry, found []storedRequest, isExport bool) {
	const unknown = "there is no such request to cancel"
	old := activeRequest(entry, found)
	switch {
	case entry.Faults != nil: // it is refused already
	case len(found) == 0 && isExport:
		entry.Warning = unknown
	case len(found) == 0:
		entry.Refuse(http.StatusNotFound, ".id", unknown)
	case old == nil:
		entry.Task.Date = found[0].date
	case old.collected:
		entry.Refuse(http.StatusConflict, ".status", "cannot be cancelled: a driver has collected it")
	default:
		entry.Task.Date = old.date
		w.cancels = append(w.cancels, *old)
	}
}

// put notes the request that an entry adds, amends or moves to another day.
func (w *fhirWrites) put(entry *fhir.Entry, found []storedRequest, network *ledger.Network) {
	task := entry.Task
	old := activeRequest(entry, found)
	switch {
	case entry.Faults != nil: // it is refused already
	case entry.IfAbsent && len(found) > 0:
		task.Date = found[0].date
		return
	case old == nil && task.Begun:
		entry.Refuse(http.StatusConflict, ".status",
			"says that work has begun, but there is no such request; send requested to ask for a pickup")
	case old == nil:
		entry.Created = len(found) == 0
	case old.date == task.Date && old.collected && old.request.Site != task.Request.Site:
		entry.Refuse(http.StatusConflict, ".location", "cannot change: a driver has collected the request")
	case old.date == task.Date:
		// A Task cannot state a pin, so it does not take one away.
		if network.HasDriver(old.request.Driver) {
			task.Request.Driver = old.request.Driver
		}
	case old.collected:
		entry.Refuse(http.StatusConflict, ".id",
			"is the id of a request that was collected on %s; give each pickup its own id", old.date)
	case entry.Create:
		entry.Refuse(http.StatusConflict, ".id",
			"is the id of a request on %s; move that with PUT, or give each pickup its own id", old.date)
	default:
		w.cancels = append(w.cancels, *old)
	}
	if entry.Faults == nil {
		if old != nil {
			keepUnstated(task, old, network.Clock(task.Date))
		}
		w.requests[task.Date] = append(w.requests[task.Date], task.Request)
	}
}

// keepUnstated keeps what a Task has no element for. Windows stay only while the
// Task's period still meets them.
func keepUnstated(task *fhir.Task, old *storedRequest, clock day.Clock) {
	request := &task.Request
	was := old.request
	request.Labs = was.Labs
	request.Needs = was.Needs
	request.Size = was.Size
	request.NoLockbox = was.NoLockbox
	ready := clock.Minutes(request.Ready, 0)
	due := clock.Minutes(request.Due, math.Inf(1))
	meets := func(window [2]day.Time) bool {
		return clock.Minutes(window[0], 0) <= due && clock.Minutes(window[1], 0) >= ready
	}
	if old.date == task.Date && slices.ContainsFunc(was.Windows.Items(), meets) {
		request.Windows = was.Windows
	}
}

// placeInBody restates a day's faults, whose places mean nothing to the sender
// and whose messages quote values.
func placeInBody(err error, batch []day.Request, entries map[string]*fhir.Entry) error {
	faults, _ := errors.AsType[day.Faults](err)
	for i, fault := range faults {
		// A fault of the batch as a whole is put on its first entry, at index 0.
		index, field, ok := fault.Path().Item("requests")
		if ok && field.Field() != "" {
			fault.Message = "its " + field.String() + " does not fit the earlier network that its day stands under"
		}
		faults[i] = day.Fault{Place: entries[batch[index].ID].Place, Message: fault.Message}
	}
	return err
}

func (s *Service) storeSites(ctx context.Context, id string, message *fhir.Message, mode writeMode) error {
	_, err := s.editNetwork(ctx, id, mode, func(old *day.Day) (*day.Day, error) {
		if old == nil {
			return nil, api.Refuse(http.StatusNotFound, "the network is gone")
		}
		edited, _ := message.Apply(old)
		return edited, nil
	})
	return err
}

// commitFHIR makes the writes. They go to several logs, so one can fail after another is stored; the
// caller is then told to send the body again.
func (s *Service) commitFHIR(ctx context.Context, id string, message *fhir.Message, writes *fhirWrites) error {
	err := s.storeFHIR(ctx, id, message, writes)
	if err != nil && api.ProblemFor(err).Status < http.StatusInternalServerError {
		return api.Refuse(http.StatusServiceUnavailable,
			"another change came between the check and the write, and part of the body may be stored; send it again")
	}
	return err
}

// storeFHIR takes a Task that moves off its old day first, so that sending the body again completes the move.
func (s *Service) storeFHIR(ctx context.Context, id string, message *fhir.Message, writes *fhirWrites) error {
	if writes.editsSites {
		if err := s.storeSites(ctx, id, message, checkAndStore); err != nil {
			return err
		}
	}
	for _, old := range writes.cancels {
		if _, err := s.cancel(ctx, ledger.Key{Network: id, Date: old.date}, old.request.ID); err != nil {
			return err
		}
	}
	for _, date := range slices.Sorted(maps.Keys(writes.requests)) {
		key := ledger.Key{Network: id, Date: date}
		if _, err := s.storeRequests(ctx, key, writes.requests[date], overHTTP, checkAndStore); err != nil {
			return err
		}
	}
	return nil
}

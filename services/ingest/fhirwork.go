package ingest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/fhir"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

// fhirWork is the writes that a FHIR body calls for.
type fhirWork struct {
	editsSites bool
	cancels    []holding
	// requests is keyed by date.
	requests map[string][]day.Request
}

// prepareFHIR works out the writes and tries each, without storing anything.
// Key has a date if the body was sent to one day.
func (s *Service) prepareFHIR(
	ctx context.Context,
	key store.Key,
	network *store.Network,
	m *fhir.Message,
) (*fhirWork, error) {
	found, err := s.findTasks(ctx, key, network, m.Tasks())
	if err != nil {
		return nil, err
	}
	work := &fhirWork{requests: map[string][]day.Request{}}
	first := map[string]*fhir.Entry{}
	for _, e := range m.Tasks() {
		id := e.Task.Request.ID
		switch twin := first[id]; {
		case twin != nil: // the reader found them equal
			e.Warning = twin.Warning
		case e.Task.Cancel:
			work.cancel(e, found[id], m.Bundle == "collection" || m.Bundle == "searchset")
		default:
			work.put(e, found[id], network)
		}
		if e.Faults == nil {
			first[id] = e
		}
	}
	if status, faults := m.Refusal(); faults != nil {
		problem := *api.ProblemFor(faults)
		problem.Status, problem.Title = status, http.StatusText(status)
		return nil, &problem
	}
	var edited *day.Day
	edited, work.editsSites = m.Apply(network.Given)
	if work.editsSites {
		if err := s.storeSites(ctx, key.Network, m, true); err != nil {
			return nil, err
		}
		// A dry run of storeRequests would not know the new sites.
		network = &store.Network{Revision: math.MaxUint64, Day: edited, Given: edited}
	}
	for _, date := range slices.Sorted(maps.Keys(work.requests)) {
		key.Date = date
		err := s.store.ReadDay(ctx, key, func(d *ledger.Day) error {
			under, err := s.networkFor(ctx, d, key, network)
			if err == nil {
				_, _, err = admit(d, under, key, work.requests[date])
			}
			return err
		})
		if err != nil {
			return nil, placeInBody(err, work.requests[date], first)
		}
	}
	return work, nil
}

// findTasks returns where each Task is stored. Other days are searched only for
// a Task that does not stand on its own.
func (s *Service) findTasks(
	ctx context.Context,
	key store.Key,
	network *store.Network,
	entries []*fhir.Entry,
) (map[string][]holding, error) {
	byDate := map[string][]string{}
	daily := map[string]bool{}
	for _, e := range entries {
		byDate[e.Task.Date] = append(byDate[e.Task.Date], e.Task.Request.ID)
	}
	if schedule := network.Day.Schedule; schedule != nil {
		for _, order := range schedule.StandingOrders {
			daily[order.ID] = true
		}
	}
	found := map[string][]holding{}
	astray := byDate[""]
	delete(byDate, "")
	for date, ids := range byDate {
		held, err := s.holdings(ctx, store.Key{Network: key.Network, Date: date}, ids)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			h, known := held[id]
			if known {
				found[id] = []holding{h}
			}
			if (!known || h.cancelled) && key.Date == "" && !daily[id] {
				astray = append(astray, id)
			}
		}
	}
	elsewhere, err := s.searchDays(ctx, key.Network, network, astray)
	maps.Copy(found, elsewhere)
	return found, err
}

// standing returns the holding of a Task that is not cancelled, or nil. If there
// are several, it refuses the entry.
func standing(e *fhir.Entry, found []holding) *holding {
	if len(found) == 0 || found[0].cancelled {
		return nil
	}
	if len(found) > 1 && !found[1].cancelled {
		e.Refuse(http.StatusConflict, ".id",
			"is the id of requests on both %s and %s; send the Task to POST DAY/requests of the day that is meant",
			found[0].date, found[1].date)
	}
	return &found[0]
}

// cancel passes over an unknown Task if lenient: an export lists Tasks that were
// cancelled before they were ever sent.
func (w *fhirWork) cancel(e *fhir.Entry, found []holding, lenient bool) {
	const unknown = "there is no such request to cancel"
	switch old := standing(e, found); {
	case e.Faults != nil:
	case len(found) == 0 && lenient:
		e.Warning = unknown
	case len(found) == 0:
		e.Refuse(http.StatusNotFound, ".id", unknown)
	case old == nil:
		e.Task.Date = found[0].date
	case old.collected:
		e.Refuse(http.StatusConflict, ".status", "cannot be cancelled: a driver has collected it")
	default:
		e.Task.Date = old.date
		w.cancels = append(w.cancels, *old)
	}
}

func (w *fhirWork) put(e *fhir.Entry, found []holding, network *store.Network) {
	task, old := e.Task, standing(e, found)
	switch {
	case e.Faults != nil:
	case e.IfAbsent && len(found) > 0:
		task.Date = found[0].date
		return
	case old == nil && task.Begun:
		e.Refuse(http.StatusConflict, ".status",
			"says that work has begun, but there is no such request; send requested to ask for a pickup")
	case old == nil:
		e.Created = len(found) == 0
	case old.date == task.Date && old.collected && old.request.Site != task.Request.Site:
		e.Refuse(http.StatusConflict, ".location", "cannot change: a driver has collected the request")
	case old.date == task.Date:
		// A Task cannot state a pin, so it does not take one away.
		if network.HasDriver(old.request.Driver) {
			task.Request.Driver = old.request.Driver
		}
	case old.collected:
		e.Refuse(http.StatusConflict, ".id",
			"is the id of a request that was collected on %s; give each pickup its own id", old.date)
	case e.Create:
		e.Refuse(http.StatusConflict, ".id",
			"is the id of a request on %s; move that with PUT, or give each pickup its own id", old.date)
	default:
		w.cancels = append(w.cancels, *old)
	}
	if e.Faults == nil {
		if old != nil {
			keepUnstated(task, old, network.Clock(task.Date))
		}
		w.requests[task.Date] = append(w.requests[task.Date], task.Request)
	}
}

// keepUnstated keeps what a Task has no element for. Windows stay only while the
// Task's period still meets them.
func keepUnstated(task *fhir.Task, old *holding, clock day.Clock) {
	q, was := &task.Request, old.request
	q.Labs = was.Labs
	q.Needs = was.Needs
	q.Size = was.Size
	q.NoLockbox = was.NoLockbox
	ready := clock.Minutes(q.Ready, 0)
	due := clock.Minutes(q.Due, math.Inf(1))
	meets := func(w [2]day.Time) bool { return clock.Minutes(w[0], 0) <= due && clock.Minutes(w[1], 0) >= ready }
	if old.date == task.Date && slices.ContainsFunc(was.Windows.Items(), meets) {
		q.Windows = was.Windows
	}
}

// placeInBody restates a day's faults, whose places mean nothing to the sender
// and whose messages quote values.
func placeInBody(err error, batch []day.Request, entries map[string]*fhir.Entry) error {
	faults, _ := errors.AsType[day.Faults](err)
	for i, fault := range faults {
		var index int
		var field string
		if _, err := fmt.Sscanf(fault.Place, "requests[%d].%s", &index, &field); err == nil {
			fault.Message = "its " + field + " does not fit the earlier network that its day stands under"
		}
		faults[i] = day.Fault{Place: entries[batch[index].ID].Place, Message: fault.Message}
	}
	return err
}

func (s *Service) storeSites(ctx context.Context, id string, m *fhir.Message, dryRun bool) error {
	_, err := s.editNetwork(ctx, id, dryRun, func(old *day.Day) (*day.Day, error) {
		if old == nil {
			return nil, api.Refuse(http.StatusNotFound, "the network is gone")
		}
		edited, _ := m.Apply(old)
		return edited, nil
	})
	return err
}

// commitFHIR makes the writes. They go to several logs, so one can fail after
// another is stored; the caller is then told to send the body again. A Task that
// moves leaves its old day first, so that doing so completes the move.
func (s *Service) commitFHIR(ctx context.Context, id string, m *fhir.Message, work *fhirWork) (err error) {
	defer func() {
		if err != nil && api.ProblemFor(err).Status < http.StatusInternalServerError {
			err = api.Refuse(http.StatusServiceUnavailable,
				"another change came between the check and the write, and part of the body may be stored; send it again")
		}
	}()
	if work.editsSites {
		if err := s.storeSites(ctx, id, m, false); err != nil {
			return err
		}
	}
	for _, old := range work.cancels {
		if _, err := s.cancel(ctx, store.Key{Network: id, Date: old.date}, old.request.ID); err != nil {
			return err
		}
	}
	for _, date := range slices.Sorted(maps.Keys(work.requests)) {
		if _, err := s.storeRequests(
			ctx,
			store.Key{Network: id, Date: date},
			work.requests[date],
			"",
			false,
		); err != nil {
			return err
		}
	}
	return nil
}

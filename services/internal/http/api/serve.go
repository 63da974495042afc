package api

import (
	"cmp"
	"context"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/token"
)

const (
	// callTimeout bounds a call from the moment that its body has been read.
	callTimeout = time.Minute
	// downloadTimeout bounds the writing of a response.
	downloadTimeout = 5 * time.Minute
	// maxDriverBody bounds the bodies that a driver's token can send.
	maxDriverBody = 256 << 10
	// statusCallerLeft is nginx's code for a caller who has gone. It is used only in the metric and the log.
	statusCallerLeft = 499
)

// serve answers one call to a route, and counts it.
func (h *handler) serve(route Route, w http.ResponseWriter, r *http.Request) {
	began := time.Now()
	w.Header().Set("Cache-Control", "no-store")
	call := &Call{
		Key:         ledger.Key{Network: r.PathValue("network"), Date: r.PathValue("date")},
		ID:          r.PathValue("id"),
		writer:      w,
		request:     r,
		openStreams: h.openStreams,
	}
	defer call.release()

	status := cmp.Or(route.Status, http.StatusOK)
	file, err := h.run(route, call)
	switch {
	case call.responded:
		status = call.status
	case err == nil:
		writeFile(w, status, file)
	case r.Context().Err() != nil:
		status = statusCallerLeft
		WriteProblem(w, ProblemFor(err))
	default:
		status = h.refuse(route, call, err)
	}

	h.calls.WithLabelValues(route.Name, strconv.Itoa(status)).Inc()
	if !route.Stream {
		h.seconds.WithLabelValues(route.Name).Observe(time.Since(began).Seconds())
	}
	h.Logger.Debug("call", "operation", route.Name, "network", call.Key.Network, "date", call.Key.Date,
		"status", status, "took", time.Since(began))
}

// release gives back what a call holds.
func (c *Call) release() {
	if c.streaming {
		c.openStreams.Dec()
	}
	if c.reservation != nil {
		c.reservation.release()
	}
}

// refuse answers a call that failed, and returns the status.
func (h *handler) refuse(route Route, call *Call, err error) int {
	problem := ProblemFor(err)
	if problem.Status >= http.StatusInternalServerError && !problem.busy {
		h.Logger.Error("call failed",
			"operation", route.Name, "network", call.Key.Network, "date", call.Key.Date, "error", err)
	}
	if route.Refusal == nil {
		WriteProblem(call.writer, problem)
	} else {
		setRefusalHeaders(call.writer, problem.Status)
		writeFile(call.writer, problem.Status, route.Refusal(problem))
	}
	return problem.Status
}

// admit lets a call through to its route, with its body read.
func (h *handler) admit(route Route, call *Call) (err error) {
	if err := h.authorise(route, call); err != nil {
		return err
	}
	if call.reservation, err = h.limits.admit(call.Holder, route.Stream); err != nil {
		return err
	}
	if strings.HasPrefix(route.Path, NetworkPath) {
		if err := call.checkPath(route.Path); err != nil {
			return err
		}
	}
	if route.Request == nil {
		return nil
	}
	limit := h.MaxBody
	if route.ForDriver {
		limit = min(limit, maxDriverBody)
	}
	if err := call.readBody(limit, route.Accepts); err != nil {
		return err
	}
	// The token is checked again, since a body may take minutes to arrive.
	return h.authorise(route, call)
}

// run admits a call, and returns what its route's handler makes of it.
func (h *handler) run(route Route, call *Call) (File, error) {
	if err := h.admit(route, call); err != nil {
		return File{}, err
	}
	ctx, cancel := context.WithCancel(token.WithHolder(call.Context(), call.Holder))
	defer cancel()
	if route.Stream {
		// A stream ends when the process stops, or when its token does.
		forgetProcess := context.AfterFunc(h.running, cancel)
		defer forgetProcess()
		forgetToken := h.tokenWatch.add(Bearer(call.request), cancel)
		defer forgetToken()
	} else {
		timeout := time.AfterFunc(callTimeout, cancel)
		defer timeout.Stop()
	}
	// Reads take turns, since each may make a copy of a whole day or network.
	if route.Reads() && !route.Stream && !route.ForDriver {
		done, err := call.reservation.takeTurn(ctx)
		if err != nil {
			return File{}, err
		}
		defer done()
	}
	call.request = call.request.WithContext(ctx)
	response, err := route.Handle(call)
	if err != nil || call.responded {
		return File{}, err
	}
	file, isFile := response.(File)
	if !isFile {
		file, err = jsonFile("application/json", response)
	}
	// The answer to a write is never refused: the write is done.
	if err == nil && route.Reads() {
		err = call.reservation.hold(int64(len(file.Data)))
	}
	return file, err
}

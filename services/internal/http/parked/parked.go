// Package parked lets the admin list, replay and discard the messages that were set aside because they
// always failed.
package parked

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net/http"
	"strconv"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	defaultPage = 100
	largestPage = 1000
)

type handlers struct {
	store  *store.Store
	logger *slog.Logger
}

// Routes returns the routes.
func Routes(s *store.Store, logger *slog.Logger) []api.Route {
	h := &handlers{store: s, logger: logger}
	const messagePath = api.ParkedPath + "/{id}"
	return []api.Route{
		{
			Method:    http.MethodGet,
			Path:      api.ParkedPath,
			Name:      "list-parked",
			Summary:   "List the messages that were parked because they always failed",
			Query:     map[string]string{"limit": "From 1 to 1000; 100 by default.", "cursor": "As given in next."},
			AdminOnly: true,
			Response:  api.ParkedPage{},
			Handle:    h.listParked,
		},
		{
			Method:    http.MethodGet,
			Path:      messagePath,
			Name:      "get-parked",
			Summary:   "Read a parked message",
			AdminOnly: true,
			Response:  api.ParkedMessage{},
			Handle:    h.getParked,
		},
		{
			Method:    http.MethodPost,
			Path:      messagePath + "/replay",
			Name:      "replay-parked",
			Summary:   "Give a parked message back to its service",
			AdminOnly: true,
			Status:    http.StatusAccepted,
			Response:  store.Parked{},
			Handle:    h.unpark("replayed a parked message", h.store.ReplayParked),
		},
		{
			Method:    http.MethodDelete,
			Path:      messagePath,
			Name:      "discard-parked",
			Summary:   "Delete a parked message",
			AdminOnly: true,
			Response:  store.Parked{},
			Handle:    h.unpark("discarded a parked message", h.store.DiscardParked),
		},
	}
}

func (h *handlers) listParked(c *api.Call) (any, error) {
	limit, err := c.Number("limit", defaultPage, 1, largestPage)
	if err != nil {
		return nil, err
	}
	cursor, err := c.Number("cursor", 0, 0, math.MaxInt)
	if err != nil {
		return nil, err
	}
	// One more than the page holds shows whether there is a next page.
	list, err := h.store.ListParked(c.Context(), uint64(cursor), limit+1)
	if len(list) <= limit {
		return api.ParkedPage{Parked: list}, err
	}
	return api.ParkedPage{
		Parked: list[:limit],
		Next:   fmt.Sprintf("%s?cursor=%d&limit=%d", api.ParkedPath, list[limit-1].ID, limit),
	}, nil
}

func (h *handlers) getParked(c *api.Call) (any, error) {
	id, err := parseID(c)
	if err != nil {
		return nil, err
	}
	message, body, err := h.store.ParkedMessage(c.Context(), id)
	if errors.Is(err, store.ErrNotFound) {
		return nil, notParked(c)
	}
	return api.ParkedMessage{Parked: message, Body: string(body)}, err
}

// unpark returns the handler of a route that takes a message off the list, and logs that it did.
func (h *handlers) unpark(logMessage string, remove func(context.Context, uint64) (store.Parked, error)) api.Handler {
	return func(c *api.Call) (any, error) {
		id, err := parseID(c)
		if err != nil {
			return nil, err
		}
		message, err := remove(c.Context(), id)
		if errors.Is(err, store.ErrNotFound) {
			return nil, notParked(c)
		}
		if err != nil {
			return nil, err
		}
		h.logger.Info(logMessage, "id", message.ID, "subject", message.Subject)
		return message, nil
	}
}

// parseID reads the id in the path. No message has an id that is not a number, so that is a 404.
func parseID(c *api.Call) (uint64, error) {
	id, err := strconv.ParseUint(c.ID, 10, 63)
	if err != nil {
		return 0, notParked(c)
	}
	return id, nil
}

func notParked(c *api.Call) error {
	return api.Refuse(http.StatusNotFound, "no message is parked as %.60q", c.ID)
}

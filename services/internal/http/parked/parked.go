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
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	defaultPage = 100
	largestPage = 1000
)

// Messages holds the parked messages.
type Messages interface {
	ListParked(ctx context.Context, after uint64, limit int) ([]broker.Parked, error)
	ParkedMessage(ctx context.Context, id uint64) (broker.Parked, []byte, error)
	ReplayParked(ctx context.Context, id uint64) (broker.Parked, error)
	DiscardParked(ctx context.Context, id uint64) (broker.Parked, error)
}

type handlers struct {
	messages Messages
	logger   *slog.Logger
}

// Routes returns the routes.
func Routes(messages Messages, logger *slog.Logger) []api.Route {
	h := &handlers{messages: messages, logger: logger}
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
			Response:  broker.Parked{},
			Handle:    h.unpark("replayed a parked message", h.messages.ReplayParked),
		},
		{
			Method:    http.MethodDelete,
			Path:      messagePath,
			Name:      "discard-parked",
			Summary:   "Delete a parked message",
			AdminOnly: true,
			Response:  broker.Parked{},
			Handle:    h.unpark("discarded a parked message", h.messages.DiscardParked),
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
	list, err := h.messages.ListParked(c.Context(), uint64(cursor), limit+1)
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
	message, body, err := h.messages.ParkedMessage(c.Context(), id)
	if errors.Is(err, broker.ErrNotFound) {
		return nil, notParked(c)
	}
	return api.ParkedMessage{Parked: message, Body: string(body)}, err
}

// unpark returns the handler of a route that takes a message off the list, and logs that it did.
func (h *handlers) unpark(logMessage string, remove func(context.Context, uint64) (broker.Parked, error)) api.Handler {
	return func(c *api.Call) (any, error) {
		id, err := parseID(c)
		if err != nil {
			return nil, err
		}
		message, err := remove(c.Context(), id)
		if errors.Is(err, broker.ErrNotFound) {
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

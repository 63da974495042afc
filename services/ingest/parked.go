package ingest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store"
)

const (
	defaultParkedPage = 100
	largestParkedPage = 1000
)

func (s *Service) parkedRoutes() []api.Route {
	const one = api.ParkedPath + "/{id}"
	return []api.Route{
		{
			Method:    http.MethodGet,
			Path:      api.ParkedPath,
			Name:      "list-parked",
			Summary:   "List the messages that were parked because they always failed",
			Query:     map[string]string{"limit": "From 1 to 1000; 100 by default.", "cursor": "As given in next."},
			AdminOnly: true,
			Response:  api.ParkedPage{},
			Handle:    s.listParked,
		},
		{
			Method: http.MethodGet, Path: one, Name: "get-parked", Summary: "Read a parked message",
			AdminOnly: true, Response: api.ParkedMessage{}, Handle: s.getParked,
		},
		{
			Method:    http.MethodPost,
			Path:      one + "/replay",
			Name:      "replay-parked",
			Summary:   "Give a parked message back to its service",
			AdminOnly: true,
			Status:    http.StatusAccepted,
			Response:  store.Parked{},
			Handle:    s.unpark("replayed a parked message", s.store.ReplayParked),
		},
		{
			Method:    http.MethodDelete,
			Path:      one,
			Name:      "discard-parked",
			Summary:   "Delete a parked message",
			AdminOnly: true,
			Response:  store.Parked{},
			Handle:    s.unpark("discarded a parked message", s.store.DiscardParked),
		},
	}
}

func (s *Service) listParked(c *api.Call) (any, error) {
	limit, err := c.Number("limit", defaultParkedPage, 1, largestParkedPage)
	if err != nil {
		return nil, err
	}
	cursor, err := c.Number("cursor", 0, 0, math.MaxInt)
	if err != nil {
		return nil, err
	}
	list, err := s.store.ListParked(c.Context(), uint64(cursor), limit+1)
	if len(list) <= limit {
		return api.ParkedPage{Parked: list}, err
	}
	return api.ParkedPage{
		Parked: list[:limit],
		Next:   fmt.Sprintf("%s?cursor=%d&limit=%d", api.ParkedPath, list[limit-1].ID, limit),
	}, nil
}

func (s *Service) getParked(c *api.Call) (any, error) {
	parked, body, err := s.store.ParkedMessage(c.Context(), parkedID(c))
	return api.ParkedMessage{Parked: parked, Body: string(body)}, noParked(c, err)
}

// unpark returns the handler of a route that takes a message off the list.
func (s *Service) unpark(
	done string,
	do func(context.Context, uint64) (store.Parked, error),
) func(*api.Call) (any, error) {
	return func(c *api.Call) (any, error) {
		parked, err := do(c.Context(), parkedID(c))
		if err == nil {
			s.logger.Info(done, "id", parked.ID, "subject", parked.Subject)
		}
		return parked, noParked(c, err)
	}
}

// parkedID returns 0, which no message has, for what is not an id.
func parkedID(c *api.Call) uint64 {
	id, err := strconv.ParseUint(c.ID, 10, 63)
	if err != nil {
		return 0
	}
	return id
}

func noParked(c *api.Call, err error) error {
	if errors.Is(err, store.ErrNotFound) {
		return api.Refuse(http.StatusNotFound, "no message is parked as %.60q", c.ID)
	}
	return err
}

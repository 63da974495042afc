package client

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

func parkedPath(id uint64) string { return fmt.Sprint(api.ParkedPath, "/", id) }

// Parked returns the parked messages of every network, from every page. It is
// never nil without an error.
func (c *Client) Parked(ctx context.Context) ([]broker.Parked, error) {
	list := []broker.Parked{}
	for path := api.ParkedPath; strings.HasPrefix(path, "/"); {
		var page api.ParkedPage
		if err := c.call(ctx, http.MethodGet, path, nil, &page); err != nil {
			return nil, err
		}
		list = append(list, page.Parked...)
		path = page.Next
	}
	return list, nil
}

// ParkedMessage returns one parked message with its body.
func (c *Client) ParkedMessage(ctx context.Context, id uint64) (message api.ParkedMessage, err error) {
	err = c.call(ctx, http.MethodGet, parkedPath(id), nil, &message)
	return message, err
}

// ReplayParked gives a parked message back to its service.
func (c *Client) ReplayParked(ctx context.Context, id uint64) (parked broker.Parked, err error) {
	err = c.call(ctx, http.MethodPost, parkedPath(id)+"/replay", nil, &parked)
	return parked, err
}

// DiscardParked deletes a parked message.
func (c *Client) DiscardParked(ctx context.Context, id uint64) (parked broker.Parked, err error) {
	err = c.call(ctx, http.MethodDelete, parkedPath(id), nil, &parked)
	return parked, err
}

package client

import (
	"context"
	"net/http"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// IssueToken makes a token for the network.
func (c *Client) IssueToken(ctx context.Context, order api.TokenOrder) (issued api.IssuedToken, err error) {
	err = c.call(ctx, http.MethodPost, c.networkPath()+"/tokens", order, &issued)
	return issued, err
}

// Tokens lists the network's tokens, oldest first.
func (c *Client) Tokens(ctx context.Context) (list api.TokenList, err error) {
	err = c.call(ctx, http.MethodGet, c.networkPath()+"/tokens", nil, &list)
	return list, err
}

// RevokeToken ends the token with this id.
func (c *Client) RevokeToken(ctx context.Context, id string) (revoked api.Token, err error) {
	err = c.call(ctx, http.MethodDelete, c.networkPath()+"/tokens/"+broker.Escape(id), nil, &revoked)
	return revoked, err
}

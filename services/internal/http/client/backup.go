package client

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
)

// Backup has the server write a backup to w. With a folderID, only the server that
// has that data folder will.
func (c *Client) Backup(ctx context.Context, w io.Writer, folderID string) error {
	response, err := c.send(ctx, http.MethodGet, "/backup?folder="+url.QueryEscape(folderID), nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.Header.Get("Content-Type") != "application/zip" {
		return c.notLabroute(response)
	}
	if _, err := io.Copy(w, response.Body); err != nil {
		return fmt.Errorf("the backup from %s broke off: %w", c.redactedURL(), err)
	}
	return nil
}

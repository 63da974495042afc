package client

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/labroute/labroute/services/internal/domain/published"
)

const (
	// longestSilence is how long a stream may go without even a heartbeat.
	longestSilence = 45 * time.Second
	reconnectAfter = time.Second
)

// Watch calls show with a driver's newest tour and then each newer one, until
// show returns false or ctx ends, when it returns nil. Once it has connected it
// calls lost when the stream breaks, and reconnects until the server refuses.
func (c *Client) Watch(ctx context.Context, date, driver string, show func(*published.Tour) bool, lost func()) error {
	w := &watch{client: c, path: c.driverPath(date, driver) + "/tour/stream", show: show}
	everOpened := false
	for {
		opened, err := w.follow(ctx)
		everOpened = everOpened || opened
		status := Status(err)
		switch {
		case err == nil || ctx.Err() != nil:
			return nil
		case !everOpened || status != NoStatus && status < http.StatusInternalServerError:
			return err
		case opened:
			lost()
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(reconnectAfter):
		}
	}
}

// watch follows one driver's tours across streams.
type watch struct {
	client *Client
	path   string
	show   func(*published.Tour) bool
	// shown is the last version shown, which a new stream begins with again.
	shown uint64
}

// follow reads one stream. It returns nil only when show has had enough.
func (w *watch) follow(ctx context.Context) (opened bool, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watchdog := time.AfterFunc(longestSilence, cancel)
	defer watchdog.Stop()
	response, err := w.client.send(ctx, http.MethodGet, w.path, nil)
	if err != nil {
		return false, err
	}
	defer response.Body.Close()
	if !strings.HasPrefix(response.Header.Get("Content-Type"), "text/event-stream") {
		return false, w.client.notLabroute(response)
	}
	lines := bufio.NewReader(response.Body)
	for {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return true, errors.New("the stream ended")
		}
		watchdog.Reset(longestSilence)
		data, isData := bytes.CutPrefix(line, []byte("data:"))
		if !isData {
			continue
		}
		tour := &published.Tour{}
		if err := json.Unmarshal(data, tour); err != nil {
			return true, fmt.Errorf("read a tour: %w", err)
		}
		if tour.Version > w.shown {
			w.shown = tour.Version
			if !w.show(tour) {
				return true, nil
			}
		}
	}
}

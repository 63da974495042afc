package rig

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/domain/published"
)

// Caller makes HTTP calls to one server with one token, which may be empty.
type Caller struct {
	T          testing.TB
	URL, Token string
}

// Answer is a whole response.
type Answer struct {
	t      testing.TB
	Status int
	Header http.Header
	Body   string
}

// With returns a caller with another token.
func (c Caller) With(token string) Caller {
	c.Token = token
	return c
}

func (c Caller) request(ctx context.Context, method, path string, body any) *http.Request {
	c.T.Helper()
	text, isText := body.(string)
	if !isText && body != nil {
		data, err := json.Marshal(body)
		Must(c.T, err)
		text = string(data)
	}
	request, err := http.NewRequestWithContext(ctx, method, c.URL+path, strings.NewReader(text))
	Must(c.T, err)
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	return request
}

// Call sends a string body as it is, and any other as JSON. Headers are pairs
// of name and value.
func (c Caller) Call(method, path string, body any, headers ...string) Answer {
	c.T.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	request := c.request(ctx, method, path, body)
	for i := 0; i+1 < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	Must(c.T, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	Must(c.T, err)
	return Answer{t: c.T, Status: response.StatusCode, Header: response.Header, Body: string(data)}
}

// Is fails the test unless the answer has this status and holds each text.
func (a Answer) Is(status int, texts ...string) Answer {
	a.t.Helper()
	if a.Status != status {
		a.t.Fatalf("status %d, want %d: %.500s", a.Status, status, a.Body)
	}
	if media := a.Header.Get("Content-Type"); status >= http.StatusBadRequest && media != "application/problem+json" {
		a.t.Fatalf("a %d came as %s, not as a problem", status, media)
	}
	for _, text := range texts {
		if !strings.Contains(a.Body, text) {
			a.t.Fatalf("no %s in %.1000s", text, a.Body)
		}
	}
	return a
}

// Into decodes the body.
func (a Answer) Into(value any) {
	a.t.Helper()
	Must(a.t, json.Unmarshal([]byte(a.Body), value))
}

// Revision reads a receipt.
func (a Answer) Revision() uint64 {
	a.t.Helper()
	var receipt struct{ Revision uint64 }
	a.Into(&receipt)
	return receipt.Revision
}

// FinalPlan waits for the day at dayPath to have a final plan that covers revision.
func (c Caller) FinalPlan(dayPath string, revision uint64) (plan published.Plan) {
	c.T.Helper()
	Eventually(c.T, "a final plan", func() bool {
		if answer := c.Call(http.MethodGet, dayPath+"/plan", nil); answer.Status == http.StatusOK {
			plan = published.Plan{}
			answer.Into(&plan)
		}
		return plan.Final && plan.Revision >= revision
	})
	return plan
}

// Tours opens a stream of tours. The channel is closed when the stream ends.
func (c Caller) Tours(path string) <-chan published.Tour {
	c.T.Helper()
	ctx := c.T.Context()
	request := c.request(ctx, http.MethodGet, path, nil)
	response, err := http.DefaultClient.Do(request) //nolint:bodyclose // the reader below closes it
	Must(c.T, err)
	if media := response.Header.Get("Content-Type"); media != "text/event-stream" {
		c.T.Fatalf("the stream came as %s, %s", response.Status, media)
	}
	tours := make(chan published.Tour, 1000)
	go func() {
		defer close(tours)
		defer response.Body.Close()
		lines := bufio.NewScanner(response.Body)
		lines.Buffer(nil, 64<<20)
		for lines.Scan() {
			var tour published.Tour
			data, isData := bytes.CutPrefix(lines.Bytes(), []byte("data: "))
			if isData && json.Unmarshal(data, &tour) == nil {
				tours <- tour
			}
		}
	}()
	return tours
}

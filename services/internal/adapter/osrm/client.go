// Package osrm calls the table and route services of an OSRM server, within
// the server's limits. It keeps no results: package roads does that.
package osrm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/cenkalti/backoff/v5"
)

const (
	// Parallel is how many calls a table or a line has in flight.
	Parallel = 4

	tries     = 3
	firstWait = 150 * time.Millisecond
	// maxRetryAfter is the longest Retry-After that is waited for, in seconds.
	maxRetryAfter = 10
	maxReply      = 16 << 20
)

// Options says which server to call. Every field is required.
type Options struct {
	// URL is the server's root. Its credentials and its query go with each call.
	URL     *url.URL
	Profile string
	// TableSize is the server's --max-table-size.
	TableSize int
	// Timeout bounds one try of one call.
	Timeout time.Duration
}

// Client calls one server. It is safe for concurrent use.
type Client struct {
	options Options
	http    *http.Client
	// refusedCells is the smallest table that the server has found too big, or 0.
	refusedCells atomic.Int64
}

// New returns a client, and calls nothing.
func New(o Options) *Client {
	// A redirect would send the sites to a server that nobody configured.
	noRedirect := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{options: o, http: &http.Client{Timeout: o.Timeout, CheckRedirect: noRedirect}}
}

// Map names the roads that the client's answers come from. It holds no secret.
func (c *Client) Map() string {
	return c.options.URL.Host + strings.TrimRight(c.options.URL.Path, "/") + " " + c.options.Profile
}

// refusal is an answer other than Ok.
type refusal struct {
	status  int
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (r *refusal) Error() string {
	if r.Code == "" {
		return fmt.Sprintf("OSRM answered HTTP %d %s", r.status, http.StatusText(r.status))
	}
	return fmt.Sprintf("OSRM answered %.40q: %.200q", r.Code, r.Message)
}

// codeOf returns the code of a refusal, and "" for any other error. A proxy's
// refusal of a long URL counts as TooBig.
func codeOf(err error) string {
	r, ok := errors.AsType[*refusal](err)
	switch {
	case !ok:
		return ""
	case r.status == http.StatusRequestURITooLong || r.status == http.StatusRequestHeaderFieldsTooLarge:
		return "TooBig"
	}
	return r.Code
}

// address writes the URL of a call. The query's semicolons stay as they are.
func (c *Client) address(service string, points []Point, query string) string {
	root := *c.options.URL
	root.RawQuery = ""
	root.Fragment = ""
	coordinates := make([]string, len(points))
	for i, p := range points {
		coordinates[i] = p.String()
	}
	base := strings.TrimRight(root.String(), "/")
	profile := url.PathEscape(c.options.Profile)
	address := fmt.Sprintf("%s/%s/v1/%s/%s", base, service, profile, strings.Join(coordinates, ";"))
	query = strings.Trim(query+"&"+c.options.URL.RawQuery, "&")
	if query != "" {
		address += "?" + query
	}
	return address
}

// get decodes the answer to a call. It tries again after a broken connection,
// a timeout, a 429 or a 5xx. Its errors never hold the URL.
func (c *Client) get(ctx context.Context, address string, into any) error {
	waits := backoff.NewExponentialBackOff()
	waits.InitialInterval = firstWait
	waits.Multiplier = 3
	// failure is what to report. The error of Retry may only say that time ran out.
	failure := errTimeout
	body, err := backoff.Retry(ctx, func() ([]byte, error) {
		r, err := c.fetch(ctx, address)
		if err != nil {
			if ctx.Err() == nil {
				failure = err
			}
			return nil, err
		}
		answer := &refusal{status: r.status}
		unreadable := json.Unmarshal(r.body, answer)
		failure = answer
		switch status := r.status; {
		case status == http.StatusOK && answer.Code == "Ok":
			return r.body, nil
		case status == http.StatusOK && (unreadable != nil || answer.Code == ""):
			failure = errors.New("the answer is not OSRM's; check the URL")
		case status == http.StatusTooManyRequests || status >= http.StatusInternalServerError:
			if r.retryAfter <= 0 {
				return nil, failure
			}
			if r.retryAfter <= maxRetryAfter {
				return nil, backoff.RetryAfter(r.retryAfter)
			}
		}
		return nil, backoff.Permanent(failure)
	}, backoff.WithBackOff(waits), backoff.WithMaxTries(tries))
	if err != nil {
		return failure
	}
	if err := json.Unmarshal(body, into); err != nil {
		return fmt.Errorf("OSRM's answer cannot be read: %w", err)
	}
	return nil
}

var errTimeout = errors.New("OSRM did not answer in time")

// reply is a whole response.
type reply struct {
	status int
	// retryAfter is in seconds, and 0 if the server gave none.
	retryAfter int
	body       []byte
}

func (c *Client) fetch(ctx context.Context, address string) (reply, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return reply{}, unreachable(err)
	}
	request.Header.Set("User-Agent", "labroute")
	response, err := c.http.Do(request)
	if err != nil {
		return reply{}, unreachable(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxReply))
	if err != nil {
		return reply{}, unreachable(err)
	}
	retryAfter, _ := strconv.Atoi(response.Header.Get("Retry-After")) // a date counts as none
	return reply{response.StatusCode, retryAfter, body}, nil
}

func unreachable(err error) error {
	if call, ok := errors.AsType[*url.Error](err); ok {
		err = call.Err
		if call.Timeout() {
			return errTimeout
		}
	}
	return fmt.Errorf("OSRM cannot be reached: %w", err)
}

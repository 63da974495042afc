// Package client calls a labroute server over HTTP, for the command line.
package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	callTimeout = 5 * time.Minute
	pollEvery   = 100 * time.Millisecond
)

// Client calls one server about one network. A refusal comes back as an error
// that wraps an [*api.Problem].
type Client struct {
	// Server is the URL that the routes' paths are added to.
	Server  string
	Token   string
	Network string
	// HTTP makes the calls. Nil trusts the system's authorities.
	HTTP *http.Client
}

// For returns a client with the given settings, whose Token may be empty.
func For(c *config.Config) (*Client, error) {
	client := &Client{Server: c.Client.Server, Token: cmp.Or(c.Client.Token, c.AdminToken), Network: c.Client.Network}
	trust, err := certs.ForClient("", config.TLS{CA: c.Client.CAFile}, nil)
	if standard, ok := http.DefaultTransport.(*http.Transport); ok && trust != nil {
		transport := standard.Clone()
		transport.TLSClientConfig = trust
		client.HTTP = &http.Client{Transport: transport}
	}
	return client, err
}

// NoStatus is the [Status] of an error that is not a server's refusal.
const NoStatus = 0

// Status returns the HTTP status of the refusal that err wraps, or else [NoStatus].
func Status(err error) int {
	if problem, ok := errors.AsType[*api.Problem](err); ok {
		return problem.Status
	}
	return NoStatus
}

func (c *Client) networkPath() string { return "/v1/networks/" + broker.Escape(c.Network) }

func (c *Client) dayPath(date string) string { return c.networkPath() + "/days/" + broker.Escape(date) }

func (c *Client) driverPath(date, driver string) string {
	return c.dayPath(date) + "/drivers/" + broker.Escape(driver)
}

// PutNetwork stores d without its date and requests.
func (c *Client) PutNetwork(ctx context.Context, d *day.Day) error {
	network := *d
	network.Date = ""
	network.Requests = nil
	return c.call(ctx, http.MethodPut, c.networkPath(), network, &api.Receipt{})
}

// GetNetwork returns the stored network.
func (c *Client) GetNetwork(ctx context.Context) (*day.Day, error) {
	network := &day.Day{}
	return network, c.call(ctx, http.MethodGet, c.networkPath(), nil, network)
}

// Submit adds or amends requests, all or none.
func (c *Client) Submit(
	ctx context.Context,
	date string,
	requests []day.Request,
) (receipt api.RequestsReceipt, err error) {
	batch := api.Batch{Requests: append([]day.Request{}, requests...)}
	err = c.call(ctx, http.MethodPost, c.dayPath(date)+"/requests", batch, &receipt)
	return receipt, err
}

// Requests returns all of a day's requests, from every page.
func (c *Client) Requests(ctx context.Context, date string) (requests []day.Request, err error) {
	for path := c.dayPath(date) + "/requests"; strings.HasPrefix(path, "/"); {
		var page api.Page
		if err := c.call(ctx, http.MethodGet, path, nil, &page); err != nil {
			return nil, err
		}
		requests = append(requests, page.Requests...)
		path = page.Next
	}
	return requests, nil
}

// Revision returns the revision of the day's last change.
func (c *Client) Revision(ctx context.Context, date string) (uint64, error) {
	var page api.Page
	err := c.call(ctx, http.MethodGet, c.dayPath(date)+"/requests?limit=1", nil, &page)
	return page.Revision, err
}

// AskForPlan has the day planned now, and returns the revision to wait for.
func (c *Client) AskForPlan(ctx context.Context, date string) (revision uint64, err error) {
	var receipt api.Receipt
	err = c.call(ctx, http.MethodPost, c.dayPath(date)+"/plan", nil, &receipt)
	return receipt.Revision, err
}

// Plan returns the day's newest plan. Before the first it is a 404.
func (c *Client) Plan(ctx context.Context, date string) (*published.Plan, error) {
	plan := &published.Plan{}
	return plan, c.call(ctx, http.MethodGet, c.dayPath(date)+"/plan", nil, plan)
}

// FinalPlan waits for a final plan that covers the given revision.
func (c *Client) FinalPlan(ctx context.Context, date string, revision uint64) (*published.Plan, error) {
	for {
		plan, err := c.Plan(ctx, date)
		if err == nil && plan.Final && plan.Revision >= revision {
			return plan, nil
		}
		if err != nil && Status(err) != http.StatusNotFound {
			return nil, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pollEvery):
		}
	}
}

func (c *Client) call(ctx context.Context, method, path string, body, into any) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := c.send(ctx, method, path, body)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		return fmt.Errorf("the answer from %s broke off: %w", c.redactedURL(), err)
	}
	if json.Unmarshal(data, into) != nil {
		return c.notLabroute(response)
	}
	return nil
}

// send returns a response only if it is a success.
func (c *Client) send(ctx context.Context, method, path string, body any) (*http.Response, error) {
	var data []byte
	if body != nil {
		var err error
		if data, err = json.Marshal(body); err != nil {
			return nil, err
		}
	}
	address := strings.TrimRight(c.Server, "/") + path
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.Token)
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
		// Without this, a refusal that comes before the body is sent looks like a broken connection.
		request.Header.Set("Expect", "100-continue")
	}
	response, err := cmp.Or(c.HTTP, http.DefaultClient).Do(request)
	if err != nil {
		return nil, c.unreachable(err)
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return response, nil
	}
	defer response.Body.Close()
	return nil, c.refusal(response)
}

// unreachable adds advice to the error of a call that got no answer.
func (c *Client) unreachable(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		err = failure.Err
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		const advice = "Call it by a name in its certificate, " +
			"and name a private authority with --ca-file or LABROUTE_CA_FILE"
		return fmt.Errorf("%s is not trusted: %w\n%s", c.redactedURL(), err, advice)
	}
	const advice = `Is "labroute serve" running? Name another server with --server or LABROUTE_SERVER`
	return fmt.Errorf("no answer from %s: %w\n%s", c.redactedURL(), err, advice)
}

// refusal reads the problem that a response which is no success describes.
func (c *Client) refusal(response *http.Response) error {
	problem := &api.Problem{}
	err := json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(problem)
	switch {
	case err != nil || problem.Status != response.StatusCode:
		return c.notLabroute(response)
	case problem.Status == http.StatusUnauthorized:
		const advice = "Set LABROUTE_TOKEN to the admin token that the server printed on its first start, " +
			`or to a dispatcher's, submitter's or driver's from "labroute token create"`
		return fmt.Errorf("%w\n%s", problem, advice)
	case len(problem.Errors) > 1:
		return fmt.Errorf("%w\n%s", problem, day.Faults(problem.Errors[1:]).Error())
	}
	return problem
}

// notLabroute is the error for an answer that no labroute server gives.
func (c *Client) notLabroute(response *http.Response) error {
	hint := ""
	if response.StatusCode == http.StatusBadRequest && response.TLS == nil {
		hint = "\nIf it has TLS, call it as https://"
	}
	return fmt.Errorf("%s answered %s, and not as a labroute server does%s", c.redactedURL(), response.Status, hint)
}

// redactedURL is the server's URL without any password.
func (c *Client) redactedURL() string {
	if u, err := url.Parse(c.Server); err == nil {
		return u.Redacted()
	}
	return "the server"
}

package api

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/http/token"
)

const maxIDBytes = 200

// Call is one authorised request whose path has been checked.
type Call struct {
	// Key holds {network} and, where the path has one, {date}.
	Key ledger.Key
	// ID is {id}.
	ID     string
	Holder token.Holder
	// Body is nil for a route that takes none.
	Body []byte
	// Media is the body's type if that is one of [Route.Accepts], and empty for
	// JSON. Charset is that type's parameter.
	Media, Charset string

	writer  http.ResponseWriter
	request *http.Request
	// responded is set, with the status, once a handler has begun the response itself.
	responded bool
	status    int
	// reservation is nil until the call is admitted.
	reservation *reservation
	// openStreams counts the call from [Call.Stream] until its handler returns.
	openStreams prometheus.Gauge
	streaming   bool
}

// Context ends when the caller leaves, the call's time is up or, for a stream,
// the server stops.
func (c *Call) Context() context.Context { return c.request.Context() }

// Query returns the query parameters.
func (c *Call) Query() url.Values { return c.request.URL.Query() }

// StrictQuery is [Call.Query], but refuses a query that it would read only in
// part. The error is a [day.Faults].
func (c *Call) StrictQuery() (url.Values, error) {
	query, err := url.ParseQuery(c.request.URL.RawQuery)
	if err != nil {
		return nil, day.Faults{{Message: "the query cannot be read; percent-encode each ; and % in it"}}
	}
	return query, nil
}

// Number reads a query parameter that must lie from least to most.
func (c *Call) Number(name string, ifAbsent, least, most int) (int, error) {
	text := c.request.URL.Query().Get(name)
	if text == "" {
		return ifAbsent, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		return 0, Fault(name, "%.60q is not a whole number from %d to %d", text, least, most)
	}
	return n, nil
}

// CheckKey refuses a network id or a date that cannot name a day. The error is
// a [day.Faults].
func CheckKey(key ledger.Key) error {
	if err := checkID("network", key.Network); err != nil {
		return err
	}
	_, err := day.NewClock(key.Date, "")
	return err
}

func checkID(place, id string) error {
	if strings.TrimSpace(id) == "" || len(id) > maxIDBytes || !utf8.ValidString(id) {
		return Fault(place, "an id is 1 to %d bytes of UTF-8 text", maxIDBytes)
	}
	return nil
}

func (c *Call) checkPath(path string) error {
	if strings.Contains(path, "{id}") {
		if err := checkID("id", c.ID); err != nil {
			return err
		}
	}
	if strings.Contains(path, "{date}") {
		return CheckKey(c.Key)
	}
	return checkID("network", c.Key.Network)
}

// HasHeader reports whether the call came with a header.
func (c *Call) HasHeader(name string) bool { return c.request.Header.Get(name) != "" }

// Send answers at once, for a handler whose status is not always its route's.
// Location, if not empty, is that header. What the handler returns is not sent.
func (c *Call) Send(status int, location string, f File) {
	if location != "" {
		c.writer.Header().Set("Location", location)
	}
	c.responded = true
	c.status = status
	writeFile(c.writer, status, f)
}

package api

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
)

const maxIDBytes = 200

// Call is one authorised request whose path has been checked.
type Call struct {
	// Key holds {network} and, where the path has one, {date}.
	Key store.Key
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
	// sent is the status, once a handler has begun the response itself.
	sent int
	// claim is nil until the call is admitted.
	claim *claim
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
		return 0, day.Faults{
			{Place: name, Message: fmt.Sprintf("%.60q is not a whole number from %d to %d", text, least, most)},
		}
	}
	return n, nil
}

// CheckKey refuses a network id or a date that cannot name a day. The error is
// a [day.Faults].
func CheckKey(key store.Key) error {
	if err := checkID("network", key.Network); err != nil {
		return err
	}
	_, err := day.NewClock(key.Date, "")
	return err
}

func checkID(place, id string) error {
	if strings.TrimSpace(id) == "" || len(id) > maxIDBytes || !utf8.ValidString(id) {
		return day.Faults{{Place: place, Message: fmt.Sprintf("an id is 1 to %d bytes of UTF-8 text", maxIDBytes)}}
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

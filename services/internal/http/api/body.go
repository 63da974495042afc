package api

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"net/http"
	"slices"
	"strings"
	"time"
)

func (c *Call) readBody(limit int64, accepts []string) error {
	const uploadTimeout = 5 * time.Minute
	header := c.request.Header
	media, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	switch media {
	case "application/json":
	case "", "text/plain", "application/x-www-form-urlencoded": // what clients send when told nothing
	default:
		if !slices.Contains(accepts, media) {
			return Refuse(http.StatusUnsupportedMediaType, "%.60q cannot be read; send %s",
				media, strings.Join(append([]string{"application/json"}, accepts...), ", "))
		}
		c.Media = media
		c.Charset = parameters["charset"]
	}
	if encoding := header.Get("Content-Encoding"); encoding != "" && encoding != "identity" {
		return Refuse(http.StatusUnsupportedMediaType,
			"the content encoding %.60q cannot be read; send the body as it is", encoding)
	}
	tooLarge := Refuse(http.StatusRequestEntityTooLarge, "the body is over this route's limit of %d bytes", limit)
	if c.request.ContentLength > limit {
		return tooLarge
	}
	if err := c.claim.hold(c.request.ContentLength); err != nil {
		return err
	}
	control := http.NewResponseController(c.writer)
	_ = control.SetReadDeadline(time.Now().Add(uploadTimeout)) // a connection that takes none fails the read
	body, err := c.readAll(http.MaxBytesReader(c.writer, c.request.Body, limit))
	if refusal, ok := errors.AsType[*Problem](err); ok {
		return refusal
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return tooLarge
	}
	if err != nil {
		return Refuse(http.StatusBadRequest, "the body broke off before its end")
	}
	_ = control.SetReadDeadline(time.Time{})
	c.Body = body
	return c.weighBody()
}

// readAll claims memory as a body comes, since it need not state its length.
func (c *Call) readAll(from io.Reader) ([]byte, error) {
	var body bytes.Buffer
	body.Grow(int(max(0, c.request.ContentLength)) + bytes.MinRead)
	for {
		if _, err := io.CopyN(&body, from, smallBody); errors.Is(err, io.EOF) {
			return body.Bytes(), nil
		} else if err != nil {
			return nil, err
		}
		if err := c.claim.hold(int64(body.Len())); err != nil {
			return nil, err
		}
	}
}

// weighBody claims the memory that a body will take once it is read into
// values, which its size alone does not tell.
func (c *Call) weighBody() error {
	const perItem, perTableByte, perZippedByte = 256, 8, 1000
	size := int64(len(c.Body))
	switch {
	case c.Media != "" && bytes.HasPrefix(c.Body, []byte("PK")):
		return c.claim.hold(perZippedByte * size)
	case c.Media != "" && !strings.HasSuffix(c.Media, "json"):
		return c.claim.hold(perTableByte * size)
	}
	items, err := measure(c.Body)
	if err != nil {
		return err
	}
	return c.claim.hold(size + perItem*int64(items))
}

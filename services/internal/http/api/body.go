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

const uploadTimeout = 5 * time.Minute

// readMediaType sets the call's Media and Charset, and refuses a body that cannot be read.
func (c *Call) readMediaType(accepts []string) error {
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
	return nil
}

// readBody sets the call's Body, which may have up to limit bytes.
func (c *Call) readBody(limit int64, accepts []string) error {
	if err := c.readMediaType(accepts); err != nil {
		return err
	}
	tooLarge := Refuse(http.StatusRequestEntityTooLarge, "the body is over this route's limit of %d bytes", limit)
	if c.request.ContentLength > limit {
		return tooLarge
	}
	if err := c.reservation.hold(c.request.ContentLength); err != nil {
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
	return c.reserveForParsing()
}

// readAll reserves memory as a body arrives, since a body need not state its length.
func (c *Call) readAll(from io.Reader) ([]byte, error) {
	var body bytes.Buffer
	body.Grow(int(max(0, c.request.ContentLength)) + bytes.MinRead)
	for {
		if _, err := io.CopyN(&body, from, smallBody); errors.Is(err, io.EOF) {
			return body.Bytes(), nil
		} else if err != nil {
			return nil, err
		}
		if err := c.reservation.hold(int64(body.Len())); err != nil {
			return nil, err
		}
	}
}

// reserveForParsing reserves the memory that a body will take once it is read into values, which
// its size alone does not tell.
func (c *Call) reserveForParsing() error {
	// The bytes of memory that one JSON record, one byte of a table and one byte of a workbook may take.
	const (
		perItem       = 256
		perTableByte  = 8
		perZippedByte = 1000
	)
	size := int64(len(c.Body))
	switch {
	case c.Media != "" && bytes.HasPrefix(c.Body, []byte("PK")): // a zip file
		return c.reservation.hold(perZippedByte * size)
	case c.Media != "" && !strings.HasSuffix(c.Media, "json"):
		return c.reservation.hold(perTableByte * size)
	}
	items, err := measure(c.Body)
	if err != nil {
		return err
	}
	return c.reservation.hold(size + perItem*int64(items))
}

// Package webhook posts signed JSON messages, as the Standard Webhooks specification describes.
package webhook

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	timeout = 10 * time.Second
	// maxAnswerBytes is how much of an answer is read, so that the connection can be used again.
	maxAnswerBytes = 64 << 10
)

// ErrBadURL means that the endpoint's URL cannot be parsed.
var ErrBadURL = errors.New("alerts.webhook_url is not a URL")

// client follows no redirect, so that a signed message goes only where it was configured to go.
var client = &http.Client{
	Timeout:       timeout,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Endpoint is where messages are posted.
type Endpoint struct {
	URL string
	// Secret signs each message. One of the form whsec_BASE64 stands for those bytes, and any other is
	// used as it is.
	Secret string
}

// Post sends one message, once. It fails unless the answer's status is 2xx. The error never holds the
// URL, which may contain a secret.
func (e *Endpoint) Post(ctx context.Context, id string, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.URL, bytes.NewReader(body))
	if err != nil {
		return ErrBadURL
	}
	timestamp := strconv.FormatInt(time.Now().Unix(), 10)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Webhook-Id", id)
	request.Header.Set("Webhook-Timestamp", timestamp)
	request.Header.Set("Webhook-Signature", e.sign(id, timestamp, body))

	response, err := client.Do(request)
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		return withURL.Err
	}
	if err != nil {
		return err
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, maxAnswerBytes) // only the status matters
	if response.StatusCode < http.StatusOK || response.StatusCode >= http.StatusMultipleChoices {
		return fmt.Errorf("it answered %d", response.StatusCode)
	}
	return nil
}

func (e *Endpoint) sign(id, timestamp string, body []byte) string {
	key := []byte(e.Secret)
	if encoded, prefixed := strings.CutPrefix(e.Secret, "whsec_"); prefixed {
		if decoded, err := base64.StdEncoding.DecodeString(encoded); err == nil {
			key = decoded
		}
	}
	mac := hmac.New(sha256.New, key)
	fmt.Fprintf(mac, "%s.%s.%s", id, timestamp, body)
	return "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

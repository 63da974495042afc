package api

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"time"
)

// streamPatience is how long one write may wait for a reader before the stream
// is closed.
const streamPatience = 30 * time.Second

// Stream is a response of Server-Sent Events. An error from it means that the
// reader has gone.
type Stream struct{ writer http.ResponseWriter }

// Stream starts the response. From here on no problem can be sent: the stream
// just ends when the handler returns.
func (c *Call) Stream() (*Stream, error) {
	c.responded = true
	c.status = http.StatusOK
	c.writer.Header().Set("Content-Type", "text/event-stream")
	c.writer.Header().Set("X-Accel-Buffering", "no") // or nginx holds events back
	c.writer.WriteHeader(http.StatusOK)
	s := &Stream{writer: c.writer}
	if c.request.Method == http.MethodHead {
		return s, io.EOF // there is no body to send
	}
	if err := s.write("retry: 1000\n\n"); err != nil {
		return s, err
	}
	c.streaming = true
	c.openStreams.Inc()
	return s, nil
}

// Send writes value as the JSON data of one event.
func (s *Stream) Send(id uint64, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return s.write(fmt.Sprintf("id: %d\ndata: %s\n\n", id, data))
}

// Heartbeat writes a comment, which keeps proxies from closing an idle stream.
func (s *Stream) Heartbeat() error { return s.write(": heartbeat\n\n") }

func (s *Stream) write(text string) error {
	control := http.NewResponseController(s.writer)
	if err := control.SetWriteDeadline(time.Now().Add(streamPatience)); err != nil {
		return err
	}
	if _, err := io.WriteString(s.writer, text); err != nil {
		return err
	}
	return control.Flush()
}

package bench

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"
)

// phone is one driver's open stream.
type phone struct {
	conn net.Conn

	mu sync.Mutex
	// awaited holds, by a request's id in quotes, who waits for a tour with it.
	awaited map[string]chan time.Time
}

// connect asks for a driver's stream, and reads nothing. With a small buffer the
// server's writes block after a few tours.
func (v *server) connect(ctx context.Context, path, token string, smallBuffer bool) (*phone, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", strings.TrimPrefix(v.url, "http://"))
	if err != nil {
		return nil, err
	}
	p := &phone{conn: conn, awaited: map[string]chan time.Time{}}
	if tcp, ok := conn.(*net.TCPConn); ok && smallBuffer {
		err = tcp.SetReadBuffer(1)
	}
	if err == nil {
		_, err = fmt.Fprintf(conn, "GET %s/tour/stream HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer %s\r\n\r\n",
			path, token)
	}
	if err != nil {
		p.close()
	}
	return p, err
}

// follow opens a driver's stream, and returns once its first tour has come.
func (v *server) follow(ctx context.Context, path, token string) (*phone, error) {
	p, err := v.connect(ctx, path, token, false)
	if err != nil {
		return nil, err
	}
	first := p.expect("trips")
	failed := make(chan error, 1)
	go func() { failed <- p.read() }()
	select {
	case <-first:
		return p, nil
	case err = <-failed:
	case <-time.After(stallTimeout):
		err = context.DeadlineExceeded
	case <-ctx.Done():
		err = ctx.Err()
	}
	p.close()
	return nil, fmt.Errorf("follow %s: %w", path, err)
}

func (p *phone) read() error {
	response, err := http.ReadResponse(bufio.NewReader(p.conn), nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %s", response.Status)
	}
	for lines := bufio.NewReaderSize(response.Body, 512); ; {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return err
		}
		p.mu.Lock()
		for text, arrived := range p.awaited {
			if bytes.Contains(line, []byte(text)) {
				arrived <- time.Now()
				delete(p.awaited, text)
			}
		}
		p.mu.Unlock()
	}
}

// expect gives the time at which a tour that holds this string arrives.
func (p *phone) expect(text string) <-chan time.Time {
	p.mu.Lock()
	defer p.mu.Unlock()
	arrived := make(chan time.Time, 1)
	p.awaited[`"`+text+`"`] = arrived
	return arrived
}

func (p *phone) close() { _ = p.conn.Close() } // nothing is left to send

// delay waits for an arrival, and returns how many milliseconds after sent it was.
func delay(ctx context.Context, sent time.Time, arrived <-chan time.Time) (float64, error) {
	select {
	case at := <-arrived:
		return milliseconds(at.Sub(sent)), nil
	case <-time.After(stallTimeout):
		return 0, fmt.Errorf("a request did not reach its driver in %v", stallTimeout)
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}

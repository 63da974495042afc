//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
)

// chaosProxy is a loopback port that leads to one of the suite's processes. It
// keeps its address while that restarts on another port, and can be cut.
type chaosProxy struct {
	listener net.Listener
	target   *atomic.Pointer[string]
	// sender is the service whose calls to NATS pass here, if any's do.
	sender *chaosMember

	mu    sync.Mutex
	isCut bool
	open  map[net.Conn]bool
}

func (c *chaos) proxy(target *atomic.Pointer[string], sender *chaosMember) *chaosProxy {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	c.must(err)
	p := &chaosProxy{listener: listener, target: target, sender: sender, open: map[net.Conn]bool{}}
	c.proxies = append(c.proxies, p)
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go c.relay(p, conn)
		}
	}()
	return p
}

func (p *chaosProxy) address() string { return p.listener.Addr().String() }

// cut closes every connection and refuses new ones, or ends that.
func (p *chaosProxy) cut(isCut bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.isCut = isCut
	if isCut {
		for conn := range p.open {
			_ = conn.Close()
		}
	}
}

// track remembers a connection so that a cut can close it. It reports whether
// the proxy takes connections now.
func (p *chaosProxy) track(conn net.Conn) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.open[conn] = true
	return !p.isCut
}

// drop closes a connection and forgets it.
func (p *chaosProxy) drop(conn net.Conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.open, conn)
	_ = conn.Close()
}

func (c *chaos) relay(p *chaosProxy, client net.Conn) {
	defer p.drop(client)
	target := p.target.Load()
	if !p.track(client) || target == nil {
		return
	}
	server, err := net.Dial("tcp", *target)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()
	go func() {
		c.pump(p, client, server)
		_ = client.Close()
	}()
	c.pump(p, server, client)
}

func (c *chaos) pump(p *chaosProxy, to, from net.Conn) {
	const overlap = 100 // so that a tripwire's text is found across two reads
	buffer := make([]byte, 64<<10)
	for kept := 0; ; {
		n, err := from.Read(buffer[kept:])
		if err != nil {
			return
		}
		sent := buffer[kept : kept+n]
		if p.sender != nil {
			if w := c.wire.Load(); w != nil && !w.pass(p.sender, buffer[:kept+n]) {
				return
			}
			if c.losingAcks.Load() {
				sent = bytes.ReplaceAll(sent, []byte("PUB $JS.ACK."), []byte("PUB lost.ack."))
			}
		}
		if _, err := to.Write(sent); err != nil {
			return
		}
		kept = copy(buffer, buffer[max(0, kept+n-overlap):kept+n])
	}
}

// tripwire catches a service in the middle of its work, by what passes between it and NATS.
type tripwire struct {
	service string
	text    []byte
	// act runs before NATS gets the write, and says whether it ever does.
	act    func(*chaosMember) (deliver bool)
	caught atomic.Pointer[chaosMember]
	acted  atomic.Bool
}

// arm replaces the tripwire with one for the next write by a copy of service on
// a subject with this prefix.
func (c *chaos) arm(service, subject string, act func(*chaosMember) bool) *tripwire {
	return c.armFor(service, "PUB "+subject, act)
}

// armFor is arm for any text of the protocol.
func (c *chaos) armFor(service, text string, act func(*chaosMember) bool) *tripwire {
	w := &tripwire{service: service, text: []byte(text), act: act}
	c.wire.Store(w)
	return w
}

func (w *tripwire) pass(sender *chaosMember, sent []byte) bool {
	if sender.service != w.service || !bytes.Contains(sent, w.text) || !w.caught.CompareAndSwap(nil, sender) {
		return true
	}
	defer w.acted.Store(true)
	return w.act == nil || w.act(sender)
}

// tripped returns the copy that was caught, once the tripwire has acted.
func (c *chaos) tripped(w *tripwire) *chaosMember {
	what := fmt.Sprintf("%s to pass between a %s and NATS", w.text, w.service)
	c.until(what, func() error { return errorUnless(w.acted.Load(), "it has not") })
	return w.caught.Load()
}

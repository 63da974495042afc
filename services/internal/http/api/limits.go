package api

import (
	"context"
	"maps"
	"net/http"
	"os"
	"runtime/debug"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/labroute/labroute/services/internal/http/token"
)

// What one token may hold at once. docs/operator/settings.md states them.
const (
	driverCalls   = 64
	driverStreams = 32
	otherCalls    = 1000
	otherStreams  = 1000
	// readsAtOnce is how many of a token's reads are worked on. The rest wait.
	readsAtOnce = 4

	// smallBody is the most memory that a body or an answer takes uncounted, so
	// that a late request or an event is never refused for others' uploads.
	smallBody = 64 << 10
	// leastShare is a token's share of memory, unless the largest body is more.
	leastShare = 64 << 20
	// shares is how many such shares the process has.
	shares = 3
)

// manyStreams is the number of open streams at which their buffers and stacks become most of the
// process's memory.
const manyStreams = 1000

// collectSooner makes the garbage collector run more often. By default it lets the heap double,
// which is wasteful when most of the heap belongs to open streams and never becomes garbage.
var collectSooner = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(40)
	}
})

// limits keeps one caller from using up a process.
type limits struct {
	// rate and mostStreams are 0 for no limit.
	rate, mostStreams int
	// share is the most memory, in bytes, that one token's calls may hold.
	share int64

	mu       sync.Mutex
	accounts map[string]*account
	streams  int
	bytes    int64
	swept    time.Time
}

// account is what one token holds.
type account struct {
	limiter        *rate.Limiter
	calls, streams int
	bytes          int64
	reading        chan struct{}
}

// reservation is what one call holds.
type reservation struct {
	limits  *limits
	account *account
	stream  bool
	bytes   int64
}

func newLimits(o Options) *limits {
	l := &limits{
		rate:        o.Rate,
		mostStreams: o.Streams,
		share:       max(o.MaxBody, leastShare),
		accounts:    map[string]*account{},
	}
	if l.mostStreams > 0 {
		l.mostStreams = min(l.mostStreams, MostConnections())
	}
	return l
}

// busy returns the 503 of a process that is at one of its limits.
func busy(format string, args ...any) *Problem {
	p := Refuse(http.StatusServiceUnavailable, format, args...)
	p.busy = true
	return p
}

// admit counts a call against its token. The reservation must be released.
func (l *limits) admit(holder token.Holder, stream bool) (*reservation, error) {
	calls := otherCalls
	streams := otherStreams
	if holder.Role == token.Driver {
		calls = driverCalls
		streams = driverStreams
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	a := l.account(holder.ID())
	switch {
	case l.rate > 0 && !a.limiter.Allow():
		return nil, Refuse(http.StatusTooManyRequests,
			"this token is over its limit of %d calls a second; slow down, or send requests in batches", l.rate)
	case stream && !holder.Admin && a.streams >= streams:
		return nil, Refuse(http.StatusTooManyRequests, "this token has its limit of %d streams open; close one first",
			streams)
	case stream && l.mostStreams > 0 && l.streams >= l.mostStreams:
		return nil, busy("this process has its limit of %d streams open; try again, or use another", l.mostStreams)
	case stream:
		a.streams++
		l.streams++
		if l.streams == manyStreams {
			collectSooner()
		}
	case a.calls >= calls:
		return nil, Refuse(http.StatusTooManyRequests,
			"this token has its limit of %d calls in hand; wait for their answers", calls)
	default:
		a.calls++
	}
	return &reservation{limits: l, account: a, stream: stream}, nil
}

// account returns a token's account, and opens one if need be. Once a minute it forgets the tokens
// that have no call open and have not used any of their rate.
func (l *limits) account(id string) *account {
	if now := time.Now(); now.Sub(l.swept) > time.Minute {
		l.swept = now
		maps.DeleteFunc(l.accounts, func(_ string, a *account) bool {
			return a.calls+a.streams == 0 && a.limiter.TokensAt(now) >= float64(a.limiter.Burst())
		})
	}
	if l.accounts[id] == nil {
		l.accounts[id] = &account{
			limiter: rate.NewLimiter(rate.Limit(l.rate), l.rate),
			reading: make(chan struct{}, readsAtOnce),
		}
	}
	return l.accounts[id]
}

// hold raises the memory that a call holds to bytes. No call counts as more
// than a share, so each can pass on its own.
func (r *reservation) hold(bytes int64) error {
	l := r.limits
	more := min(bytes, l.share) - r.bytes
	if bytes <= smallBody || more <= 0 {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case r.account.bytes+more > l.share:
		return Refuse(http.StatusTooManyRequests,
			"this token's large bodies and answers would pass its limit of %d MiB in hand; send fewer at once",
			l.share>>20)
	case l.bytes+more > shares*l.share:
		return busy("this process has its limit of %d MiB of large bodies and answers in hand; try again",
			shares*l.share>>20)
	}
	r.bytes += more
	r.account.bytes += more
	l.bytes += more
	return nil
}

// takeTurn waits until fewer than readsAtOnce of the token's reads are being worked on.
func (r *reservation) takeTurn(ctx context.Context) (done func(), err error) {
	select {
	case r.account.reading <- struct{}{}:
		return func() { <-r.account.reading }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// release gives back what the call holds.
func (r *reservation) release() {
	l := r.limits
	l.mu.Lock()
	defer l.mu.Unlock()
	r.account.bytes -= r.bytes
	l.bytes -= r.bytes
	if r.stream {
		r.account.streams--
		l.streams--
	} else {
		r.account.calls--
	}
}

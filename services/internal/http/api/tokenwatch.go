package api

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/labroute/labroute/services/internal/http/token"
)

const (
	// checkTokensEvery is often enough to end a stream within a second of its token.
	checkTokensEvery = 400 * time.Millisecond
	// tokenPatience is how long a token may go unchecked before it counts as ended.
	tokenPatience = 3 * time.Second
	// tokenCheckers is how many goroutines check, so that the reads of uncached tokens overlap.
	tokenCheckers = 16
)

// tokenWatch ends the streams whose tokens have expired or been revoked. It checks them all on one
// timer, which costs far less than a timer for each.
type tokenWatch struct {
	tokens *token.Keeper

	mu      sync.Mutex
	streams map[*watchedStream]bool
	running bool
}

type watchedStream struct {
	bearer string
	end    func()
	// confirmed is when the token was last found to be good.
	confirmed time.Time
}

// add has end called once bearer is no longer good, unless remove is called first.
func (w *tokenWatch) add(bearer string, end func()) (remove func()) {
	stream := &watchedStream{bearer: bearer, end: end, confirmed: time.Now()}
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.running {
		w.streams = map[*watchedStream]bool{}
		w.running = true
		go w.run()
	}
	w.streams[stream] = true
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.streams, stream)
	}
}

// run checks every stream's token, again and again, until no stream is left.
func (w *tokenWatch) run() {
	for {
		time.Sleep(checkTokensEvery)
		w.mu.Lock()
		streams := slices.AppendSeq(make([]*watchedStream, 0, len(w.streams)), maps.Keys(w.streams))
		w.running = len(streams) > 0
		w.mu.Unlock()
		if len(streams) == 0 {
			return
		}
		var checkers sync.WaitGroup
		for part := range slices.Chunk(streams, 1+len(streams)/tokenCheckers) {
			checkers.Go(func() { w.check(part) })
		}
		checkers.Wait()
	}
}

// check ends those of the streams whose tokens are no longer good. It gives up on the store when a
// single answer takes too long; the list as a whole has no time limit.
func (w *tokenWatch) check(streams []*watchedStream) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	stalled := time.AfterFunc(tokenPatience, cancel)
	defer stalled.Stop()
	for _, stream := range streams {
		_, err := w.tokens.Identify(ctx, stream.bearer)
		if err == nil {
			stream.confirmed = time.Now()
			stalled.Reset(tokenPatience)
		} else if token.Refused(err) || time.Since(stream.confirmed) > tokenPatience {
			stream.end()
		}
	}
}

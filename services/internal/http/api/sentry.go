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
	// roundEvery ends a stream within a second of its token.
	roundEvery = 400 * time.Millisecond
	// roundPatience is how long a token may go unchecked before it counts as ended.
	roundPatience = 3 * time.Second
	// roundWorkers overlap the reads of tokens that are not in the cache.
	roundWorkers = 16
)

// sentry ends the streams whose tokens have ended. It goes round them all on one
// timer, which costs far less than a timer for each.
type sentry struct {
	tokens *token.Keeper

	mu      sync.Mutex
	posts   map[*post]bool
	walking bool
}

// post is one stream.
type post struct {
	bearer    string
	end       func()
	confirmed time.Time
}

// guard calls end once bearer is no longer good, until it is stopped.
func (s *sentry) guard(bearer string, end func()) (stop func()) {
	p := &post{bearer: bearer, end: end, confirmed: time.Now()}
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.walking {
		s.posts = map[*post]bool{}
		s.walking = true
		go s.walk()
	}
	s.posts[p] = true
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.posts, p)
	}
}

// walk returns when no stream is left.
func (s *sentry) walk() {
	for {
		time.Sleep(roundEvery)
		s.mu.Lock()
		posts := slices.AppendSeq(make([]*post, 0, len(s.posts)), maps.Keys(s.posts))
		s.walking = len(posts) > 0
		s.mu.Unlock()
		if len(posts) == 0 {
			return
		}
		var workers sync.WaitGroup
		for part := range slices.Chunk(posts, 1+len(posts)/roundWorkers) {
			workers.Go(func() { s.check(part) })
		}
		workers.Wait()
	}
}

// check gives up on the store when one answer takes too long, however long all take.
func (s *sentry) check(posts []*post) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	stalled := time.AfterFunc(roundPatience, cancel)
	defer stalled.Stop()
	for _, p := range posts {
		if _, err := s.tokens.Identify(ctx, p.bearer); err == nil {
			p.confirmed = time.Now()
			stalled.Reset(roundPatience)
		} else if token.Refused(err) || time.Since(p.confirmed) > roundPatience {
			p.end()
		}
	}
}

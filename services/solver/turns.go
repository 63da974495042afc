package solver

import (
	"context"
	"sync"

	"github.com/labroute/labroute/services/internal/store"
)

// turns lets one worker of this process at a time solve a day, and at most one
// wait for it, so that a busy day cannot take up every worker.
type turns struct {
	mu   sync.Mutex
	days map[store.Key]*turn
}

type turn struct {
	// next wakes the worker who waits: true for go, false for give up.
	next         chan bool
	nextRevision uint64
}

// take waits for a day's turn. It reports false if ctx ends, or if a newer
// revision comes to wait as well and makes this one needless.
func (t *turns) take(ctx context.Context, key store.Key, revision uint64) (release func(), ok bool) {
	release = func() { t.release(key) }
	t.mu.Lock()
	held := t.days[key]
	if held == nil {
		if t.days == nil {
			t.days = map[store.Key]*turn{}
		}
		t.days[key] = &turn{}
		t.mu.Unlock()
		return release, true
	}
	if held.next != nil {
		if held.nextRevision > revision {
			t.mu.Unlock()
			return nil, false
		}
		held.next <- false
	}
	wake := make(chan bool, 1)
	held.next = wake
	held.nextRevision = revision
	t.mu.Unlock()

	// The holder's solve ends with ctx, so this wait does too.
	if !<-wake {
		return nil, false
	}
	if ctx.Err() != nil {
		release()
		return nil, false
	}
	return release, true
}

func (t *turns) release(key store.Key) {
	t.mu.Lock()
	defer t.mu.Unlock()
	held := t.days[key]
	if held.next == nil {
		delete(t.days, key)
		return
	}
	held.next <- true
	held.next = nil
}

package solver

import (
	"context"
	"sync"

	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// dayLocks lets one worker of this process at a time solve a day. At most one more may
// wait for that day, so that a busy day cannot take up every worker.
type dayLocks struct {
	mu sync.Mutex
	// held has an entry for each day that is locked.
	held map[ledger.Key]*dayLock
}

type dayLock struct {
	// waiter is nil if no worker waits.
	waiter *waiter
}

// waiter is a worker that waits for a day's lock.
type waiter struct {
	revision uint64
	// granted is sent true when the lock is the worker's, or false when it should give up.
	granted chan bool
}

// lock waits for a day's lock. It reports false if ctx ends, or if a newer revision
// waits too and makes this one needless.
func (l *dayLocks) lock(ctx context.Context, key ledger.Key, revision uint64) (unlock func(), ok bool) {
	// The holder's solve ends with ctx, so this wait does too.
	if granted := <-l.request(key, revision); !granted {
		return nil, false
	}
	if ctx.Err() != nil {
		l.unlock(key)
		return nil, false
	}
	return func() { l.unlock(key) }, true
}

// request returns the channel on which the answer comes, at once or later.
func (l *dayLocks) request(key ledger.Key, revision uint64) <-chan bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.held == nil {
		l.held = map[ledger.Key]*dayLock{}
	}
	granted := make(chan bool, 1)
	held := l.held[key]
	switch {
	case held == nil:
		l.held[key] = &dayLock{}
		granted <- true
	case held.waiter != nil && held.waiter.revision > revision:
		granted <- false
	default:
		if held.waiter != nil {
			held.waiter.granted <- false
		}
		held.waiter = &waiter{revision: revision, granted: granted}
	}
	return granted
}

func (l *dayLocks) unlock(key ledger.Key) {
	l.mu.Lock()
	defer l.mu.Unlock()
	held := l.held[key]
	if held.waiter == nil {
		delete(l.held, key)
		return
	}
	held.waiter.granted <- true
	held.waiter = nil
}

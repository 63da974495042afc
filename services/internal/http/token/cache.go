package token

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/labroute/labroute/services/internal/store"
)

// lease is how long a process trusts the grants that it has read before it asks
// whether any has changed. [Keeper.Revoke] waits as long, so no message has to
// reach a process for a revocation to hold there.
const lease = 500 * time.Millisecond

// cache costs one round trip a lease, however many tokens are in use. It does
// not remember that a token is unknown, so a new one works everywhere at once.
type cache struct {
	store   *store.Store
	current atomic.Pointer[edition]
	asking  singleflight.Group
}

// edition holds grants that were read after the store was seen in one state.
type edition struct {
	state  string
	asked  time.Time
	grants *sync.Map
}

func (e *edition) fresh() bool { return e != nil && time.Since(e.asked) < lease }

func (c *cache) grant(ctx context.Context, name string) (store.Grant, error) {
	if !c.current.Load().fresh() {
		select {
		case answer := <-c.asking.DoChan("", func() (any, error) { return nil, c.renew(context.WithoutCancel(ctx)) }):
			if answer.Err != nil {
				return store.Grant{}, answer.Err
			}
		case <-ctx.Done():
			return store.Grant{}, ctx.Err()
		}
	}
	e := c.current.Load()
	kept, _ := e.grants.Load(name)
	if grant, ok := kept.(store.Grant); ok && e.fresh() { // a slow answer is stale when it comes
		return grant, nil
	}
	grant, err := c.store.Grant(ctx, name)
	if err == nil {
		e.grants.Store(name, grant)
	}
	return grant, err
}

func (c *cache) renew(ctx context.Context) (err error) {
	next := &edition{asked: time.Now(), grants: &sync.Map{}}
	if next.state, err = c.store.GrantsEdition(ctx); err != nil {
		return err
	}
	if old := c.current.Load(); old != nil && old.state == next.state {
		next.grants = old.grants
	}
	c.current.Store(next)
	return nil
}

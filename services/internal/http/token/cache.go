package token

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/labroute/labroute/services/internal/store/tokens"
)

// lease is how long a process trusts the grants that it has read before it asks
// whether any has changed. [Keeper.Revoke] waits as long, so no message has to
// reach a process for a revocation to hold there.
const lease = 500 * time.Millisecond

// cache holds the grants that have been read. It costs one round trip for each lease, however many
// tokens are in use. It does not remember that a token is unknown, so a new one works everywhere
// at once.
type cache struct {
	store    *tokens.Store
	current  atomic.Pointer[generation]
	renewing singleflight.Group
}

// generation holds grants that were read after the store was seen in one state.
type generation struct {
	state     string
	checkedAt time.Time
	grants    *sync.Map
}

func (gen *generation) fresh() bool { return gen != nil && time.Since(gen.checkedAt) < lease }

func (c *cache) grant(ctx context.Context, name string) (tokens.Grant, error) {
	if !c.current.Load().fresh() {
		// Callers share one renewal, so it must outlive whichever of them began it.
		renewal := c.renewing.DoChan("renew", func() (any, error) { return nil, c.renew(context.WithoutCancel(ctx)) })
		select {
		case answer := <-renewal:
			if answer.Err != nil {
				return tokens.Grant{}, answer.Err
			}
		case <-ctx.Done():
			return tokens.Grant{}, ctx.Err()
		}
	}
	gen := c.current.Load()
	kept, _ := gen.grants.Load(name)
	// The lease is checked again, because a slow renewal can be out of date when it comes.
	if grant, ok := kept.(tokens.Grant); ok && gen.fresh() {
		return grant, nil
	}
	grant, err := c.store.Grant(ctx, name)
	if err == nil {
		gen.grants.Store(name, grant)
	}
	return grant, err
}

// renew begins a new lease. It keeps the grants that were read unless any grant has changed in the
// store.
func (c *cache) renew(ctx context.Context) (err error) {
	next := &generation{checkedAt: time.Now(), grants: &sync.Map{}}
	if next.state, err = c.store.GrantsVersion(ctx); err != nil {
		return err
	}
	if old := c.current.Load(); old != nil && old.state == next.state {
		next.grants = old.grants
	}
	c.current.Store(next)
	return nil
}

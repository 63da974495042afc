package token

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/tokens"
)

// Record is all that is known of an issued token.
type Record struct {
	Holder
	// RevokedAt is zero unless it was revoked.
	IssuedAt, RevokedAt time.Time
}

func recordOf(g tokens.Grant) Record {
	return Record{Holder: holderOf(g), IssuedAt: g.IssuedAt, RevokedAt: g.RevokedAt}
}

// Issue makes a token, which cannot be read again. The holder's earlier tokens
// stay good.
func (k *Keeper) Issue(ctx context.Context, h Holder) (secret string, r Record, err error) {
	if !h.Role.Issuable() || h.Network == "" || (h.Role == Driver) != (h.Driver != "") {
		return "", r, fmt.Errorf("no token can have the role %q, network %q and driver %q", h.Role, h.Network, h.Driver)
	}
	secret = prefixes[h.Role] + rand.Text()
	grant := tokens.Grant{
		Hash:      hash(secret),
		Role:      string(h.Role),
		Network:   h.Network,
		Driver:    h.Driver,
		Name:      h.Name,
		IssuedAt:  time.Now().UTC(),
		ExpiresAt: h.ExpiresAt.UTC(),
	}
	if err := k.store.ReplaceGrant(ctx, grant.Hash, grant); err != nil {
		return "", r, err
	}
	return secret, recordOf(grant), nil
}

// List returns a network's tokens, oldest first, ended ones included.
func (k *Keeper) List(ctx context.Context, network string) ([]Record, error) {
	return k.records(ctx, network, func(string) bool { return true })
}

// Find returns a network's token by its id, or [broker.ErrNotFound].
func (k *Keeper) Find(ctx context.Context, network, id string) (Record, error) {
	found, err := k.records(ctx, network, func(name string) bool { return idOf(name) == id })
	if len(found) == 0 {
		return Record{}, cmp.Or(err, broker.ErrNotFound)
	}
	return found[0], nil
}

func (k *Keeper) records(ctx context.Context, network string, wanted func(name string) bool) ([]Record, error) {
	const readsAtOnce = 16
	names, err := k.store.GrantNames(ctx)
	if err != nil {
		return nil, err
	}
	records := make([]Record, len(names))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(readsAtOnce)
	for i, name := range names {
		itsNetwork, known := k.networks.Load(name)
		if !wanted(name) || (known && itsNetwork != network) {
			continue
		}
		group.Go(func() error {
			grant, err := k.store.Grant(ctx, name)
			if errors.Is(err, broker.ErrNotFound) {
				return nil
			}
			if err != nil {
				return err
			}
			k.networks.Store(name, grant.Network)
			records[i] = recordOf(grant)
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	records = slices.DeleteFunc(records, func(r Record) bool { return r.Network != network })
	slices.SortStableFunc(records, func(a, b Record) int { return a.IssuedAt.Compare(b.IssuedAt) })
	return records, nil
}

// Revoke ends a token that was found or issued. Once it has returned nil, no
// process identifies that token. It is safe to repeat.
func (k *Keeper) Revoke(ctx context.Context, r Record) (Record, error) {
	grant, err := k.store.RevokeGrant(ctx, r.hash, time.Now().UTC())
	if err != nil {
		return r, err
	}
	select {
	case <-time.After(lease):
		return recordOf(grant), nil
	case <-ctx.Done():
		return r, ctx.Err()
	}
}

// Package token issues and revokes bearer tokens, and says whose a token is. Only hashes
// are stored, in JetStream, so every process honours every token.
package token

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"sync"
	"time"

	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/tokens"
)

// The reasons why a token is refused.
var (
	ErrUnknown = errors.New("this server does not know the token")
	ErrExpired = errors.New("the token has expired")
	ErrRevoked = errors.New("the token has been revoked")
)

// Refused reports whether err is the token's fault, and not the store's.
func Refused(err error) bool {
	return errors.Is(err, ErrUnknown) || errors.Is(err, ErrExpired) || errors.Is(err, ErrRevoked)
}

// adminName is where the one admin grant is stored. Others go by their hash.
const adminName = "admin"

// Keeper issues and identifies tokens. It is safe for concurrent use.
type Keeper struct {
	store *tokens.Store
	cache cache
	// adminHash is empty unless this process was given the admin token.
	adminHash string
	// networks maps grants' names to their networks, which never change.
	networks sync.Map
}

// NewKeeper returns a keeper that takes adminToken, and no other, for the
// admin's. If that is empty it takes the one that [Keeper.SettleAdmin] stored.
func NewKeeper(s *tokens.Store, adminToken string) *Keeper {
	k := &Keeper{store: s, cache: cache{store: s}}
	if adminToken != "" {
		k.adminHash = hash(adminToken)
	}
	return k
}

// SettleAdmin makes sure that an admin token is stored. A token given to
// [NewKeeper] replaces the stored one. Without one, the first call ever makes a
// token and returns it, which is the only time that it can be read.
func (k *Keeper) SettleAdmin(ctx context.Context) (made string, err error) {
	grant := tokens.Grant{Hash: k.adminHash, Role: string(Admin), IssuedAt: time.Now().UTC()}
	if k.adminHash != "" {
		return "", k.store.ReplaceGrant(ctx, adminName, grant)
	}
	made = prefixes[Admin] + rand.Text()
	grant.Hash = hash(made)
	if added, err := k.store.AddGrant(ctx, adminName, grant); !added {
		return "", err
	}
	return made, nil
}

// Identify returns a token's holder, or an error that [Refused] tells from a
// failure of the store.
func (k *Keeper) Identify(ctx context.Context, token string) (Holder, error) {
	return k.identify(ctx, hash(token))
}

func (k *Keeper) identify(ctx context.Context, given string) (Holder, error) {
	admin := k.adminHash
	if admin == "" {
		grant, err := k.cache.grant(ctx, adminName)
		if err != nil && !errors.Is(err, broker.ErrNotFound) {
			return Holder{}, err
		}
		admin = grant.Hash
	}
	if subtle.ConstantTimeCompare([]byte(given), []byte(admin)) == 1 {
		return Holder{Admin: true, Role: Admin, hash: given}, nil
	}
	grant, err := k.cache.grant(ctx, given)
	switch {
	case err != nil && !errors.Is(err, broker.ErrNotFound):
		return Holder{}, err
	case !Role(grant.Role).Issuable():
		return Holder{}, ErrUnknown
	case !grant.RevokedAt.IsZero():
		return Holder{}, ErrRevoked
	case !grant.ExpiresAt.IsZero() && !time.Now().Before(grant.ExpiresAt):
		return Holder{}, ErrExpired
	}
	return holderOf(grant), nil
}

// Watch blocks while the token of an identified holder stays good, and reports
// false if ctx ended first. It notices within a second. A token that cannot be
// checked for some seconds counts as ended.
func (k *Keeper) Watch(ctx context.Context, h Holder) (ended bool) {
	const patience = 3 * time.Second
	tick := time.NewTicker(lease / 2)
	defer tick.Stop()
	confirmed := time.Now()
	for {
		select {
		case <-ctx.Done():
			return false
		case <-tick.C:
		}
		bounded, cancel := context.WithTimeout(ctx, patience)
		_, err := k.identify(bounded, h.hash)
		cancel()
		if err == nil {
			confirmed = time.Now()
		} else if Refused(err) || time.Since(confirmed) > patience {
			return true
		}
	}
}

// hash returns the form in which a token is stored. It needs no salt or stretching, since the
// tokens made here hold 128 random bits.
func hash(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

// ID returns the id under which a token is listed.
func ID(token string) string { return idOf(hash(token)) }

package token

import (
	"context"
	"time"

	"github.com/labroute/labroute/services/internal/store/tokens"
)

// Role says what a token is good for.
type Role string

// The roles. Each but the admin is tied to one network.
const (
	Admin      Role = "admin"
	Dispatcher Role = "dispatcher"
	// Submitter is a lab system.
	Submitter Role = "submitter"
	Driver    Role = "driver"
)

// prefixes let a person, or a scanner of secrets, tell what a token is.
var prefixes = map[Role]string{Admin: "lra_", Dispatcher: "lrc_", Submitter: "lrs_", Driver: "lrd_"}

// Issuable reports whether [Keeper.Issue] makes tokens of this role.
func (r Role) Issuable() bool { return r == Dispatcher || r == Submitter || r == Driver }

// Holder is who a token belongs to.
type Holder struct {
	// Admin is short for Role == Admin.
	Admin bool
	Role  Role
	// Network is empty for the admin, and Driver for all but a driver.
	Network, Driver string
	// Name is the label that the token was given, if any.
	Name string
	// ExpiresAt is zero for never.
	ExpiresAt time.Time

	hash string
}

func holderOf(g tokens.Grant) Holder {
	return Holder{
		Role:      Role(g.Role),
		Network:   g.Network,
		Driver:    g.Driver,
		Name:      g.Name,
		ExpiresAt: g.ExpiresAt,
		hash:      g.Hash,
	}
}

// ID names the token in lists, and does not give it away: it is the start of its hash.
func (h Holder) ID() string { return idOf(h.hash) }

func idOf(hash string) string {
	const idLength = 16
	return hash[:min(len(hash), idLength)]
}

// String names the holder for a custody trail: "admin", a driver's id, a token's
// name, or else its role and id. It is empty for nobody.
func (h Holder) String() string {
	switch {
	case h.Admin:
		return string(Admin)
	case h.Driver != "":
		return h.Driver
	case h.Name != "" || h.Role == "":
		return h.Name
	}
	return string(h.Role) + " " + h.ID()
}

type holderKey struct{}

// WithHolder returns a context that says on whose behalf work is done.
func WithHolder(ctx context.Context, h Holder) context.Context {
	return context.WithValue(ctx, holderKey{}, h)
}

// HolderOf returns the holder that [WithHolder] set, or the zero Holder.
func HolderOf(ctx context.Context) Holder {
	h, _ := ctx.Value(holderKey{}).(Holder)
	return h
}

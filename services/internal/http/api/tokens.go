package api

import "time"

// TokenOrder is the body that asks for a token.
type TokenOrder struct {
	Role      string `json:"role" enum:"dispatcher,submitter,driver"`
	Name      string `json:"name,omitempty" doc:"A label. For a dispatcher or submitter it is also their name in custody trails."`
	Driver    string `json:"driver,omitempty" doc:"Required for a driver's token, and only for that."`
	ExpiresAt string `json:"expires_at,omitempty" format:"date-time" doc:"Never, if omitted."`
}

// Token is what is kept of a token.
type Token struct {
	ID        string     `json:"id"`
	Role      string     `json:"role" enum:"dispatcher,submitter,driver"`
	Name      string     `json:"name"`
	Driver    string     `json:"driver"`
	IssuedAt  time.Time  `json:"issued_at"`
	ExpiresAt *time.Time `json:"expires_at"`
	RevokedAt *time.Time `json:"revoked_at"`
}

// IssuedToken is a token that has just been made.
type IssuedToken struct {
	Token
	Network string `json:"network"`
	Secret  string `json:"token" doc:"Shown only here."`
}

// TokenList is a network's tokens, oldest first.
type TokenList struct {
	Tokens []Token `json:"tokens"`
}

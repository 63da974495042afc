package natsserver

import (
	"context"
	"crypto/subtle"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// gate admits the embedded server's clients, on every port.
type gate struct {
	server *server.Server
	logger *slog.Logger
	// secret is the token of clients in this process.
	secret string
	judge  atomic.Pointer[Judge]
	// running ends when the server stops.
	running context.Context
	// opening is held while an account is made.
	opening sync.Mutex
}

// Check implements [server.Authentication].
func (g *gate) Check(client server.ClientAuthentication) bool {
	token := client.GetOpts().Token
	judge := g.judge.Load()
	if subtle.ConstantTimeCompare([]byte(token), []byte(g.secret)) == 1 {
		return true
	}
	if token == "" || judge == nil {
		return false
	}
	pass := (*judge)(token)
	if pass == nil {
		return false
	}
	account, err := g.account(pass)
	if err != nil {
		g.logger.Error("cannot open an account", "for", pass.Name, "error", err)
		return false
	}
	user := &server.User{Username: pass.Name, Account: account}
	if !pass.Unlimited {
		user.Permissions = &server.Permissions{
			Publish:   &server.SubjectPermission{Allow: append([]string{}, pass.Publish...)}, // nil would allow all
			Subscribe: &server.SubjectPermission{Allow: pass.hears()},
		}
	}
	client.RegisterUser(user)
	go g.escort(client.GetID(), pass)
	return true
}

// account returns the streams' account, or one that imports only a pass's subjects.
func (g *gate) account(pass *Pass) (*server.Account, error) {
	home := g.server.GlobalAccount()
	if !pass.Apart {
		return home, nil
	}
	g.opening.Lock()
	defer g.opening.Unlock()
	account, isNew := g.server.LookupOrRegisterAccount(accountName(pass.Inbox))
	if !isNew {
		return account, nil
	}
	var faults []error
	only := []*server.Account{account}
	for _, subject := range pass.Subscribe {
		faults = append(faults, home.AddStreamExport(subject, only), account.AddStreamImport(home, subject, ""))
	}
	for _, subject := range pass.Publish {
		faults = append(faults, home.AddServiceExport(subject, only), account.AddServiceImport(home, subject, subject))
	}
	return account, errors.Join(faults...)
}

// accountName is one token of a subject, as NATS makes subjects of it.
func accountName(inbox string) string { return strings.ReplaceAll(inbox, ".", "~") }

// escort disconnects a client when its pass ends. The server does not tell when
// a client leaves, so it looks now and then.
func (g *gate) escort(id uint64, pass *Pass) {
	const lookEvery = 30 * time.Second
	for g.running.Err() == nil && g.server.GetClient(id) != nil {
		ctx, cancel := context.WithTimeout(g.running, lookEvery)
		ended := pass.Watch(ctx)
		cancel()
		if ended {
			_ = g.server.DisconnectClientByID(id) // fails only if it has left
			return
		}
	}
}

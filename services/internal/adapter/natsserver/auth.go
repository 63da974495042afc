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

// authenticator admits the embedded server's clients, on every port.
type authenticator struct {
	server *server.Server
	logger *slog.Logger
	// secret is the token of clients in this process.
	secret string
	judge  atomic.Pointer[Judge]
	// running ends when the server stops.
	running context.Context
	// accountsMu is held while an account is made.
	accountsMu sync.Mutex
}

// Check implements [server.Authentication].
func (a *authenticator) Check(client server.ClientAuthentication) bool {
	token := client.GetOpts().Token
	judge := a.judge.Load()
	if subtle.ConstantTimeCompare([]byte(token), []byte(a.secret)) == 1 {
		return true
	}
	if token == "" || judge == nil {
		return false
	}
	pass := (*judge)(token)
	if pass == nil {
		return false
	}
	account, err := a.account(pass)
	if err != nil {
		a.logger.Error("cannot open an account", "for", pass.Name, "error", err)
		return false
	}
	user := &server.User{Username: pass.Name, Account: account}
	if !pass.Unlimited {
		user.Permissions = &server.Permissions{
			Publish:   &server.SubjectPermission{Allow: append([]string{}, pass.Publish...)}, // nil would allow all
			Subscribe: &server.SubjectPermission{Allow: pass.subscribable()},
		}
	}
	client.RegisterUser(user)
	go a.disconnectWhenEnded(client.GetID(), pass)
	return true
}

// account returns the streams' account, or one that imports only a pass's subjects.
func (a *authenticator) account(pass *Pass) (*server.Account, error) {
	home := a.server.GlobalAccount()
	if !pass.Apart {
		return home, nil
	}
	a.accountsMu.Lock()
	defer a.accountsMu.Unlock()
	account, isNew := a.server.LookupOrRegisterAccount(accountName(pass.Inbox))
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

// accountName returns a name with no dots, since NATS uses it as one token of
// subjects.
func accountName(inbox string) string { return strings.ReplaceAll(inbox, ".", "~") }

// disconnectWhenEnded disconnects a client when its pass ends. The server does not say when a
// client leaves, so this checks for that at intervals.
func (a *authenticator) disconnectWhenEnded(id uint64, pass *Pass) {
	const checkEvery = 30 * time.Second
	for a.running.Err() == nil && a.server.GetClient(id) != nil {
		ctx, cancel := context.WithTimeout(a.running, checkEvery)
		ended := pass.Watch(ctx)
		cancel()
		if ended {
			_ = a.server.DisconnectClientByID(id) // fails only if it has left
			return
		}
	}
}

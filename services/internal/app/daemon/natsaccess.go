package daemon

import (
	"context"

	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// natsAccess says what each token may do on NATS.
func (p *process) natsAccess(ctx context.Context) natsserver.Judge {
	return func(given string) *natsserver.Pass {
		holder, err := p.tokens.Identify(ctx, given)
		if err != nil {
			if !token.Refused(err) && ctx.Err() == nil {
				p.Logger.Warn("cannot check a NATS client's token", "error", err)
			}
			return nil
		}
		pass := &natsserver.Pass{
			Name:  string(holder.Role) + " " + holder.ID(),
			Watch: func(ctx context.Context) bool { return p.tokens.Watch(ctx, holder) },
		}
		var allowed broker.Permissions
		switch holder.Role {
		case token.Admin:
			pass.Name = holder.String() // without the id, from which a chosen token might be guessed
			pass.Unlimited = true
		case token.Dispatcher:
			allowed = broker.DispatcherPermissions(holder.Network)
			pass.Apart = true
		case token.Submitter:
			allowed = broker.SubmitterPermissions(holder.Network)
			pass.Apart = true
		case token.Driver:
			allowed = broker.DriverPermissions(holder.Network, holder.Driver)
		default:
			return nil
		}
		pass.Publish = allowed.Publish
		pass.Subscribe = allowed.Subscribe
		pass.Inbox = allowed.Inbox
		return pass
	}
}

package daemon

import (
	"context"

	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/store"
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
		var reach store.Reach
		switch holder.Role {
		case token.Admin:
			pass.Name = holder.String() // without the id, from which a chosen token might be guessed
			pass.Unlimited = true
		case token.Dispatcher:
			reach = store.DispatcherReach(holder.Network)
			pass.Apart = true
		case token.Submitter:
			reach = store.SubmitterReach(holder.Network)
			pass.Apart = true
		case token.Driver:
			reach = store.DriverReach(holder.Network, holder.Driver)
		default:
			return nil
		}
		pass.Publish = reach.Publish
		pass.Subscribe = reach.Subscribe
		pass.Inbox = reach.Inbox
		return pass
	}
}

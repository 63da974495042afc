package natsserver

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

const (
	// admissionPeriod is how long a client is admitted for, after which it connects
	// again. It bounds a revoked token's life if the process that watched it died.
	admissionPeriod = 15 * time.Minute
	// apartSuffix makes the name of the account for passes that are Apart.
	apartSuffix = "_CLIENTS"
)

// Callout admits the clients of an outside NATS server, as its auth callout
// service. docs/examples/nats-server.conf is the server's side of it.
type Callout struct {
	// URL connects as one of the server's auth_users.
	URL string
	// Dial is added to the connection's options.
	Dial []nats.Option
	// Seed is that of the account key which the server names as issuer.
	Seed string
	// Account is the one that holds the streams.
	Account string
	Judge   Judge
	Logger  *slog.Logger
}

// Start answers the server until stop is called. Any number of processes may do so at once.
func (c Callout) Start() (stop func(), err error) {
	key, err := nkeys.FromSeed([]byte(c.Seed))
	if err != nil {
		return nil, fmt.Errorf("auth callout: %w", err)
	}
	conn, err := nats.Connect(c.URL, append([]nats.Option{
		nats.Name("labroute callout"),
		nats.MaxReconnects(-1),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(250 * time.Millisecond),
		nats.PingInterval(10 * time.Second),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			c.Logger.Warn("NATS error", "error", err)
		}),
	}, c.Dial...)...)
	if err != nil {
		return nil, fmt.Errorf("auth callout: %w", err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	stop = sync.OnceFunc(func() {
		cancel()
		conn.Close()
	})
	_, err = conn.QueueSubscribe(server.AuthCalloutSubject, "labroute", func(msg *nats.Msg) {
		go func() {
			if err := c.answer(ctx, conn, key, msg); err != nil && ctx.Err() == nil {
				c.Logger.Error("auth callout failed", "error", err)
			}
		}()
	})
	if err := errors.Join(err, conn.Flush()); err != nil {
		stop()
		return nil, fmt.Errorf("auth callout: %w", err)
	}
	return stop, nil
}

// answer judges one client. It then waits until the client's admission is over,
// and disconnects the client if its pass ends first.
func (c Callout) answer(ctx context.Context, conn *nats.Conn, key nkeys.KeyPair, msg *nats.Msg) error {
	request, err := jwt.DecodeAuthorizationRequestClaims(string(msg.Data))
	if err != nil {
		return errors.New("the request cannot be read; auth_callout must have no xkey")
	}
	response := jwt.NewAuthorizationResponseClaims(request.UserNkey)
	response.Audience = request.Server.ID
	pass := c.Judge(request.ConnectOptions.Token)
	if pass == nil {
		response.Error = "not a good labroute token"
	} else if response.Jwt, err = c.user(request.UserNkey, pass).Encode(key); err != nil {
		return err
	}
	signed, err := response.Encode(key)
	if err == nil {
		err = msg.Respond([]byte(signed))
	}
	if err != nil || pass == nil {
		return err
	}
	admitted, cancel := context.WithTimeout(ctx, admissionPeriod)
	defer cancel()
	if !pass.Watch(admitted) {
		return nil
	}
	return kick(admitted, conn, request.Server.ID, request.ClientInformation.ID)
}

func (c Callout) user(nkey string, pass *Pass) *jwt.UserClaims {
	user := jwt.NewUserClaims(nkey)
	user.Name = pass.Name
	user.Audience = c.Account
	user.Expires = time.Now().Add(admissionPeriod).Unix()
	if pass.Apart {
		user.Audience += apartSuffix
	}
	if !pass.Unlimited {
		user.Pub.Allow = pass.Publish
		user.Sub.Allow = pass.subscribable()
		if len(pass.Publish) == 0 {
			user.Pub.Deny.Add(">") // an empty list would allow all
		}
	}
	return user
}

// kick has a server disconnect a client. No responder means that the server is
// gone, and the client with it, or that it is set up wrongly.
func kick(ctx context.Context, conn *nats.Conn, serverID string, client uint64) error {
	subject := "$SYS.REQ.SERVER." + serverID + ".KICK"
	body := fmt.Appendf(nil, `{"cid":%d}`, client)
	for {
		try, cancel := context.WithTimeout(ctx, 2*time.Second)
		_, err := conn.RequestWithContext(try, subject, body)
		if err != nil && !errors.Is(err, nats.ErrNoResponders) {
			<-try.Done() // wait before the next try
		}
		cancel()
		switch {
		case errors.Is(err, nats.ErrNoResponders):
			return errors.New("a client's token has ended and its server cannot be told; " +
				"unless that has restarted, import $SYS.REQ.SERVER.*.KICK")
		case err == nil || ctx.Err() != nil:
			return nil
		}
	}
}

package doctor

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/natsclient"
	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/health"
)

func checkNATS(ctx context.Context, c *config.Config) Finding {
	if c.NATS.URL == "" {
		return checkFolder(c.Data)
	}
	access, err := natsclient.Options(c.NATS, silent)
	if err != nil {
		return finding(Failed, "%v", err).withRemedy("Name files that this user can read.")
	}
	where := hosts(c.NATS.URL)
	conn, err := broker.Connect(access)
	if err != nil && strings.Contains(strings.ToLower(err.Error()), "authorization violation") {
		return finding(Failed, "%s refuses the credentials", where).
			withRemedy("Put a user and password, or a token, in nats.url, or set nats.creds_file.")
	} else if err != nil {
		return finding(Failed, "%s: %v", where, err).withRemedy(reachRemedy("nats.", err))
	}
	defer conn.Close()
	f := checkJetStream(ctx, conn, c.NATS.Replicas)
	f.Detail = "version " + conn.ConnectedServerVersion() + " at " + where + ": " + f.Detail
	return f
}

func checkJetStream(ctx context.Context, conn *nats.Conn, replicas int) Finding {
	js, err := jetstream.New(conn)
	var account *jetstream.AccountInfo
	if err == nil {
		account, err = js.AccountInfo(ctx)
	}
	var streams []*jetstream.StreamInfo
	if err == nil {
		streams, err = broker.Streams(ctx, js)
	}
	switch {
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return finding(Failed, "it has no JetStream").
			withRemedy("Start it with --jetstream, and enable JetStream for this account.")
	case err != nil:
		return finding(Failed, "JetStream does not answer: %v", err).
			withRemedy("Start most of the cluster's nodes, and let this user publish on $JS.API.> and labroute.>.")
	case replicas > 1 && conn.ConnectedClusterName() == "":
		return finding(Failed, "it is one node, and nats.replicas is %d", replicas).
			withRemedy("Set nats.replicas to 1, or use a cluster.")
	}
	for _, info := range streams {
		if err := health.Writable(info); err != nil {
			return finding(Failed, "stream %s takes no writes: %v", info.Config.Name, err).
				withRemedy("Raise the stream's limits, or start the nodes that hold it.")
		}
	}
	if limit := account.Limits.MaxStore; limit > 0 && float64(account.Store) > 0.9*float64(limit) {
		return finding(Warning, "the account has used %d of its %d bytes", account.Store, limit).
			withRemedy("Raise its max_file, or set retention.days.")
	}
	for _, info := range streams {
		if info.Config.Replicas < replicas {
			const remedy = `nats.replicas applies only to new streams: ` +
				`raise the others' with "nats stream edit --replicas".`
			f := finding(Warning, "stream %s has %d of %d replicas", info.Config.Name, info.Config.Replicas, replicas)
			return f.withRemedy(remedy)
		}
	}
	if len(streams) == 0 {
		return finding(OK, "JetStream is on, and the first start will make the streams")
	}
	return finding(OK, "%d streams, %.1f MB", len(streams), float64(account.Store)/1e6)
}

func checkFolder(folder string) Finding {
	const otherFolder = "Run as the folder's owner, or name another with --data."
	state := "holds labroute's data"
	switch err := natsserver.Inspect(folder); {
	case errors.Is(err, natsserver.ErrInUse):
		state = "is in use by a server"
	case errors.Is(err, natsserver.ErrNoData):
		state = "will be filled at the first start"
	case errors.Is(err, natsserver.ErrNotOwner):
		return finding(Warning, "%v", err).withRemedy(otherFolder)
	case errors.Is(err, fs.ErrPermission):
		return finding(Failed, "%v", err).withRemedy(otherFolder)
	case err != nil:
		return finding(Failed, "%v", err).
			withRemedy("Use the release that wrote the folder, or restore a backup into a new one.")
	}
	if err := tryWriting(folder); err != nil {
		return finding(Failed, "data folder %s cannot be written: %v", folder, err).
			withRemedy("Free space on its disk. " + otherFolder)
	}
	return finding(OK, "embedded; the folder %s %s", folder, state)
}

// tryWriting syncs a file to the folder, or to the nearest above it that exists.
func tryWriting(folder string) error {
	file, err := os.CreateTemp(folder, ".doctor-*")
	if parent := filepath.Dir(folder); errors.Is(err, fs.ErrNotExist) && parent != folder {
		return tryWriting(parent)
	} else if err != nil {
		return errors.Unwrap(err)
	}
	_, err = file.Write(make([]byte, 1<<20))
	return errors.Join(err, file.Sync(), file.Close(), os.Remove(file.Name()))
}

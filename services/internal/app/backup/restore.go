package backup

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	// callTimeout bounds one round trip to JetStream.
	callTimeout = time.Minute
	// replicaTimeout bounds the wait for one stream's replicas.
	replicaTimeout = 30 * time.Minute
	retryDelay     = 50 * time.Millisecond
	// maxSendRetries bounds the wait for a node to hear of the subject for the chunks.
	maxSendRetries = 100
	chunkSize      = 64 << 10
	// maxUploads bounds the tries at one stream. NATS drops an upload that stalls for
	// five seconds, as it can on a busy disk.
	maxUploads = 3
)

// ErrNotEmpty means that NATS has a stream of labroute's already.
var ErrNotEmpty = errors.New("NATS holds labroute's streams already, and nothing is ever overwritten")

// Restore makes the backup's streams, each with this many replicas. If it fails,
// it removes those that it made.
func (a *Archive) Restore(ctx context.Context, conn *nats.Conn, replicas int) error {
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(callTimeout))
	if err != nil {
		return err
	}
	present, err := broker.Streams(ctx, js)
	if err != nil {
		return fmt.Errorf("list the streams: %w", err)
	}
	if len(present) > 0 {
		return ErrNotEmpty
	}

	var made []string
	fail := func(s *stream, err error) error {
		cleanupErr := deleteStreams(context.WithoutCancel(ctx), js, made)
		return errors.Join(fmt.Errorf("restore %s: %w", s.Config.Name, err), cleanupErr)
	}
	for _, s := range slices.Backward(a.Streams) {
		if err := a.restoreStream(ctx, js, s, replicas); err != nil {
			return fail(s, err)
		}
		made = append(made, s.Config.Name)
	}
	for _, s := range a.Streams {
		if err := awaitReplicas(ctx, js, s); err != nil {
			return fail(s, err)
		}
	}
	return nil
}

// restoreStream uploads one stream, and begins again if NATS drops the upload. If it
// fails, it leaves no part of the stream behind.
func (a *Archive) restoreStream(ctx context.Context, js jetstream.JetStream, s *stream, replicas int) error {
	for try := 1; ; try++ {
		up, err := beginUpload(ctx, js.Conn(), s, replicas)
		if err != nil {
			return err
		}
		err = a.upload(up, s)
		if err == nil {
			return nil
		}
		cleanupErr := deleteStreams(context.WithoutCancel(ctx), js, []string{s.Config.Name})
		wasDropped := errors.Is(err, nats.ErrNoResponders)
		if cleanupErr != nil || !wasDropped || try == maxUploads {
			return errors.Join(err, cleanupErr)
		}
	}
}

// awaitReplicas waits until every replica has the stream, as a cluster restores it on
// one node and then copies it.
func awaitReplicas(ctx context.Context, js jetstream.JetStream, s *stream) error {
	ctx, cancel := context.WithTimeout(ctx, replicaTimeout)
	defer cancel()
	behind := func(peer *jetstream.PeerInfo) bool { return !peer.Current || peer.Lag > 0 }
	for {
		try, stop := context.WithTimeout(ctx, 2*time.Second) // a call is lost while there is no leader
		handle, err := js.Stream(try, s.Config.Name)
		stop()
		if err == nil {
			info := handle.CachedInfo()
			if info.State.LastSeq >= s.Last &&
				(info.Cluster == nil || !slices.ContainsFunc(info.Cluster.Replicas, behind)) {
				return nil
			}
		}
		if !broker.Sleep(ctx, retryDelay) {
			return errors.Join(errors.New("not every replica has it"), err, ctx.Err())
		}
	}
}

func deleteStreams(ctx context.Context, js jetstream.JetStream, made []string) (failures error) {
	for _, name := range made {
		if err := js.DeleteStream(ctx, name); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			failures = errors.Join(failures, fmt.Errorf("delete the stream %s before you try again: %w", name, err))
		}
	}
	return failures
}

// uploader sends a snapshot to JetStream's restore API, which alone can set a
// message's sequence and time.
type uploader struct {
	ctx     context.Context
	conn    *nats.Conn
	subject string
}

// beginUpload asks JetStream to restore a stream, and learns where to send its chunks.
func beginUpload(ctx context.Context, conn *nats.Conn, s *stream, replicas int) (*uploader, error) {
	config := s.Config
	config.Replicas = max(1, replicas)
	config.Placement = nil
	request, err := json.Marshal(map[string]any{"config": config, "state": s.state()})
	if err != nil {
		return nil, err
	}
	up := &uploader{ctx: ctx, conn: conn, subject: "$JS.API.STREAM.RESTORE." + config.Name}
	up.subject, err = up.send(request)
	return up, err
}

func (a *Archive) upload(up *uploader, s *stream) error {
	chunks := bufio.NewWriterSize(up, chunkSize)
	err := a.writeSnapshot(chunks, s)
	if err == nil {
		err = chunks.Flush()
	}
	// An empty chunk ends the upload, and is sent after a failure too so that the server lets go.
	up.ctx = context.WithoutCancel(up.ctx)
	_, endErr := up.send(nil)
	return cmp.Or(err, endErr)
}

func (up *uploader) Write(data []byte) (int, error) {
	for chunk := range slices.Chunk(data, chunkSize) {
		if _, err := up.send(chunk); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// send sends one message, and returns the subject for the chunks if the answer names it.
func (up *uploader) send(data []byte) (string, error) {
	ctx, cancel := context.WithTimeout(up.ctx, callTimeout)
	defer cancel()
	reply, err := up.conn.RequestWithContext(ctx, up.subject, data)
	// In a cluster, the subject for the chunks can be named before this node has heard of it.
	for range maxSendRetries {
		if !errors.Is(err, nats.ErrNoResponders) || !broker.Sleep(ctx, retryDelay) {
			break
		}
		reply, err = up.conn.RequestWithContext(ctx, up.subject, data)
	}
	if err != nil || len(reply.Data) == 0 {
		return "", err
	}
	var answer struct {
		Error   *jetstream.APIError `json:"error"`
		Subject string              `json:"deliver_subject"`
	}
	if err := json.Unmarshal(reply.Data, &answer); err != nil {
		return "", fmt.Errorf("NATS answered %.200q", reply.Data)
	}
	if answer.Error != nil {
		return "", answer.Error
	}
	return answer.Subject, nil
}

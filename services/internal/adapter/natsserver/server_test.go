package natsserver_test

import (
	"context"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestOnlyAdmittedTokensGetIn(t *testing.T) {
	s, err := natsserver.Start(natsserver.Options{Folder: t.TempDir(), Listen: "127.0.0.1:0", Logger: rig.Logger(t)})
	rig.Must(t, err)
	defer s.Stop()
	connect := func(token string) error {
		conn, err := nats.Connect(s.URL(), nats.Token(token))
		conn.Close()
		return err
	}
	if err := connect("good"); !errors.Is(err, nats.ErrAuthorization) {
		t.Errorf("before Admit: %v", err)
	}
	s.Admit(func(token string) *natsserver.Pass {
		return map[string]*natsserver.Pass{"good": {Unlimited: true, Watch: func(ctx context.Context) bool {
			<-ctx.Done()
			return false
		}}}[token]
	})
	rig.Must(t, connect("good"))
	for _, token := range []string{"", "bad"} {
		if err := connect(token); !errors.Is(err, nats.ErrAuthorization) {
			t.Errorf("token %q: %v", token, err)
		}
	}
}

func TestAFolderServesOneServerAndOpensNoPort(t *testing.T) {
	o := natsserver.Options{Folder: filepath.Join(t.TempDir(), "new"), Logger: rig.Logger(t)}
	first, err := natsserver.Start(o)
	rig.Must(t, err)
	if url := first.URL() + first.WebSocketURL(); url != "" {
		t.Errorf("listening on %s unasked", url)
	}
	if _, err := natsserver.Start(o); err == nil || !strings.Contains(err.Error(), "another labroute server") {
		t.Errorf("second server: %v", err)
	}
	first.Stop()

	rig.Must(t, os.WriteFile(filepath.Join(o.Folder, "labroute.json"), []byte(`{"format": 2}`), 0o600))
	if _, err := natsserver.Start(o); err == nil || !strings.Contains(err.Error(), "its format is 2") {
		t.Errorf("newer folder: %v", err)
	}
}

func TestATakenPortIsReported(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	rig.Must(t, err)
	defer func() { rig.Must(t, taken.Close()) }()
	_, err = natsserver.Start(
		natsserver.Options{Folder: t.TempDir(), Listen: taken.Addr().String(), Logger: rig.Logger(t)},
	)
	if err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("got %v", err)
	}
}

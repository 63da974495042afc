package certs_test

import (
	"log/slog"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/certs"
	"github.com/labroute/labroute/services/internal/adapter/certs/certstest"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestAHalfRenewedPairLeavesTheOldOneInUse(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		authority := certstest.New(t)
		old := authority.Issue("old", time.Hour)
		fresh := authority.Issue("fresh", time.Hour)
		var log strings.Builder
		pair, err := certs.OpenPair("tls.", old, slog.New(slog.NewTextHandler(&log, nil)))
		rig.Must(t, err)
		later := func() string {
			time.Sleep(time.Minute)
			return pair.Leaf().Subject.CommonName
		}
		rig.Must(t, os.Rename(fresh.Cert, old.Cert))
		if got := later() + later(); got != "oldold" || strings.Count(log.String(), "WARN") != 1 {
			t.Errorf("got %s, and the log has:\n%s", got, &log)
		}
		rig.Must(t, os.Rename(fresh.Key, old.Key))
		if got := later(); got != "fresh" {
			t.Errorf("got %s", got)
		}
	})
}

func TestBadFilesNameTheirSetting(t *testing.T) {
	authority := certstest.New(t)
	a := authority.Issue("a", time.Hour)
	b := authority.Issue("b", time.Hour)
	for want, files := range map[string]config.TLS{
		"nats.key_file go together": {Cert: a.Cert},
		"does not match":            {Cert: a.Cert, Key: b.Key},
		"nats.key_file: open":       {Cert: a.Cert, Key: a.Key + ".missing"},
		"holds no certificate":      {CA: a.Key},
	} {
		if _, err := certs.ForClient("nats.", files, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

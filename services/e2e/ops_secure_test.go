package e2e

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/labroute/labroute/services/internal/adapter/certs/certstest"
	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/osrm/osrmtest"
	"github.com/labroute/labroute/services/internal/rig"
)

func secretFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "secret")
	rig.Must(t, os.WriteFile(path, []byte(text+"\n"), 0o600))
	return path
}

// guardedNATS is a server in operator mode that asks for a client certificate.
func guardedNATS(t *testing.T, files config.TLS) (url, creds string) {
	pair := func(create func() (nkeys.KeyPair, error)) (nkeys.KeyPair, string) {
		key, err := create()
		rig.Must(t, err)
		public, err := key.PublicKey()
		rig.Must(t, err)
		return key, public
	}
	signed := func(claims jwt.Claims, by nkeys.KeyPair) string {
		text, err := claims.Encode(by)
		rig.Must(t, err)
		return text
	}
	operator, operatorID := pair(nkeys.CreateOperator)
	account, accountID := pair(nkeys.CreateAccount)
	_, systemID := pair(nkeys.CreateAccount)
	user, userID := pair(nkeys.CreateUser)
	claims := jwt.NewAccountClaims(accountID)
	claims.Limits.JetStreamLimits = jwt.JetStreamLimits{DiskStorage: -1, MemoryStorage: -1, Streams: -1, Consumer: -1}
	accounts := &server.MemAccResolver{}
	rig.Must(t, accounts.Store(accountID, signed(claims, operator)))
	rig.Must(t, accounts.Store(systemID, signed(jwt.NewAccountClaims(systemID), operator)))
	secure, err := server.GenTLSConfig(
		&server.TLSConfigOpts{CertFile: files.Cert, KeyFile: files.Key, CaFile: files.CA, Verify: true},
	)
	rig.Must(t, err)
	n := startNATS(t, func(o *server.Options) {
		o.Username = ""
		o.Password = ""
		o.TLSConfig = secure
		o.TLSTimeout = 30
		o.TrustedKeys = []string{operatorID}
		o.AccountResolver = accounts
		o.SystemAccount = systemID
	})
	seed, _ := user.Seed()
	text, err := jwt.FormatUserConfig(signed(jwt.NewUserClaims(userID), account), seed)
	rig.Must(t, err)
	return "tls://" + n.server.Addr().String(), secretFile(t, string(text))
}

// guardedRedis has only a TLS port, and asks for a client certificate and a password.
func guardedRedis(t *testing.T, files config.TLS) (address string) {
	port := fmt.Sprint(rig.FreePort(t))
	launch(t, nil, "redis-server",
		"--bind", "127.0.0.1", "--port", "0", "--tls-port", port,
		"--save", "", "--dir", t.TempDir(),
		"--tls-cert-file", files.Cert, "--tls-key-file", files.Key, "--tls-ca-cert-file", files.CA,
		"--requirepass", "hunter2",
	).await("Ready to accept")
	return net.JoinHostPort("127.0.0.1", port)
}

func TestEveryLinkWithTLSAndCredentialsAndWhatTheDoctorSaysWithout(t *testing.T) {
	t.Parallel()
	authority := certstest.New(t)
	servers := authority.Issue("server", time.Hour)
	ours := authority.Issue("labroute", time.Hour)
	natsURL, creds := guardedNATS(t, servers)
	redis := guardedRedis(t, servers)
	roads := osrmtest.Start(t)
	settings := []string{
		"LABROUTE_ADMIN_TOKEN_FILE=" + secretFile(t, "admin"), "LABROUTE_SOLVER_ENGINE=search",
		"LABROUTE_TLS_CERT_FILE=" + servers.Cert, "LABROUTE_TLS_KEY_FILE=" + servers.Key,
		"LABROUTE_NATS_URL=" + natsURL, "LABROUTE_NATS_CREDS_FILE=" + creds,
		"LABROUTE_REDIS_URL_FILE=" + secretFile(t, "rediss://:hunter2@"+redis),
	}
	for _, part := range []string{"LABROUTE_NATS", "LABROUTE_REDIS"} {
		settings = append(settings, part+"_CA_FILE="+ours.CA, part+"_CERT_FILE="+ours.Cert, part+"_KEY_FILE="+ours.Key)
	}
	url := serve(t, settings).url
	clientSettings := []string{
		"LABROUTE_TOKEN_FILE=" + secretFile(t, "admin"),
		"LABROUTE_SERVER=" + url,
		"LABROUTE_CA_FILE=" + ours.CA,
	}
	call := func(args ...string) *process {
		return launch(t, clientSettings, binary, args...)
	}
	call("submit", sampleDay, "--date", "2999-01-01", "--wait").exits(0, "(final)")
	call("submit", sampleDay, "--date", "2999-01-02", "--wait", "--output", "json").exits(0, `"source": "redis"`)
	call("watch", "van-1", "--date", "2999-01-01", "--count", "1").exits(0, "van-1")
	call("backup", "--server", url, filepath.Join(t.TempDir(), "b.zip")).exits(0, "Wrote")
	call("plan", "--ca-file", certstest.New(t).Issue("", time.Hour).CA).exits(1, "is not trusted", "--ca-file")
	call("plan", "--server", strings.Replace(url, "https", "http", 1)).exits(1, "https://")

	doctor := func(code int, changes []string, texts ...string) {
		t.Helper()
		p := launch(t, slices.Concat(settings, changes), binary, "doctor").exits(code, texts...)
		if strings.Contains(p.stdout.String(), "hunter2") {
			t.Errorf("a password is shown:\n%s", p.stdout.String())
		}
	}
	doctor(0, []string{"LABROUTE_SOLVER_ENGINE=auto", "LABROUTE_OSRM_URL=" + roads.URL},
		"NATS      ok", "Redis     ok", "HiGHS     ok", "OSRM      ok", "TLS       warning")
	doctor(1, []string{"LABROUTE_NATS_CA_FILE=", "LABROUTE_REDIS_CA_FILE="}, "authority in nats.ca_file",
		"authority in redis.ca_file")
	noCertificates := []string{
		"LABROUTE_NATS_CERT_FILE=", "LABROUTE_NATS_KEY_FILE=",
		"LABROUTE_REDIS_CERT_FILE=", "LABROUTE_REDIS_KEY_FILE=",
	}
	doctor(1, noCertificates, "NATS      failed", "nats.cert_file", "Redis     failed", "redis.cert_file")
	roads.Set(func(s *osrmtest.State) { s.Down = true })
	expired := authority.Issue("", -time.Hour)
	doctor(1, []string{
		"LABROUTE_NATS_CREDS_FILE=",
		"LABROUTE_REDIS_URL_FILE=",
		"LABROUTE_REDIS_URL=rediss://:not-hunter2@" + redis,
		"LABROUTE_SOLVER_ENGINE=auto",
		"LABROUTE_HIGHS_PATH=" + t.TempDir(),
		"LABROUTE_OSRM_URL=" + roads.URL + "?key=hunter2",
		"LABROUTE_TLS_CERT_FILE=" + expired.Cert,
		"LABROUTE_TLS_KEY_FILE=" + expired.Key,
	}, "set nats.creds_file", "Put its password", "holds no libhighs", "osrm-routed", "expired on")
	doctor(1, []string{"LABROUTE_NATS_REPLICAS=3", "LABROUTE_REDIS_URL_FILE=", "LABROUTE_REDIS_URL=redis://" + redis},
		"it is one node", "rediss://")
}

func TestTheDoctorMakesNothingAndNeedsNoServer(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	launch(t, opsSettings, binary, "doctor", "--data", filepath.Join(folder, "a", "b"), "--output", "json").
		exits(0, "first start", `"status": "unused"`)
	if entries, err := os.ReadDir(folder); err != nil || len(entries) > 0 {
		t.Errorf("it made %v, %v", entries, err)
	}
	plain := startNATS(t, func(o *server.Options) { o.JetStream = false })
	launch(t, withOps("LABROUTE_NATS_URL="+plain.url), binary, "doctor").exits(1, "--jetstream")
}

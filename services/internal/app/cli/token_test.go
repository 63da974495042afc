package cli

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/http/tokens"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestATokenFromCreateToRevoke(t *testing.T) {
	s := rig.StartNATS(t).Store()
	keeper := token.NewKeeper(s.Tokens, "admin")
	tokenRoutes := tokens.Routes(apitest.Lookup(s), s.Networks, keeper, rig.Logger(t))
	admin := apitest.Serve(t, s, ingestRoutes(t, s), tokenRoutes)
	network := rig.Network(1, 1)
	network.Drivers[0].ID = "van 1+é&"
	admin.Call("PUT", "/v1/networks/a%23b", network).Is(http.StatusOK)
	run := func(args ...string) outcome {
		line := append([]string{"token"}, args...)
		return runLine(t, "", append(line, "--server", admin.URL, "--token", "admin", "--network", "a#b")...)
	}

	run("list").want(t, 0, "has no tokens")
	created := run("create", "driver", "van 1+é&", "--expires", "30d", "--public-url", "https://example.org/vans/")
	made, link, _ := strings.Cut(created.want(t, 0).stdout, "\n")
	want := "https://example.org/vans/driver/#network=a%23b&driver=van%201%2B%C3%A9%26&token=" + made + "\n"
	if link != want {
		t.Errorf("the link is %q, want %q", link, want)
	}
	admin.With(made).
		Call("GET", "/v1/whoami", nil).
		Is(http.StatusOK, `"expires_at":"`+time.Now().UTC().AddDate(0, 0, 30).Format("2006"))
	run("create", "submitter", "--name", "LIS", "-o", "json").want(t, 0, `"token": "lrs_`)
	run("revoke", made).want(t, 0, "Revoked token "+token.ID(made))
	admin.With(made).Call("GET", "/v1/whoami", nil).Is(http.StatusUnauthorized)
	run("list").want(t, 0, "revoked 2", "LIS", "good until revoked")
	run("revoke", "0000").want(t, 1, "no token with that id")
	for _, line := range []string{
		"create",
		"create admin",
		"create driver",
		"create submitter x",
		"create submitter --expires 0d",
		"create submitter --expires soon",
		"create driver x --public-url phone",
		"lst",
	} {
		run(strings.Fields(line)...).want(t, 2)
	}
}

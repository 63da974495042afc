package tokens

import (
	"net/http"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestWhoMayMakeAndRevokeWhichToken(t *testing.T) {
	t.Parallel()
	const tokens = "/v1/networks/n/tokens"
	s := rig.StartNATS(t).Store()
	apitest.PutNetwork(t, s, "n", rig.Network(5, 2))
	keeper := token.NewKeeper(s.Tokens, "admin")
	admin := apitest.Serve(t, s, Routes(apitest.Lookup(s), s.Networks, keeper, rig.Logger(t)))
	var desk, lab, phone, founder api.IssuedToken
	admin.Call("POST", tokens, `{"role": "dispatcher", "name": "Desk", "expires_at": "2999-01-01T01:00:00+01:00"}`).
		Is(http.StatusOK).
		Into(&desk)
	admin.Call("POST", tokens, `{"role": "submitter", "driver": null, "expires_at": null}`).Is(http.StatusOK).Into(&lab)
	dispatcher := admin.With(desk.Secret)
	dispatcher.Call("GET", "/v1/whoami", nil).Is(http.StatusOK,
		`{"role":"dispatcher","name":"Desk","network":"n","driver":"","expires_at":"2999-01-01T00:00:00Z"}`)
	dispatcher.Call("POST", tokens, `{"role": "dispatcher"}`).Is(http.StatusForbidden)
	dispatcher.Call("POST", tokens, `{"role": "submitter"}`).Is(http.StatusForbidden)
	dispatcher.Call("DELETE", tokens+"/"+lab.ID, nil).Is(http.StatusForbidden)
	dispatcher.Call("POST", tokens, `{"role": "driver", "driver": "d0"}`).Is(http.StatusOK).Into(&phone)
	first := dispatcher.Call("DELETE", tokens+"/"+phone.ID, nil).Is(http.StatusOK, `"revoked_at":"2`)
	dispatcher.Call("DELETE", tokens+"/"+phone.ID, nil).Is(http.StatusOK, first.Body)

	admin.Call("POST", "/v1/networks/new/tokens", `{"role": "dispatcher"}`).Is(http.StatusOK).Into(&founder)
	admin.With(founder.Secret).Call("GET", "/v1/networks", nil).Is(http.StatusOK, `{"networks":[]}`)
	apitest.PutNetwork(t, s, "new", rig.Network(1, 1))
	admin.With(founder.Secret).Call("GET", "/v1/networks", nil).Is(http.StatusOK, `{"networks":[{"id":"new"}]}`)
	admin.With(founder.Secret).Call("DELETE", "/v1/networks/new/tokens/"+phone.ID, nil).Is(http.StatusNotFound)
	admin.Call("GET", "/v1/networks", nil).Is(http.StatusOK, `{"networks":[{"id":"n"},{"id":"new"}]}`)

	for body, says := range map[string]string{
		`{}`:                                     "role:",
		`{"role": "admin"}`:                      "not one of",
		`{"role": "driver"}`:                     "driver:",
		`{"role": "submitter", "driver": "d0"}`:  "only for",
		`{"role": "submitter", "name": "a\nb"}`:  "name:",
		`{"role": "submitter", "expires": "1h"}`: "unknown key",
		`{"role": "submitter", "expires_at": "2020-01-01T00:00:00Z"}`: "has passed",
		`{"role": "submitter", "expires_at": "2999-01-01"}`:           "RFC 3339",
	} {
		admin.Call("POST", tokens, body).Is(http.StatusBadRequest, says)
	}
	admin.Call("POST", tokens, `{"role": "driver", "driver": "nobody"}`).Is(http.StatusNotFound)
	var list api.TokenList
	answer := dispatcher.Call("GET", tokens, nil).Is(http.StatusOK)
	answer.Into(&list)
	if len(list.Tokens) != 3 || list.Tokens[0].ID != desk.ID || list.Tokens[2].RevokedAt == nil ||
		strings.Contains(answer.Body, desk.Secret) {
		t.Errorf("listed %s", answer.Body)
	}
}

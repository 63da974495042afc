package broker_test

import (
	"net/url"
	"regexp"
	"testing"

	"pgregory.net/rapid"

	"github.com/labroute/labroute/services/internal/store/broker"
)

func TestEscapeIsSafeAndReversible(t *testing.T) {
	safe := regexp.MustCompile(`^[A-Za-z0-9_%-]*$`)
	rapid.Check(t, func(t *rapid.T) {
		id := rapid.String().Draw(t, "id")
		token := broker.Escape(id)
		if back, err := url.PathUnescape(token); !safe.MatchString(token) || back != id || err != nil {
			t.Fatalf("%q became %q, then %q, %v", id, token, back, err)
		}
	})
}

func TestAReplyGoesOnlyToAnInboxThatTheAskerMayHave(t *testing.T) {
	for reply, want := range map[string]bool{
		"_INBOX.driver.n.d.1":       true,
		"_INBOX.abc":                true,
		"_R_.abc":                   true,
		"_INBOX.driver.n.d2.1":      false,
		"labroute.log.n.2026-12-21": false,
	} {
		if got := broker.MayReply(reply, "n", "d"); got != want {
			t.Errorf("%s: got %v, want %v", reply, got, want)
		}
	}
}

package token_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/services/internal/http/token"
	"github.com/labroute/labroute/services/internal/rig"
)

func TestATokenStoredWithOnlyTheFirstFieldsStillWorks(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	keeper := token.NewKeeper(server.Store().Tokens, "")
	ctx := t.Context()
	sum := func(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }
	for name, fields := range map[string]string{
		"admin":        `"sha256":"` + sum("lra_OLD") + `","role":"admin"`,
		sum("lrd_OLD"): `"sha256":"` + sum("lrd_OLD") + `","role":"driver","network":"n","driver":"d0"`,
	} {
		_, err := server.Conn().RequestMsg(&nats.Msg{
			Subject: "labroute.tokens." + name,
			Header:  nats.Header{"Labroute-Format": {"1"}},
			Data:    []byte(`{"format":1,` + fields + `,"issued_at":"2026-12-01T09:00:00Z"}`),
		}, rig.Patience)
		rig.Must(t, err)
	}
	for text, want := range map[string]string{"lra_OLD": "admin", "lrd_OLD": "d0"} {
		if holder, err := keeper.Identify(ctx, text); err != nil || holder.String() != want {
			t.Errorf("%s is %q, %v", text, holder, err)
		}
	}
	listed, err := keeper.List(ctx, "n")
	if err != nil || len(listed) != 1 || listed[0].ID() != token.ID("lrd_OLD") {
		t.Fatalf("listed %v, %v", listed, err)
	}
	_, err = keeper.Revoke(ctx, listed[0])
	rig.Must(t, err)
	if _, err := keeper.Identify(ctx, "lrd_OLD"); !errors.Is(err, token.ErrRevoked) {
		t.Errorf("after revoking: %v", err)
	}
}

func TestChecksAreCachedAndARevocationStillHoldsAtOnce(t *testing.T) {
	t.Parallel()
	server := rig.StartNATS(t)
	here := token.NewKeeper(server.Store().Tokens, "admin")
	there := token.NewKeeper(server.Store().Tokens, "admin")
	ctx := t.Context()
	made, record, err := here.Issue(ctx, token.Holder{Role: token.Submitter, Network: "n"})
	rig.Must(t, err)
	spy := server.Conn()
	trips, err := spy.SubscribeSync("$JS.API.STREAM.>")
	rig.Must(t, errors.Join(err, spy.Flush()))
	began := time.Now()
	for range 1000 {
		_, err := there.Identify(ctx, made)
		rig.Must(t, err)
	}
	rig.Must(t, spy.Flush())
	// One for the grant, and one or two for each lease that began.
	if n, _, _ := trips.Pending(); n == 0 || n > 2+2*int(time.Since(began)/(500*time.Millisecond)) {
		t.Errorf("1000 checks cost %d round trips", n)
	}
	_, err = here.Revoke(ctx, record)
	rig.Must(t, err)
	if _, err := there.Identify(ctx, made); !errors.Is(err, token.ErrRevoked) {
		t.Errorf("in another process: %v", err)
	}
}

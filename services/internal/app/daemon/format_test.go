package daemon

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/natsserver"
	"github.com/labroute/labroute/services/internal/app/backup"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// The archives in testdata were written by earlier releases, and must never be made
// again. Each holds a data folder, and what that release answered from it.
func TestWhatEarlierReleasesStoredOpensWhole(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	for _, name := range []string{"format-1-planned-day", "format-1-live-day"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fixture := unpackFixture(t, name)
			carryOnFrom(t, fixture, filepath.Join(fixture, "data"))
		})
	}
	t.Run("backup", func(t *testing.T) {
		t.Parallel()
		fixture := unpackFixture(t, "format-1-live-day")
		folder := t.TempDir()
		data := []byte(readFile(t, filepath.Join(fixture, "backup.zip")))
		archive, err := backup.Open(bytes.NewReader(data), int64(len(data)))
		rig.Must(t, err)
		rig.Must(t, natsserver.Fill(folder, rig.Logger(t), func(s *natsserver.Server) error {
			conn, err := nats.Connect("", s.Dial()...)
			rig.Must(t, err)
			defer conn.Close()
			return archive.Restore(t.Context(), conn, 1)
		}))
		carryOnFrom(t, fixture, folder)
	})
}

func unpackFixture(t *testing.T, name string) string {
	folder := t.TempDir()
	tar := exec.Command("tar", "-xzf", "testdata/"+name+".tar.gz", "-C", folder)
	tar.Stderr = os.Stderr
	rig.Must(t, tar.Run())
	return folder
}

func carryOnFrom(t *testing.T, fixture, data string) {
	var expected struct {
		Admin   string
		Days    []string
		Answers []struct {
			Token, Path string
			Status      int
			Body        any
		}
	}
	rig.Must(t, json.Unmarshal([]byte(readFile(t, filepath.Join(fixture, "expected.json"))), &expected))
	if len(expected.Answers) < 10 || len(expected.Days) < 2 {
		t.Fatalf("the fixture expects too little: %+v", expected)
	}
	c := settings(t)
	c.Data, c.AdminToken = data, ""
	caller, _, _ := start(t, c)
	for _, want := range expected.Answers {
		if body, ok := want.Body.(map[string]any); ok && followsTheClock(want.Path) {
			delete(body, "revision")
		}
		var got any
		caller.With(want.Token).Call("GET", want.Path, nil).Is(want.Status).Into(&got)
		if want.Status == http.StatusOK {
			stillHolds(t, want.Path, want.Body, got)
		}
	}

	admin := caller.With(expected.Admin)
	for _, path := range expected.Days {
		var before published.Plan
		admin.Call("GET", path+"/plan", nil).Into(&struct{ Version *uint64 }{&before.Version})
		plan := planDay(admin, path, []day.Request{{ID: "new", Site: "A", Ready: day.Minutes(1000)}})
		d, err := day.Parse([]byte(admin.Call("GET", path, nil).Is(http.StatusOK).Body), time.Time{})
		rig.Must(t, err)
		served := rig.Served(plan.Tours...)
		if plan.Version <= before.Version || len(served)+len(plan.Unassigned) != len(d.Requests) ||
			len(d.Requests) < 2 {
			t.Errorf("%s: version %d after %d serves %q of %d requests",
				path, plan.Version, before.Version, served, len(d.Requests))
		}
		if followsTheClock(path) {
			continue // it may have moved on since the plan
		}
		if violations := check.Plan(d, &plan.Plan); violations != nil || !slices.Contains(served, "new") {
			t.Errorf("%s: %v in a plan that serves %q", path, violations, served)
		}
		for _, planned := range plan.Tours {
			var tour published.Tour
			admin.Call("GET", path+"/drivers/"+broker.Escape(planned.Driver)+"/tour", nil).Into(&tour)
			if !tour.Drives(planned.Trips) {
				t.Errorf("%s: %s was not sent the new plan's tour", path, planned.Driver)
			}
		}
	}
}

// followsTheClock tells the day that was under way when its folder was written,
// and may be planned again unasked. The others are in the year 2999.
func followsTheClock(path string) bool { return strings.Contains(path, "/days/20") }

// stillHolds lets a later release add fields to an answer, and nothing else.
func stillHolds(t *testing.T, place string, was, is any) {
	t.Helper()
	switch was := was.(type) {
	case map[string]any:
		fields, _ := is.(map[string]any)
		for key, value := range was {
			stillHolds(t, place+"."+key, value, fields[key])
		}
	case []any:
		items, _ := is.([]any)
		if len(items) != len(was) {
			t.Errorf("%s was %v, and is %v", place, was, is)
			return
		}
		for i := range was {
			stillHolds(t, fmt.Sprintf("%s[%d]", place, i), was[i], items[i])
		}
	default:
		if was != is {
			t.Errorf("%s was %v, and is %v", place, was, is)
		}
	}
}

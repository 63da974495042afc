//go:build linux

package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/labroute/labroute/services/internal/rig"
)

// safeguard is something in the product without which TestChaos must fail.
type safeguard struct {
	name string
	// In file, the one text with becomes without.
	file, with, without string
	// Of these faults, so many are dealt, and the failure must match caught.
	kinds  string
	faults int
	caught string
}

const storeFolder = "services/internal/store/"

var safeguards = []safeguard{
	{
		"reply only once stored", "services/ingest/requests.go",
		"\tif err != nil {\n\t\treturn receipt, err\n\t}\n", "\t_ = err\n",
		"fill-account", 3, `the acknowledged request \S+ is missing|the day has no request|has no request`,
	},
	{
		"compare-and-set on the log",
		storeFolder + "message.go",
		"s.publish(ctx, msg, jetstream.WithExpectLastSequencePerSubject(after))",
		"s.publish(ctx, msg)",
		"cut-clients",
		40,
		`the acknowledged (request|event)|the cancelled request|has no request|went back|no final plan|the final plan`,
	},
	{
		"compare-and-set on plans and tours", storeFolder + "message.go",
		"s.publish(ctx, msg, jetstream.WithExpectLastSequencePerSubject(old.Sequence))", "s.publish(ctx, msg)",
		"delay-write", 3, `went back`,
	},
	{
		"acknowledge only after the work", storeFolder + "work.go",
		"\tstop := reportProgress(msg)\n", "\t_ = msg.Ack()\n\tstop := reportProgress(msg)\n",
		"kill-solver", 3, `to settle: no final plan`,
	},
	{
		"a redelivered submission changes nothing", "services/ingest/requests.go",
		`origin != "" && origin == d.Origin`, "false",
		"redeliver", 3, `the cancelled request \S+ is back`,
	},
	{
		"parking", storeFolder + "tries.go",
		"failuresToPark = 5", "failuresToPark = 1 << 30",
		"poison", 1, `three messages to be parked`,
	},
	{
		"an outage parks nothing", storeFolder + "blame.go",
		" || outage(err):", ":",
		"fill-stream", 3, `a healthy message was parked`,
	},
	{
		"a stop hands work back", storeFolder + "work.go",
		"\t\t_ = msg.Nak()\n", "",
		"stop-solver", 1, `a stopped solver to hand its work back`,
	},
	{
		"a child dies with its parent", "pkg/internal/worker/process_linux.go",
		"Setpgid: true, Pdeathsig: syscall.SIGKILL", "",
		"kill-solver", 3, `the HiGHS child of a solver that has ended`,
	},
	{
		"a hung child is killed", "pkg/internal/worker/child.go",
		"_ = c.cmd.Process.Kill()", "",
		"hang-highs", 1, `a hung HiGHS child`,
	},
	{
		"a cached plan must be the day's", "services/internal/adapter/rediscache/cache.go",
		" && plan.Key() == keys[i]", "",
		"corrupt-redis", 3, `began from a Redis that had no good plan`,
	},
}

// TestSafeguards builds labroute without each safeguard in turn, by an overlay
// that leaves the source alone, and runs TestChaos on that build.
func TestSafeguards(t *testing.T) {
	if os.Getenv("LABROUTE_CHAOS_SAFEGUARDS") == "" {
		t.Skip("this takes minutes; set LABROUTE_CHAOS_SAFEGUARDS=1")
	}
	for _, s := range safeguards {
		t.Run(s.name, func(t *testing.T) {
			path, err := filepath.Abs(filepath.Join(root, s.file))
			rig.Must(t, err)
			source, err := os.ReadFile(path)
			rig.Must(t, err)
			if n := strings.Count(string(source), s.with); n != 1 {
				t.Fatalf("%s has %q %d times, not once; bring this table up to date", s.file, s.with, n)
			}
			s.expectCaught(t, buildWith(t, path, strings.Replace(string(source), s.with, s.without, 1)))
		})
	}
}

// buildWith returns the path of a labroute in which one file has another source.
func buildWith(t *testing.T, path, source string) string {
	folder := t.TempDir()
	edited := filepath.Join(folder, "edited.go")
	overlay := filepath.Join(folder, "overlay.json")
	program := filepath.Join(folder, "labroute")
	replace, err := json.Marshal(map[string]any{"Replace": map[string]string{path: edited}})
	rig.Must(t, err)
	rig.Must(t, os.WriteFile(edited, []byte(source), 0o600))
	rig.Must(t, os.WriteFile(overlay, replace, 0o600))
	rig.Must(t, build(program, "-overlay", overlay, "-ldflags=-s -w"))
	return program
}

func (s safeguard) expectCaught(t *testing.T, program string) {
	self, err := os.Executable()
	rig.Must(t, err)
	folder, err := os.MkdirTemp("", "labroute") // a failed run keeps its logs
	rig.Must(t, err)
	defer func() { rig.Must(t, os.RemoveAll(folder)) }()
	run := exec.Command(self, "-test.run", "^TestChaos$")
	run.Env = append(os.Environ(), "TMPDIR="+folder, prebuiltVariable+"="+program,
		"LABROUTE_CHAOS_KINDS="+s.kinds, fmt.Sprint("LABROUTE_CHAOS_FAULTS=", s.faults), "LABROUTE_CHAOS_PATIENCE=30")
	out, err := run.CombinedOutput()
	broken := regexp.MustCompile(`BROKEN: .*`).FindString(string(out))
	if err == nil || !regexp.MustCompile(s.caught).MatchString(broken) {
		t.Fatalf("the suite did not fail with %q:\n%s", s.caught, out)
	}
	t.Logf("%.200s", broken)
}

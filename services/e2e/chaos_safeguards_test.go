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
	// The safeguard is removed by replacing the text with by the text without, in file.
	file, with, without string
	// The run has this number of faults of these kinds. Its failure must match caught.
	kinds  string
	faults int
	caught string
}

const brokerFolder = "services/internal/store/broker/"

var safeguards = []safeguard{
	{
		name:    "reply only once stored",
		file:    "services/ingest/requests.go",
		with:    "\tif err != nil {\n\t\treturn receipt, err\n\t}\n",
		without: "\t_ = err\n",
		kinds:   "fill-account",
		faults:  3,
		caught:  `the acknowledged request \S+ is missing|the day has no request|has no request`,
	},
	{
		name:    "compare-and-set on the log",
		file:    brokerFolder + "write.go",
		with:    "c.Put(ctx, subject, value, jetstream.WithExpectLastSequencePerSubject(after))",
		without: "c.Put(ctx, subject, value)",
		kinds:   "cut-clients",
		faults:  40,
		caught: `the acknowledged (request|event)|the cancelled request|` +
			`has no request|went back|no final plan|the final plan`,
	},
	{
		name:    "compare-and-set on plans and tours",
		file:    brokerFolder + "write.go",
		with:    "c.Publish(ctx, msg, jetstream.WithExpectLastSequencePerSubject(old.Sequence))",
		without: "c.Publish(ctx, msg)",
		kinds:   "delay-write",
		faults:  3,
		caught:  `went back`,
	},
	{
		name:    "acknowledge only after the work",
		file:    brokerFolder + "work.go",
		with:    "\tstopReporting := reportProgress(msg)\n",
		without: "\t_ = msg.Ack()\n\tstopReporting := reportProgress(msg)\n",
		kinds:   "kill-solver",
		faults:  3,
		caught:  `to settle: no final plan`,
	},
	{
		name:    "a redelivered submission changes nothing",
		file:    "services/ingest/requests.go",
		with:    `origin != "" && origin == d.Origin`,
		without: "false",
		kinds:   "redeliver",
		faults:  3,
		caught:  `the cancelled request \S+ is back`,
	},
	{
		name:    "parking",
		file:    brokerFolder + "tries.go",
		with:    "failuresToPark = 5",
		without: "failuresToPark = 1 << 30",
		kinds:   "poison",
		faults:  1,
		caught:  `three messages to be parked`,
	},
	{
		name:    "an outage parks nothing",
		file:    brokerFolder + "outage.go",
		with:    " || isOutage(err) {",
		without: " {",
		kinds:   "fill-stream",
		faults:  3,
		caught:  `a healthy message was parked`,
	},
	{
		name:    "a stop hands work back",
		file:    brokerFolder + "work.go",
		with:    "\t\t_ = msg.Nak()\n",
		without: "",
		kinds:   "stop-solver",
		faults:  1,
		caught:  `a stopped solver to hand its work back`,
	},
	{
		name:    "a child dies with its parent",
		file:    "pkg/internal/worker/process_linux.go",
		with:    "Setpgid: true, Pdeathsig: syscall.SIGKILL",
		without: "",
		kinds:   "kill-solver",
		faults:  3,
		caught:  `the HiGHS child of a solver that has ended`,
	},
	{
		name:    "a hung child is killed",
		file:    "pkg/internal/worker/child.go",
		with:    "_ = c.cmd.Process.Kill()",
		without: "",
		kinds:   "hang-highs",
		faults:  1,
		caught:  `a hung HiGHS child`,
	},
	{
		name:    "a cached plan must be the day's",
		file:    "services/internal/adapter/rediscache/cache.go",
		with:    " && plan.Key() == keys[i]",
		without: "",
		kinds:   "corrupt-redis",
		faults:  3,
		caught:  `began from a Redis that had no good plan`,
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
			path, source := s.sourceWithout(t)
			s.expectCaught(t, buildWith(t, path, source))
		})
	}
}

// TestSafeguards is seldom run, so this keeps its table in step with the source.
func TestEverySafeguardIsWhereTheTableSays(t *testing.T) {
	for _, s := range safeguards {
		t.Run(s.name, func(t *testing.T) { s.sourceWithout(t) })
	}
}

// sourceWithout returns the path of the safeguard's file, and its source without the
// safeguard. It fails the test unless the file has the safeguard exactly once.
func (s safeguard) sourceWithout(t *testing.T) (path, edited string) {
	path, err := filepath.Abs(filepath.Join(root, s.file))
	rig.Must(t, err)
	source, err := os.ReadFile(path)
	rig.Must(t, err)
	if n := strings.Count(string(source), s.with); n != 1 {
		t.Fatalf("%s has %q %d times, not once; bring this table up to date", s.file, s.with, n)
	}
	return path, strings.Replace(string(source), s.with, s.without, 1)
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

package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// outcome is what one command line did.
type outcome struct {
	code           int
	stdout, stderr string
}

func runLine(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	code := Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// want requires an exit code, and text in one of the two streams.
func (o outcome) want(t *testing.T, code int, parts ...string) outcome {
	t.Helper()
	if o.code != code {
		t.Fatalf("exit code %d, want %d:\n%s%s", o.code, code, o.stdout, o.stderr)
	}
	for _, part := range parts {
		if !strings.Contains(o.stdout+o.stderr, part) {
			t.Errorf("no %q in:\n%s%s", part, o.stdout, o.stderr)
		}
	}
	return o
}

func tempFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBadUsageExitsWithTwo(t *testing.T) {
	for line, says := range map[string]string{
		"solv":                       "Did you mean this?\n  solve",
		"solve":                      "Run 'labroute solve --help'",
		"solve a b":                  "one day file",
		"solve a --nonsense":         "unknown flag",
		"solve a --time-limit 10":    "such as 500ms",
		"solve a --time-limit 0s":    "positive",
		"solve a --output yaml":      "text or json",
		"solve a --threads -1":       "1 or more",
		"solve a --max-shift NaN":    "or none",
		"solve a --memory-limit 4XB": "such as 512MiB",
		"solve - --warm-start -":     "only one file",
		"solve no-such-\x1b[2J":      `cannot read no-such-\x1b[2J: no such file`,
		"check a":                    "a day file and a plan file",
		"check - -":                  "only one file",
		"version now":                "unknown command",
		"completion csh":             "unknown command",
	} {
		if o := runLine(t, "", strings.Fields(line)...).want(t, 2, says); o.stdout != "" {
			t.Errorf("%s wrote to standard output: %s", line, o.stdout)
		}
	}
}

func TestNoArgumentsPrintsHelp(t *testing.T) {
	runLine(t, "").want(t, 0, "Available Commands", "solve", "check")
}

func TestVersionPrefersTheStamp(t *testing.T) {
	runLine(t, "", "version").want(t, 0, "labroute devel (go1.")
	stampedVersion = "v1.2.3"
	defer func() { stampedVersion = "" }()
	runLine(t, "", "version").want(t, 0, "labroute v1.2.3 (")
	runLine(t, "", "--version").want(t, 0, "labroute v1.2.3\n")
}

func TestCompletionOffersFlagValues(t *testing.T) {
	runLine(t, "", "completion", "bash").want(t, 0, "__start_labroute")
	runLine(t, "", "__complete", "solve", "--engine", "").want(t, 0, "auto\t", "search\t", "mip\t", "routes\t")
	runLine(t, "", "__complete", "solve", "--form", "").want(t, 0, "working\t", "published\t")
	runLine(t, "", "__complete", "check", "--output", "").want(t, 0, "text\t", "json\t")
}

func TestSizeFlagReadsUnits(t *testing.T) {
	for text, want := range map[string]sizeFlag{
		"100000000": 1e8,
		"4096":      0,
		"512MiB":    512 << 20,
		"1.5 GB":    1.5e9,
		"4gib":      4 << 30,
		"":          0,
		"-1":        0,
		"4G":        0,
	} {
		var got sizeFlag
		if err := got.Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q is %d (%v), want %d", text, got, err, want)
		}
	}
}

package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"golang.org/x/text/encoding/unicode"
)

const example = "../../../../configs/labroute.yaml"

func TestMain(m *testing.M) {
	for _, pair := range os.Environ() {
		if name, _, _ := strings.Cut(pair, "="); strings.HasPrefix(name, "LABROUTE_") {
			_ = os.Unsetenv(name) // it cannot fail for a name that is set
		}
	}
	os.Exit(m.Run())
}

func load(t *testing.T, args ...string) (*Config, error) {
	t.Helper()
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	for _, name := range []string{"config", "listen", "data"} {
		flags.String(name, "", "")
	}
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	return Load(flags)
}

func file(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheExampleHoldsEverySettingAtItsDefault(t *testing.T) {
	v := viper.New()
	v.SetConfigFile(example)
	if err := v.ReadInConfig(); err != nil {
		t.Fatal(err)
	}
	for _, s := range settings(&Config{}) {
		if !slices.Contains(v.AllKeys(), s.key) {
			t.Errorf("the example lacks %s", s.key)
		}
	}
	defaults, _ := load(t)
	if got, err := load(t, "--config", example); err != nil || *got != *defaults {
		t.Errorf("the example gives %+v, %v; the defaults are %+v", got, err, defaults)
	}
}

func TestTheManualListsEverySetting(t *testing.T) {
	manual, err := os.ReadFile("../../../../docs/operator/settings.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range settings(&Config{}) {
		row := "| `" + s.key + "` | `" + s.variable() + "` |"
		if s.initial != "" {
			row += " `" + s.initial + "` |"
		}
		if !strings.Contains(string(manual), row) {
			t.Errorf("the manual has no row that starts %s", row)
		}
	}
}

func TestAFlagBeatsAVariableBeatsTheFile(t *testing.T) {
	t.Setenv(
		"LABROUTE_CONFIG",
		file(t, "c.yaml", "listen: 127.0.0.1:1\ndata: file\nsolver:\n  threads: 3\n  memory_limit: 1.5 GiB\n"),
	)
	t.Setenv("LABROUTE_LISTEN", "127.0.0.1:2")
	t.Setenv("LABROUTE_DATA", "variable")
	t.Setenv("LABROUTE_SOLVER_THREADS", "")
	t.Setenv("LABROUTE_NATS_URL", "a:4222, tls://b:4222")
	c, err := load(t, "--listen", "127.0.0.1:3")
	if err != nil {
		t.Fatal(err)
	}
	want := Solver{Engine: "auto", TimeLimit: 10 * time.Second, Threads: 3, MemoryLimit: 3 << 29, Concurrency: 4}
	if c.Listen != "127.0.0.1:3" || c.Data != "variable" || c.Solver != want ||
		c.NATS.URL != "nats://a:4222,tls://b:4222" {
		t.Errorf("got %+v", c)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).
		NewEncoder().
		String("solver:\r\n  time_limit: 2s\r\n")
	for name, text := range map[string]string{
		"utf16.yaml":  utf16,
		"bom.json":    "\ufeff" + `{"solver": {"time_limit": "2s", "memory_limit": 4294967296}}`,
		"c.toml":      "[solver]\ntime_limit = '2s'\n",
		"dotted.conf": "---\nsolver.time_limit: 2s\nnats:\nadmin_token:\n",
	} {
		if c, err := load(t, "--config", file(t, name, text)); err != nil || c.Solver.TimeLimit != 2*time.Second {
			t.Errorf("%s: %+v, %v", name, c, err)
		}
	}
}

func TestBadFilesAreRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		"solver:\n  timelimit: 2s":      `unknown key "solver.timelimit"; did you mean "solver.time_limit"?`,
		"time_limit: 2s":                `did you mean "solver.time_limit"?`,
		"colour:":                       `unknown key "colour"`,
		"solver: fast":                  "solver is a section",
		"solver:\n  time_limit: 10":     `solver.time_limit: "10" is not a positive duration`,
		"solver:\n  engine: best":       `"best" is not one of auto`,
		"solver:\n  threads: -1":        "from 0 to 1024",
		"solver:\n  memory_limit: 4096": "at least",
		"listen: 8080":                  "not a host and port",
		"listen: [a, b]":                "expected one value",
		"admin_token: 0123":             "put the value in quotes",
		"admin_token: two words":        "no spaces",
		"data: a\ndata: b":              "already defined",
		"data: a\n---\nlisten: x":       "would be ignored",
		"data: caf\xe9":                 "not UTF-8",
		"solver:\n\tthreads: 1":         "line 2",
	} {
		path := file(t, "c.yaml", text)
		_, err := load(t, "--config", path)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("%q: got %v, want the path and %s", text, err, want)
		}
	}
}

func TestBrokenJSONNamesItsLine(t *testing.T) {
	_, err := load(t, "--config", file(t, "c.json", "{\n\"data\": \"a\",\n}"))
	if err == nil || !strings.Contains(err.Error(), "line 3") {
		t.Errorf("got %v", err)
	}
}

func TestAnErrorNamesTheVariableAndNotItsSecret(t *testing.T) {
	t.Setenv("LABROUTE_REDIS_URL", "redis://:hunter2%@host")
	t.Setenv("LABROUTE_NATS_URL", "http://user:hunter2@host")
	_, err := load(t)
	if err == nil || strings.Contains(err.Error(), "hunter2") ||
		!strings.Contains(err.Error(), "LABROUTE_REDIS_URL") || !strings.Contains(err.Error(), "LABROUTE_NATS_URL") {
		t.Errorf("got %v", err)
	}
}

package config

import (
	"os"
	"strings"
	"testing"
)

func TestSecretsComeFromFiles(t *testing.T) {
	t.Setenv(
		"LABROUTE_CONFIG",
		file(t, "c.yaml",
			"admin_token: loses\ntoken_file: missing\nnats:\n  url_file: "+file(t, "s", "\ufeffu:p@a:1\r\n")),
	)
	t.Setenv("LABROUTE_ADMIN_TOKEN_FILE", file(t, "s", "0123\n"))
	t.Setenv("LABROUTE_TOKEN", "wins")
	c, err := load(t)
	if err != nil || c.AdminToken != "0123" || c.Client.Token != "wins" || c.NATS.URL != "nats://u:p@a:1" {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestBadSecretFilesAreRefusedAndNotShown(t *testing.T) {
	for text, want := range map[string]string{
		"admin_token_file: " + file(t, "s", " \n"):                     "on one line",
		"admin_token_file: " + file(t, "s", "hunter2\nb"):              "on one line",
		"admin_token_file: " + file(t, "s", "hunter2 b"):               "no spaces",
		"admin_token_file: " + t.TempDir():                             "is a directory",
		"admin_token_file: hunter2":                                    "cannot be opened",
		"admin_token: a\nadmin_token_file: " + file(t, "s", "hunter2"): "keep one",
	} {
		_, err := load(t, "--config", file(t, "c.yaml", text))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "admin_token_file") ||
			strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestTheManualListsEverySecret(t *testing.T) {
	manual, _ := os.ReadFile("../../../../docs/operator/settings.md")
	section, _, _ := strings.Cut(string(manual), "## The services")
	for _, s := range settings(&Config{}) {
		if strings.Contains(section, "`"+s.key+"`") != s.secret {
			t.Errorf("the manual is wrong about %s_file", s.key)
		}
	}
}

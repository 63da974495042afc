package compat

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/labroute/labroute/services/internal/adapter/config"
)

// The keys come from the example config file. A test of package config makes sure
// that the example has every setting and no other key.
func TestSettingsAreKept(t *testing.T) {
	for _, pair := range os.Environ() {
		if name, _, _ := strings.Cut(pair, "="); strings.HasPrefix(name, "LABROUTE_") {
			t.Setenv(name, "") // An empty variable counts as unset.
		}
	}
	example := viper.New()
	example.SetConfigFile(filepath.Join(root, "configs", "labroute.yaml"))
	if err := example.ReadInConfig(); err != nil {
		t.Fatal(err)
	}
	var keys []string
	for _, key := range example.AllKeys() {
		keys = append(keys, key)
		// A secret can be kept in a file, under a key that the example does not show.
		if isAccepted(t, key+"_file") {
			keys = append(keys, key+"_file")
		}
	}
	wantListed(t, "settings.txt", keys)
}

// isAccepted reports whether a config file may give a key an empty value.
func isAccepted(t *testing.T, key string) bool {
	t.Helper()
	path := filepath.Join(t.TempDir(), "labroute.yaml")
	writeFile(t, path, key+`: ""`)
	t.Setenv("LABROUTE_CONFIG", path)
	_, err := config.Load(pflag.NewFlagSet("none", pflag.ContinueOnError))
	return err == nil
}

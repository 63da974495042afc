package config

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

// Load reads the settings. It uses the flags that the table in settings.go names,
// if the command has them. The file is the one named by --config or
// LABROUTE_CONFIG, and no other file is read. An empty variable counts as unset.
// The error names every bad setting and where it was set.
func Load(flags *pflag.FlagSet) (*Config, error) {
	c := &Config{}
	path := os.Getenv("LABROUTE_CONFIG")
	if flags.Changed("config") {
		path = flags.Lookup("config").Value.String()
	}
	if err := read(settings(c), flags, path); err != nil {
		return nil, err
	}
	return c, nil
}

// read gives each setting its value. An empty path is no file.
func read(all []setting, flags *pflag.FlagSet, path string) error {
	v := viper.New()
	if path != "" {
		if err := readFile(v, path, withFileForms(all)); err != nil {
			return err
		}
	}
	var faults []error
	for _, s := range all {
		v.SetDefault(s.key, s.initial)
		if err := v.BindEnv(s.key, s.variable()); err != nil {
			return err
		}
		source := path + ": " + s.key
		if os.Getenv(s.variable()) != "" {
			source = s.variable()
		}
		if flags.Changed(s.flag) {
			source = "--" + s.flag
			v.Set(s.key, flags.Lookup(s.flag).Value.String())
		}
		text, err := s.textOf(v.Get(s.key))
		if err == nil && s.secret && !flags.Changed(s.flag) {
			text, source, err = s.orFromFile(v, path, text, source)
		}
		if err == nil {
			err = s.read(strings.TrimSpace(text))
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", source, err))
		}
	}
	return errors.Join(faults...)
}

// textOf turns what a file's reader made of a value back into text.
func (s setting) textOf(value any) (string, error) {
	switch value := value.(type) {
	case string:
		return value, nil
	case []any, map[string]any:
		return "", errors.New("expected one value, found several")
	case float64:
		if !s.text {
			return strconv.FormatFloat(value, 'f', -1, 64), nil
		}
	default:
		if !s.text {
			return fmt.Sprint(value), nil
		}
	}
	// The file's reader has already changed the text: 0123 has become 83.
	return "", errors.New("expected text: put the value in quotes")
}

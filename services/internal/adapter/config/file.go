package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// readFile reads JSON or TOML by the file's extension, and otherwise YAML. It
// refuses keys that are not settings.
func readFile(v *viper.Viper, path string, known []setting) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("config file: %w", err)
	}
	if data, err = asUTF8(path, data); err != nil {
		return err
	}
	kind := strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
	if kind != "json" && kind != "toml" {
		kind = "yaml"
		if holdsSecondDocument(data) {
			return fmt.Errorf(`%s: settings follow a "---" line, and would be ignored; remove that line`, path)
		}
	}
	v.SetConfigType(kind)
	if err := v.ReadConfig(bytes.NewReader(data)); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			err = fmt.Errorf("line %d: %w", bytes.Count(data[:syntax.Offset], []byte("\n"))+1, syntax)
		} else if cause := errors.Unwrap(err); cause != nil {
			err = cause
		}
		return fmt.Errorf("%s: %w", path, err)
	}
	var faults []error
	for _, key := range slices.Sorted(slices.Values(v.AllKeys())) {
		if err := checkKey(key, v.Get(key), known); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", path, err))
		}
	}
	return errors.Join(faults...)
}

// asUTF8 drops a byte-order mark, and converts the UTF-16 that one announces.
func asUTF8(path string, data []byte) ([]byte, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil || !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil, fmt.Errorf("%s: the text is not UTF-8; save the file as UTF-8", path)
	}
	return data, nil
}

func holdsSecondDocument(data []byte) bool {
	var first, second any
	documents := yaml.NewDecoder(bytes.NewReader(data))
	return documents.Decode(&first) == nil && documents.Decode(&second) == nil && second != nil
}

func checkKey(key string, value any, known []setting) error {
	const tooDistant = 4 // in edits
	hint := ""
	least := tooDistant
	for _, s := range known {
		switch {
		case s.key == key:
			return nil
		case strings.HasPrefix(s.key, key+"."):
			if value == nil {
				return nil // a section whose lines are all commented out
			}
			return fmt.Errorf("%s is a section, which holds keys such as %s", key, s.key)
		}
		distance := levenshtein.ComputeDistance(fmt.Sprintf("%.60s", key), s.key)
		if strings.HasSuffix(s.key, "."+key) {
			distance = 1 // not indented under its section
		}
		if distance < least {
			hint = fmt.Sprintf("; did you mean %q?", s.key)
			least = distance
		}
	}
	return fmt.Errorf("unknown key %.60q%s", key, hint)
}

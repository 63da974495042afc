package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/viper"
)

// longestSecret is far beyond any list of URLs, and stops a read of the wrong file.
const longestSecret = 64 << 10

// inFile is the twin of a secret setting, which names a file that holds its value.
func (s setting) inFile() setting { return setting{key: s.key + "_file", text: true} }

func withFileTwins(all []setting) []setting {
	known := slices.Clone(all)
	for _, s := range all {
		if s.secret {
			known = append(known, s.inFile())
		}
	}
	return known
}

// orFromFile returns the text and source that it is given, unless the setting's
// twin overrules them. A variable beats the config file, whichever twin it sets.
func (s setting) orFromFile(v *viper.Viper, configPath, text, source string) (string, string, error) {
	twin := s.inFile()
	path := os.Getenv(twin.variable())
	both := source == s.variable()
	switch {
	case path != "":
		source = twin.variable()
	case both || v.Get(twin.key) == nil:
		return text, source, nil
	default:
		var err error
		if path, err = twin.textOf(v.Get(twin.key)); path == "" && err == nil {
			return text, source, nil
		}
		source = configPath + ": " + twin.key
		both = text != ""
		if err != nil {
			return "", source, err
		}
	}
	if both {
		return "", source, fmt.Errorf("%s is set as well: keep one of the two", s.key)
	}
	text, err := readSecret(path)
	return text, source, err
}

func readSecret(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		// Without the path, in case that is the secret itself.
		return "", fmt.Errorf("the file that it names cannot be opened: %w", errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	data, err := io.ReadAll(io.LimitReader(file, longestSecret+1))
	if err == nil {
		data, err = asUTF8(path, data)
	}
	if err != nil {
		return "", err
	}
	// An empty file must not turn a token, or an outside NATS, off.
	if value := bytes.TrimSpace(
		data,
	); len(value) == 0 || len(data) > longestSecret ||
		bytes.ContainsAny(value, "\r\n") {
		return "", fmt.Errorf("%s must hold the value alone, on one line", path)
	}
	return string(data), nil
}

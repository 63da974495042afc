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

// maxSecretBytes is far beyond any list of URLs, and stops a read of the wrong file.
const maxSecretBytes = 64 << 10

// inFile returns the setting KEY_file, which names a file that holds the value of
// the secret setting KEY.
func (s setting) inFile() setting { return setting{key: s.key + "_file", text: true} }

func withFileForms(all []setting) []setting {
	known := slices.Clone(all)
	for _, s := range all {
		if s.secret {
			known = append(known, s.inFile())
		}
	}
	return known
}

// orFromFile returns the text and source that it is given, unless the setting's
// KEY_file form overrules them. A variable beats the config file, whichever form it
// sets. To set both forms in the same place is an error.
func (s setting) orFromFile(v *viper.Viper, configPath, text, source string) (string, string, error) {
	inFile := s.inFile()
	setByVariable := source == s.variable()
	if path := os.Getenv(inFile.variable()); path != "" {
		value, err := s.readFileForm(path, setByVariable)
		return value, inFile.variable(), err
	}
	if setByVariable || v.Get(inFile.key) == nil {
		return text, source, nil
	}
	fileSource := configPath + ": " + inFile.key
	path, err := inFile.textOf(v.Get(inFile.key))
	if err != nil {
		return "", fileSource, err
	}
	if path == "" {
		return text, source, nil
	}
	value, err := s.readFileForm(path, text != "")
	return value, fileSource, err
}

func (s setting) readFileForm(path string, alsoSetDirectly bool) (string, error) {
	if alsoSetDirectly {
		return "", fmt.Errorf("%s is set as well: keep one of the two", s.key)
	}
	return readSecret(path)
}

func readSecret(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		// Without the path, in case that is the secret itself.
		return "", fmt.Errorf("the file that it names cannot be opened: %w", errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // it was only read
	data, err := io.ReadAll(io.LimitReader(file, maxSecretBytes+1))
	if err == nil {
		data, err = asUTF8(path, data)
	}
	if err != nil {
		return "", err
	}
	// An empty file must not turn a token, or an outside NATS, off.
	value := bytes.TrimSpace(data)
	if len(value) == 0 || len(data) > maxSecretBytes || bytes.ContainsAny(value, "\r\n") {
		return "", fmt.Errorf("%s must hold the value alone, on one line", path)
	}
	return string(data), nil
}

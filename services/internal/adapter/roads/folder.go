package roads

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Folder is a [Cache] with a file for each key. Processes may share it: a file
// is replaced whole, and of two writes at once the later wins. The empty Folder
// keeps nothing.
type Folder string

// Cached implements [Cache].
func (f Folder) Cached(_ context.Context, key string) ([]byte, error) {
	if f == "" {
		return nil, nil
	}
	data, err := os.ReadFile(filepath.Join(string(f), key))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}

// UpdateCached implements [Cache].
func (f Folder) UpdateCached(ctx context.Context, key string, change func(old []byte) ([]byte, error)) error {
	if f == "" {
		return nil
	}
	old, _ := f.Cached(ctx, key) // what cannot be read is replaced
	data, err := change(old)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(string(f), "new-*")
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	err = errors.Join(err, file.Close())
	if err == nil {
		err = os.Rename(file.Name(), filepath.Join(string(f), key))
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first failure is the one to report
	}
	return err
}

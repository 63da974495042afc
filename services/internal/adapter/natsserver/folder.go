package natsserver

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

const (
	// markerName is the file that states the folder's format and holds its lock.
	markerName   = "labroute.json"
	folderFormat = 1
)

// ErrInUse means that another process has the data folder.
var ErrInUse = errors.New("another labroute server is using it")

// claimFolder prepares a data folder and locks it until the result is closed.
func claimFolder(folder string) (io.Closer, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, fmt.Errorf("data folder: %w", err)
	}
	marker, err := os.OpenFile(filepath.Join(folder, markerName), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, fmt.Errorf("data folder: %w", err)
	}
	err = lock(marker)
	if err == nil {
		err = checkFormat(marker)
	}
	if err != nil {
		_ = marker.Close() // the first error says more
		return nil, fmt.Errorf("data folder %s: %w", folder, err)
	}
	return marker, nil
}

func checkFormat(marker *os.File) error {
	data, err := io.ReadAll(marker)
	if err != nil {
		return err
	}
	if len(data) == 0 {
		if _, err := fmt.Fprintf(marker, "{\"format\": %d}\n", folderFormat); err != nil {
			return err
		}
		return marker.Sync()
	}
	return checkMarker(data)
}

func checkMarker(data []byte) error {
	var stated struct {
		Format int `json:"format"`
	}
	if err := json.Unmarshal(data, &stated); err != nil {
		return fmt.Errorf("%s is damaged: %w", markerName, err)
	}
	if stated.Format != folderFormat {
		return fmt.Errorf("its format is %d and this release reads %d", stated.Format, folderFormat)
	}
	return nil
}

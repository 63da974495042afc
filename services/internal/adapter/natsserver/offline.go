package natsserver

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"github.com/nats-io/nats-server/v2/server"
)

// restoreFolderName is the folder, within a data folder, that [Fill] works in.
const restoreFolderName = "restoring"

var (
	// ErrNoData means that no server has ever stored anything in the folder.
	ErrNoData = errors.New("it holds no labroute data")
	// ErrNotEmpty means that a folder to be filled holds something.
	ErrNotEmpty = errors.New("it is not empty, and nothing is ever overwritten")
	// ErrNotOwner means that files written now would be out of the server's reach.
	ErrNotOwner = errors.New("it belongs to another user: run this as that user")
)

// Inspect returns nil if this user could start a server on the data in a folder
// now. It changes nothing.
func Inspect(folder string) error {
	if err := inspect(folder); err != nil {
		return fmt.Errorf("data folder %s: %w", folder, err)
	}
	return nil
}

func inspect(folder string) error {
	marker, err := os.Open(filepath.Join(folder, markerName))
	if errors.Is(err, fs.ErrNotExist) {
		return ErrNoData
	} else if err != nil {
		return err
	}
	defer func() { _ = marker.Close() }() // it was only read
	if err := lock(marker); err != nil {
		return err
	}
	data, err := io.ReadAll(marker)
	if err != nil {
		return err
	}
	if len(data) > 0 {
		if err := checkMarker(data); err != nil {
			return err
		}
	}
	info, err := os.Stat(filepath.Join(folder, server.JetStreamStoreDir))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return ErrNoData
	case err == nil && ownedByAnother(info):
		return ErrNotOwner
	}
	return err
}

// FolderID tells one folder of a machine from another, without showing its path.
func FolderID(folder string) string {
	if absolute, err := filepath.Abs(folder); err == nil {
		folder = absolute
	}
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		folder = resolved
	}
	sum := sha256.Sum256([]byte(folder))
	return hex.EncodeToString(sum[:16])
}

// Fill calls fill with a server on a folder that is missing or empty. The folder
// gets all that fill stored, or on any failure none of it.
func Fill(folder string, logger *slog.Logger, fill func(*Server) error) error {
	if err := checkEmpty(folder); err != nil {
		return err
	}
	claim, err := claimFolder(folder)
	if err != nil {
		return err
	}
	defer func() { _ = claim.Close() }() // nothing is written to it
	work := filepath.Join(folder, restoreFolderName)
	if err := os.RemoveAll(work); err != nil { // left by a process that was killed
		return err
	}
	defer func() { _ = os.RemoveAll(work) }() // what stays costs only space
	s, err := start(Options{Folder: work, Logger: logger}, false)
	if err != nil {
		return err
	}
	err = fill(s)
	s.Stop()
	if err != nil {
		return err
	}
	err = filepath.WalkDir(work, func(path string, _ fs.DirEntry, err error) error {
		return errors.Join(err, syncFile(path))
	})
	if err == nil {
		err = os.Rename(filepath.Join(work, server.JetStreamStoreDir), filepath.Join(folder, server.JetStreamStoreDir))
	}
	return errors.Join(err, syncFile(folder))
}

func checkEmpty(folder string) error {
	entries, err := os.ReadDir(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if !slices.Contains([]string{markerName, restoreFolderName, "lost+found"}, entry.Name()) {
			err = ErrNotEmpty
		}
	}
	// Only root can write in another user's folder, and that user could not use the files.
	info, _ := os.Stat(folder) // nil after a failure
	if err == nil && info != nil && os.Geteuid() == 0 && ownedByAnother(info) {
		err = ErrNotOwner
	}
	if err != nil {
		return fmt.Errorf("data folder %s: %w", folder, err)
	}
	return nil
}

func syncFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

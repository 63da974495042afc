//go:build !unix

package natsserver

import (
	"io/fs"
	"os"
)

// lock does nothing where there is no flock.
func lock(*os.File) error { return nil }

func ownedByAnother(fs.FileInfo) bool { return false }

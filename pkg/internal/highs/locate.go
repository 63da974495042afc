package highs

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// PathVariable is the environment variable that names the library.
const PathVariable = "LABROUTE_HIGHS_PATH"

// libraryNames are the file names of the library, in order of preference.
var libraryNames = []string{"libhighs.so.1", "libhighs.so", "libhighs.1.dylib", "libhighs.dylib"}

// Location says where HiGHS is. Its paths are absolute.
type Location struct {
	// Library is the shared library's file.
	Library string
	// Loader, if not empty, is the dynamic loader of a private C library that
	// lies beside Library. Only a process started through it can load HiGHS.
	Loader string
}

// NotFoundError reports that no setting names HiGHS and no usual place has it.
type NotFoundError struct {
	// Searched lists the folders tried after the system's.
	Searched []string
}

func (e *NotFoundError) Error() string {
	return "HiGHS is not installed (searched the system's libraries, " + strings.Join(e.Searched, ", ") +
		"): install the package libhighs1, " +
		"or run deployments/get-highs.sh from the labroute source with one of those folders, " +
		"or set " + PathVariable + " to the library"
}

// Locate finds HiGHS without loading it. It takes the first of:
//
//  1. path, or else $LABROUTE_HIGHS_PATH: the library, or a folder that holds
//     it. A wrong setting is an error, and not a *NotFoundError.
//  2. The system's library.
//  3. The folders highs and ../lib/labroute/highs, from the running program's.
//  4. labroute/highs under $XDG_DATA_HOME, by default ~/.local/share.
//
// If there is none, the error is a *NotFoundError.
func Locate(path string) (Location, error) {
	if path == "" {
		path = os.Getenv(PathVariable)
	}
	if path != "" {
		return locateAt(path)
	}
	if file, ok := systemLibrary(); ok {
		return Location{Library: file}, nil
	}
	folders := privateFolders()
	for _, folder := range folders {
		if at, err := locateAt(folder); err == nil {
			return at, nil
		}
	}
	return Location{}, &NotFoundError{Searched: folders}
}

// locateAt finds the library that is at path or in it.
func locateAt(path string) (Location, error) {
	file, err := filepath.Abs(path)
	if err == nil {
		file, err = filepath.EvalSymlinks(file)
	}
	if err != nil {
		return Location{}, fmt.Errorf("HiGHS path %s: %w", path, err)
	}
	if !isFile(file) {
		found := librariesIn(file, filepath.Join(file, "lib"), filepath.Join(file, "lib64"))
		if len(found) == 0 {
			return Location{}, fmt.Errorf("HiGHS path %s holds no %s", path, libraryNames[0])
		}
		file = found[0]
	}
	at := Location{Library: file}
	if loader := filepath.Join(filepath.Dir(file), "ld.so"); isFile(loader) {
		at.Loader = loader
	}
	return at, nil
}

// privateFolders lists the folders in which labroute's own copy of HiGHS may be.
func privateFolders() []string {
	var folders []string
	if program, err := Executable(); err == nil {
		bin := filepath.Dir(program)
		folders = append(folders, filepath.Join(bin, "highs"), filepath.Join(bin, "..", "lib", "labroute", "highs"))
	}
	if data := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(data) {
		folders = append(folders, filepath.Join(data, "labroute", "highs"))
	} else if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, ".local", "share", "labroute", "highs"))
	}
	return folders
}

// librariesIn lists the files in the folders that have a library's name. It
// passes over relative folders, which would load code from the working folder.
func librariesIn(folders ...string) []string {
	var files []string
	for _, folder := range folders {
		for _, name := range libraryNames {
			if file := filepath.Join(folder, name); filepath.IsAbs(file) && isFile(file) {
				files = append(files, file)
			}
		}
	}
	return files
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

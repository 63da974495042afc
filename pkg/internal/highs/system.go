package highs

import (
	"bytes"
	"debug/elf"
	"os"
	"path/filepath"
	"runtime"
)

// systemFolders are searched after LD_LIBRARY_PATH and the loader's cache.
var systemFolders = []string{"/usr/local/lib", "/usr/local/lib64", "/usr/lib64", "/usr/lib", "/opt/homebrew/lib"}

// systemLibrary finds a usable library where the system's loader would look.
func systemLibrary() (string, bool) {
	files := librariesIn(filepath.SplitList(os.Getenv("LD_LIBRARY_PATH"))...)
	if cache, err := os.ReadFile("/etc/ld.so.cache"); err == nil {
		files = append(files, cachedLibraries(cache)...)
	}
	files = append(files, librariesIn(systemFolders...)...)
	for _, file := range files {
		if runtime.GOOS == "darwin" || usable(file) {
			return file, true
		}
	}
	return "", false
}

// cachedLibraries picks HiGHS from the C strings in the loader's cache.
func cachedLibraries(cache []byte) []string {
	var files []string
	name := []byte("/" + libraryNames[0] + "\x00")
	for {
		at := bytes.Index(cache, name)
		if at < 0 {
			return files
		}
		end := at + len(name) - 1
		files = append(files, string(cache[bytes.LastIndexByte(cache[:at], 0)+1:end]))
		cache = cache[end:]
	}
}

// usable reports whether the file is a HiGHS that is new enough and is built
// for this processor. An unusable system library must be passed over, or it would
// hide labroute's own copy.
func usable(path string) bool {
	library, err := elf.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = library.Close() }()
	if program, err := Executable(); err == nil {
		if self, err := elf.Open(program); err == nil {
			_ = self.Close()
			if self.Machine != library.Machine || self.Class != library.Class {
				return false
			}
		}
	}
	section := library.Section(".dynstr")
	if section == nil {
		return false
	}
	names, err := section.Data()
	return err == nil && bytes.Contains(names, []byte(newestCall))
}

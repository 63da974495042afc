package highs

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
)

// NeedsLoader reports whether this process cannot load the library, because it
// was not started through the library's private loader.
func (at Location) NeedsLoader() bool {
	if at.Loader == "" {
		return false
	}
	running, err := os.Stat("/proc/self/exe")
	if err != nil {
		return true
	}
	loader, err := os.Stat(at.Loader)
	return err != nil || !os.SameFile(running, loader)
}

// Command returns the command line that starts program in such a way that it
// can load the library.
func (at Location) Command(program string, args ...string) []string {
	var command []string
	if at.Loader != "" {
		command = []string{at.Loader, "--library-path", filepath.Dir(at.Loader)}
	}
	return append(append(command, program), args...)
}

// Executable returns the path that the running program was loaded from, with
// symbolic links resolved. Unlike os.Executable, it names the program and not
// the loader in a process that was started through one.
func Executable() (string, error) {
	if maps, err := os.ReadFile("/proc/self/maps"); err == nil {
		if file, ok := mappedAt(string(maps), reflect.ValueOf(mappedAt).Pointer()); ok {
			return file, nil
		}
	}
	program, err := os.Executable()
	if err != nil {
		return "", fmt.Errorf("find the running program: %w", err)
	}
	return filepath.EvalSymlinks(program)
}

// mappedAt returns the file that holds an address, given /proc/self/maps.
func mappedAt(maps string, address uintptr) (string, bool) {
	for line := range strings.Lines(maps) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &from, &to); err != nil || address < from || address >= to {
			continue
		}
		if at := strings.IndexByte(line, '/'); at >= 0 {
			return strings.TrimSuffix(strings.TrimSuffix(line[at:], "\n"), " (deleted)"), true
		}
	}
	return "", false
}

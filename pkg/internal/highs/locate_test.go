package highs

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// folderWith makes a folder of empty files, and returns its real path.
func folderWith(t *testing.T, names ...string) string {
	t.Helper()
	folder, err := filepath.EvalSymlinks(t.TempDir())
	for _, name := range names {
		file := filepath.Join(folder, name)
		err = errors.Join(err, os.MkdirAll(filepath.Dir(file), 0o700), os.WriteFile(file, nil, 0o600))
	}
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestLocateBySetting(t *testing.T) {
	plain := folderWith(t, "lib/libhighs.so")
	private := folderWith(t, "libhighs.so.1", "ld.so")
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(private+"/libhighs.so.1", link); err != nil {
		t.Fatal(err)
	}
	t.Setenv(PathVariable, private)
	loaded := Location{Library: private + "/libhighs.so.1", Loader: private + "/ld.so"}
	locations := map[string]Location{"": loaded, link: loaded, plain: {Library: plain + "/lib/libhighs.so"}}
	for path, want := range locations {
		if got, err := Locate(path); err != nil || got != want || got.NeedsLoader() != (want == loaded) {
			t.Errorf("Locate(%q) = %v, %v; want %v", path, got, err, want)
		}
	}
	for _, wrong := range []string{folderWith(t), plain + "/absent"} {
		_, err := Locate(wrong)
		_, missing := errors.AsType[*NotFoundError](err)
		if err == nil || missing || !strings.Contains(err.Error(), wrong) {
			t.Errorf("Locate(%q) = %v; want an error that names it", wrong, err)
		}
	}
	if _, err := Load(loaded); err == nil {
		t.Error("loaded a library without its loader")
	}
	want := []string{loaded.Loader, "--library-path", private, "p", "a"}
	if got := loaded.Command("p", "a"); !slices.Equal(got, want) {
		t.Errorf("Command = %q", got)
	}
}

func TestLocateWithoutSetting(t *testing.T) {
	working, err := Locate("")
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv(PathVariable, "")
	t.Setenv("LD_LIBRARY_PATH", filepath.Dir(working.Library))
	if got, err := Locate(""); err != nil || filepath.Dir(got.Library) != filepath.Dir(working.Library) {
		t.Errorf("on the library path: %v, %v", got, err)
	}

	t.Setenv("LD_LIBRARY_PATH", folderWith(t, "libhighs.so.1")) // unusable, so passed over
	if file, ok := systemLibrary(); ok {
		t.Skipf("the system's %s hides the other places", file)
	}
	data := folderWith(t, "labroute/highs/libhighs.so.1")
	t.Setenv("XDG_DATA_HOME", data)
	if got, err := Locate(""); err != nil || got.Library != data+"/labroute/highs/libhighs.so.1" {
		t.Errorf("in the data folder: %v, %v", got, err)
	}
	t.Setenv("XDG_DATA_HOME", folderWith(t))
	_, err = Locate("")
	program, _ := Executable()
	missing, ok := errors.AsType[*NotFoundError](err)
	if !ok || missing.Searched[0] != filepath.Join(filepath.Dir(program), "highs") ||
		!strings.Contains(err.Error(), "get-highs.sh") {
		t.Errorf("nowhere: %v", err)
	}
}

func TestExecutableIsNotTheLoader(t *testing.T) {
	if program, err := Executable(); err != nil || filepath.Base(program) != filepath.Base(os.Args[0]) {
		t.Errorf("Executable = %q, %v; want %q", program, err, os.Args[0])
	}
	maps := "1000-2000 r--p 0 08:01 7 /lib/ld.so\n2000-3000 r-xp 0 08:01 9   /opt/my tools/labroute (deleted)\n"
	if file, _ := mappedAt(maps, 0x2000); file != "/opt/my tools/labroute" {
		t.Errorf("mappedAt = %q", file)
	}
}

func TestCachedLibraries(t *testing.T) {
	cache := "\x01\x00/a/libhighs.so.1\x00/a/libhighs.so.10\x00/b/libhighs.so.1\x00/b/libz.so.1\x00"
	if got := cachedLibraries([]byte(cache)); !slices.Equal(got, []string{"/a/libhighs.so.1", "/b/libhighs.so.1"}) {
		t.Errorf("got %q", got)
	}
}

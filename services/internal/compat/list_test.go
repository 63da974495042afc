package compat

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// root is the repository's root folder.
const root = "../../.."

var update = flag.Bool("update", false, "add what is new to the lists in testdata")

// wantListed fails the test unless a list in testdata has exactly the given lines.
func wantListed(t *testing.T, name string, current []string) {
	t.Helper()
	path := filepath.Join("testdata", name)
	if *update {
		addLines(t, path, current)
	}
	for _, complaint := range compare(readLines(t, path), current) {
		t.Errorf("%s: %s", path, complaint)
	}
}

// compare returns a complaint for each line that only one of the two lists has.
func compare(listed, current []string) []string {
	var complaints []string
	for _, line := range without(listed, current) {
		complaints = append(complaints, "gone or changed: "+line)
	}
	for _, line := range without(current, listed) {
		complaints = append(complaints, "new, so run this test with -update: "+line)
	}
	return complaints
}

// without returns the lines that are not among the others.
func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

func readLines(t *testing.T, path string) []string {
	t.Helper()
	return splitLines(readFile(t, path))
}

func splitLines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

// addLines adds to a file the lines that it lacks, and sorts it.
func addLines(t *testing.T, path string, lines []string) {
	t.Helper()
	all := append(readLines(t, path), lines...)
	slices.Sort(all)
	writeFile(t, path, strings.Join(slices.Compact(all), "\n")+"\n")
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestUpdateCannotHideARemoval(t *testing.T) {
	path := filepath.Join(t.TempDir(), "routes.txt")
	writeFile(t, path, "GET /kept\nGET /removed\n")
	current := []string{"GET /kept", "GET /added"}

	want := []string{"gone or changed: GET /removed", "new, so run this test with -update: GET /added"}
	if got := compare(readLines(t, path), current); !slices.Equal(got, want) {
		t.Errorf("before the update: %q, want %q", got, want)
	}
	addLines(t, path, current)
	if got := compare(readLines(t, path), current); !slices.Equal(got, want[:1]) {
		t.Errorf("after the update: %q, want %q", got, want[:1])
	}
}

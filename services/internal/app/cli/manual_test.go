package cli

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func manualPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// codeBlocks returns a page's fenced blocks in one language.
func codeBlocks(page, language string) []string {
	var blocks []string
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func TestTheDocumentedDayGivesTheDocumentedPlan(t *testing.T) {
	examples := codeBlocks(manualPage(t, "day-file.md"), "json")
	exampleDay := examples[0]
	examplePlan := examples[1]
	runLine(t, examplePlan, "check", tempFile(t, exampleDay), "-").want(t, 0)

	got := searchLine(t, exampleDay, "--output=json").plan(t)
	want := outcome{stdout: examplePlan}.plan(t)
	slices.Sort(got.Tours[0].Trips[0].Stops[0].Requests) // their order within a stop is free
	if got.Objective != want.Objective || !reflect.DeepEqual(got.Tours, want.Tours) ||
		!reflect.DeepEqual(got.Unassigned, want.Unassigned) {
		t.Errorf("got %+v\nthe manual has %+v", got, want)
	}

	// What follows "weighted minutes" is the proof, which search does not give.
	shown, _, _ := strings.Cut(codeBlocks(manualPage(t, "command-line.md"), "text")[0], "weighted minutes")
	searchLine(t, exampleDay).want(t, 0, shown)
}

func TestEveryFlagOfSolveAndCheckIsDocumented(t *testing.T) {
	pages, err := filepath.Glob("../../../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	var manual string
	for _, page := range pages {
		manual += manualPage(t, filepath.Base(page))
	}
	help := runLine(t, "", "solve", "--help").stdout + runLine(t, "", "check", "--help").stdout
	for _, name := range regexp.MustCompile(`--[a-z-]+|LABROUTE_\w+`).FindAllString(help, -1) {
		if !strings.Contains(manual, name) {
			t.Errorf("no page in docs mentions %s", name)
		}
	}
}

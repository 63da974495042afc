package repotest

import (
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var repository = os.DirFS("../../..")

var (
	fencedCode    = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	inlineCode    = regexp.MustCompile("`[^`]*`")
	inlineLink    = regexp.MustCompile(`\]\(\s*<?([^)\s>]+)[^)]*\)`)
	referenceLink = regexp.MustCompile(`(?m)^\[[^\]^]+\]:\s+(\S+)`)
	htmlLink      = regexp.MustCompile(`<(?:a|img)\s[^>]*(?:href|src)="([^"]+)"`)
	heading       = regexp.MustCompile(`(?m)^#{1,6} +(.+?) *$`)
	notInAnchor   = regexp.MustCompile(`[^\pL\pN_ -]`)
	manualPath    = regexp.MustCompile(`\bdocs/[\w/.-]+\.md\b`)
)

func TestEveryLinkInMarkdownResolves(t *testing.T) {
	for _, fault := range brokenLinks(t, repository) {
		t.Error(fault)
	}
}

func TestEveryPageNamedInSourceExists(t *testing.T) {
	for _, fault := range missingPages(t, repository) {
		t.Error(fault)
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	const page = "# Top\n" +
		"[good](sub/b.md#the-days-plan), [repeated](sub/b.md#twice-1), [own](#top), [folder](sub/)\n" +
		"[outside](https://example.org/none.md), `[code](none.md)`\n" +
		"```\n[fenced](none.md)\n```\n" +
		"[file](gone.md), ![picture](gone.png), [anchor](sub/b.md#comment), [own](#bottom)\n" +
		"[reference]: lost.md\n" +
		`<img src="lost.png">`
	files := fstest.MapFS{
		"a.md":     {Data: []byte(page)},
		"sub/b.md": {Data: []byte("# The day's `plan`\n## Twice\n## Twice\n```sh\n# comment\n```\n[up](../a.md)")},
	}
	want := []string{
		"a.md links to gone.md: no such file",
		"a.md links to gone.png: no such file",
		"a.md links to sub/b.md#comment: no such heading",
		"a.md links to #bottom: no such heading",
		"a.md links to lost.md: no such file",
		"a.md links to lost.png: no such file",
	}
	if got := brokenLinks(t, files); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestMissingPagesAreFound(t *testing.T) {
	// The paths are joined here so that the test of the real repository does not find them.
	kept := path.Join("docs", "kept.md")
	gone := path.Join("docs", "gone.md")
	files := fstest.MapFS{
		kept:      {},
		"main.go": {Data: []byte("// See " + kept + " and ../" + gone + ".")},
	}
	want := []string{"main.go names " + gone + ", which does not exist"}
	if got := missingPages(t, files); !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

// brokenLinks describes each relative link or picture in a Markdown file that leads nowhere.
func brokenLinks(t *testing.T, files fs.FS) []string {
	t.Helper()
	var faults []string
	for _, page := range sourceFiles(t, files) {
		if path.Ext(page) != ".md" {
			continue
		}
		for _, link := range linksIn(readText(t, files, page)) {
			if fault := linkFault(t, files, page, link); fault != "" {
				faults = append(faults, fmt.Sprintf("%s links to %s: %s", page, link, fault))
			}
		}
	}
	return faults
}

// linkFault says what is wrong with a link on a page, or returns "" if nothing is.
func linkFault(t *testing.T, files fs.FS, page, link string) string {
	t.Helper()
	address, err := url.Parse(link)
	if err != nil {
		return err.Error()
	}
	if address.IsAbs() {
		return ""
	}
	target := page
	if address.Path != "" {
		target = path.Join(path.Dir(page), address.Path)
	}
	if !exists(files, target) {
		return "no such file"
	}
	if address.Fragment == "" || path.Ext(target) != ".md" {
		return ""
	}
	if !slices.Contains(anchorsIn(readText(t, files, target)), address.Fragment) {
		return "no such heading"
	}
	return ""
}

// missingPages describes each path of a manual page that a file names and that does not exist.
func missingPages(t *testing.T, files fs.FS) []string {
	t.Helper()
	var faults []string
	for _, file := range sourceFiles(t, files) {
		// Markdown has its own test, and fixtures keep the text of the release that wrote them.
		if path.Ext(file) == ".md" || strings.Contains(file, "/testdata/") {
			continue
		}
		for _, page := range manualPath.FindAllString(readText(t, files, file), -1) {
			if !exists(files, page) {
				faults = append(faults, fmt.Sprintf("%s names %s, which does not exist", file, page))
			}
		}
	}
	return faults
}

// linksIn returns the targets of the links and pictures that are not in code.
func linksIn(markdown string) []string {
	prose := fencedCode.ReplaceAllString(markdown, "")
	prose = inlineCode.ReplaceAllString(prose, "")
	var links []string
	for _, form := range []*regexp.Regexp{inlineLink, referenceLink, htmlLink} {
		for _, match := range form.FindAllStringSubmatch(prose, -1) {
			links = append(links, match[1])
		}
	}
	return links
}

// anchorsIn returns the anchors that GitHub gives to a page's headings.
func anchorsIn(markdown string) []string {
	var anchors []string
	uses := map[string]int{}
	prose := fencedCode.ReplaceAllString(markdown, "")
	for _, match := range heading.FindAllStringSubmatch(prose, -1) {
		title := strings.ToLower(inlineLink.ReplaceAllString(match[1], ""))
		anchor := strings.ReplaceAll(notInAnchor.ReplaceAllString(title, ""), " ", "-")
		if uses[anchor] == 0 {
			anchors = append(anchors, anchor)
		} else {
			anchors = append(anchors, fmt.Sprintf("%s-%d", anchor, uses[anchor]))
		}
		uses[anchor]++
	}
	return anchors
}

// sourceFiles lists the repository's own files. It does not ask git, since a
// module's archive has no git folder.
func sourceFiles(t *testing.T, files fs.FS) []string {
	t.Helper()
	notSource := []string{".git", "bin", "dist", "labroute-data", "deployments/osrm"}
	var names []string
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && (slices.Contains(notSource, name) || entry.Name() == "node_modules") {
			return fs.SkipDir
		}
		if entry.Type().IsRegular() {
			names = append(names, name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func exists(files fs.FS, name string) bool {
	_, err := fs.Stat(files, name)
	return err == nil
}

func readText(t *testing.T, files fs.FS, name string) string {
	t.Helper()
	text, err := fs.ReadFile(files, name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

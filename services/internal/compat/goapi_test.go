package compat

import (
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/labroute/labroute/"

func TestGoNamesAreKept(t *testing.T) {
	var lines []string
	for _, path := range importablePackages(t, "services") {
		lines = append(lines, "package "+path)
	}
	paths := importablePackages(t, "pkg")
	compiled := compiledPackages(t, paths)
	for _, path := range paths {
		pkg, err := compiled.Import(module + path)
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, "package "+path)
		for _, line := range describePackage(pkg) {
			lines = append(lines, path+": "+line)
		}
	}
	wantListed(t, "go.txt", lines)
}

// importablePackages lists the packages in a top folder that another module could
// import. Their paths are relative to the module's.
func importablePackages(t *testing.T, top string) []string {
	t.Helper()
	var paths []string
	err := fs.WalkDir(os.DirFS(root), top, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		}
		folder := filepath.Join(root, path)
		_, err = os.Stat(filepath.Join(folder, "go.mod"))
		isOtherModule := err == nil
		if isOtherModule || entry.Name() == "internal" || entry.Name() == "testdata" {
			return fs.SkipDir
		}
		pkg, err := build.ImportDir(folder, 0)
		if err == nil && len(pkg.GoFiles) > 0 && !pkg.IsCommand() {
			paths = append(paths, path)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// compiledPackages returns an importer that reads the packages' types from the
// build cache, which is much faster than checking their source.
func compiledPackages(t *testing.T, paths []string) types.Importer {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.ImportPath}} {{.Export}}")
	for _, path := range paths {
		list.Args = append(list.Args, module+path)
	}
	var stderr strings.Builder
	list.Stderr = &stderr
	output, err := list.Output()
	if err != nil {
		t.Fatalf("go list: %v\n%s", err, &stderr)
	}
	files := map[string]string{}
	for _, line := range splitLines(string(output)) {
		path, file, _ := strings.Cut(line, " ")
		files[path] = file
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(files[path]) }
	return importer.ForCompiler(token.NewFileSet(), "gc", open)
}

const releasedSource = `package p

const Limit = 10

var Default Plan

type hidden struct{ Promoted int }

type Plan struct {
	hidden
	Cost   float64 ` + "`json:\"cost\"`" + `
	OnDone func(err error)
	secret int
}

type Key struct{ id string }

type Source interface{ Next() int }

func (p Plan) Total(scale float64) float64 { return 0 }

func Solve(plan *Plan, names ...string) error { return nil }
`

func describeSource(t *testing.T, source string) []string {
	t.Helper()
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("p", positions, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return describePackage(pkg)
}

func TestABreakingChangeToGoNamesIsNamed(t *testing.T) {
	released := describeSource(t, releasedSource)
	for _, c := range []struct{ from, to, gone string }{
		{"func Solve", "func solve", "func Solve(*Plan, ...string) error"},
		{"names ...string", "names []string", "func Solve(*Plan, ...string) error"},
		{") Total", ") total", "method (Plan) Total(float64) float64"},
		{"(p Plan)", "(p *Plan)", "method (Plan) Total(float64) float64"},
		{`json:"cost"`, `json:"price"`, `field Plan.Cost float64 json:"cost"`},
		{"Promoted int", "", "field Plan.Promoted int"},
		{"Limit = 10", "Limit = 9", "const Limit untyped int = 10"},
		{"var Default Plan", "var Default *Plan", "var Default Plan"},
		{"id string", "id []byte", "type Key is comparable"},
		{"Next() int", "Next() int; Close()", "type Source interface { Next() int }"},
	} {
		changed := describeSource(t, strings.Replace(releasedSource, c.from, c.to, 1))
		if gone := without(released, changed); !slices.Equal(gone, []string{c.gone}) {
			t.Errorf("with %q in place of %q, these are gone: %q; want %q", c.to, c.from, gone, c.gone)
		}
	}
}

func TestAPrivateChangeToGoNamesIsNotNamed(t *testing.T) {
	renames := strings.NewReplacer("secret", "private", "hidden", "inner", "scale", "factor", "err error", "error")
	released := describeSource(t, releasedSource)
	changed := describeSource(t, renames.Replace(releasedSource))
	if complaints := compare(released, changed); len(complaints) > 0 {
		t.Errorf("%q", complaints)
	}
}

package repotest

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"testing"
	"testing/fstest"
)

func TestGoCodeDoesOneThingOnALine(t *testing.T) {
	for _, fault := range crowdedLines(t, repository) {
		t.Error(fault)
	}
}

func TestCrowdedLinesAreFound(t *testing.T) {
	const source = `package a
func f() {
	if n := g(); n > 0 {}
	if err = g(); err != nil {}
	a, b = b, a
	if d.fixed = 0; y == nil {}
	if n := g(); y == nil {}
	if n++; n > 3 {}
	a, b, c := 1, 2, 3
}`
	want := []string{
		"a.go:6: the if statement hides a statement that its condition does not need",
		"a.go:7: the if statement hides a statement that its condition does not need",
		"a.go:8: the if statement hides a statement that its condition does not need",
		"a.go:9: the assignment sets 3 things",
	}
	if got := crowdedLines(t, fstest.MapFS{"a.go": {Data: []byte(source)}}); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// crowdedLines finds two things that no linter does: an if statement whose initialiser
// does not serve its condition, and an assignment of three or more separate values.
func crowdedLines(t *testing.T, files fs.FS) []string {
	t.Helper()
	var faults []string
	positions := token.NewFileSet()
	report := func(at ast.Node, message string) {
		position := positions.Position(at.Pos())
		faults = append(faults, fmt.Sprintf("%s:%d: %s", position.Filename, position.Line, message))
	}
	for _, name := range sourceFiles(t, files) {
		if path.Ext(name) != ".go" {
			continue
		}
		file, err := parser.ParseFile(positions, name, readText(t, files, name), parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			switch statement := node.(type) {
			case *ast.IfStmt:
				if statement.Init != nil && !servesCondition(statement) {
					report(statement, "the if statement hides a statement that its condition does not need")
				}
			case *ast.AssignStmt:
				if len(statement.Rhs) > 2 {
					report(statement, fmt.Sprintf("the assignment sets %d things", len(statement.Rhs)))
				}
			}
		}
	}
	return faults
}

// servesCondition reports whether the initialiser sets a variable that the condition reads.
func servesCondition(statement *ast.IfStmt) bool {
	assignment, isAssignment := statement.Init.(*ast.AssignStmt)
	if !isAssignment {
		return false
	}
	read := map[string]bool{}
	for node := range ast.Preorder(statement.Cond) {
		if name, isName := node.(*ast.Ident); isName {
			read[name.Name] = true
		}
	}
	return slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool {
		name, isName := target.(*ast.Ident)
		return isName && read[name.Name]
	})
}

package compat

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

// The routes come from docs/openapi.json. A test of package daemon makes sure that
// the file is what a running server describes.
func TestRoutesAreKept(t *testing.T) {
	var description struct {
		// Paths holds each operation, by path and then by method.
		Paths map[string]map[string]json.RawMessage `json:"paths"`
	}
	text := readFile(t, filepath.Join(root, "docs", "openapi.json"))
	if err := json.Unmarshal([]byte(text), &description); err != nil {
		t.Fatal(err)
	}
	var routes []string
	for path, operations := range description.Paths {
		for method := range operations {
			routes = append(routes, strings.ToUpper(method)+" "+path)
		}
	}
	wantListed(t, "routes.txt", routes)
}

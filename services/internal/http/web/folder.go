package web

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"
)

// contentTypes stands in for the system's table, which differs between machines.
var contentTypes = map[string]string{
	".css":         "text/css; charset=utf-8",
	".csv":         "text/csv; charset=utf-8",
	".html":        "text/html; charset=utf-8",
	".js":          "text/javascript; charset=utf-8",
	".json":        "application/json",
	".png":         "image/png",
	".svg":         "image/svg+xml",
	".webmanifest": "application/manifest+json",
}

// file is one static file, ready to serve.
type file struct {
	data        []byte
	hash        string
	contentType string
	// gzipped compresses data on its first call.
	gzipped func() []byte
}

// folder serves files by the paths of their URLs.
type folder map[string]file

// load reads a directory, which may be absent, to serve it under prefix.
func load(source fs.FS, directory, prefix string) folder {
	f := folder{}
	visit := func(name string, _ fs.DirEntry, _ error) error {
		// Reading fails for a directory, which is not served.
		if data, err := fs.ReadFile(source, name); err == nil {
			f.add(prefix+strings.TrimPrefix(name, directory+"/"), data)
		}
		return nil
	}
	_ = fs.WalkDir(source, directory, visit) // it returns only visit's errors, and there are none
	return f
}

// add serves data at a path. An index.html is served at the path of its directory.
func (f folder) add(name string, data []byte) {
	f[strings.TrimSuffix(name, "index.html")] = file{
		data:        data,
		hash:        digest(data),
		contentType: cmp.Or(contentTypes[path.Ext(name)], "text/plain; charset=utf-8"),
		gzipped:     sync.OnceValue(func() []byte { return compress(data) }),
	}
}

func compress(data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(data) // writing to a buffer cannot fail
	_ = w.Close()
	return packed.Bytes()
}

func digest(data []byte) string { return fmt.Sprintf("%.12x", sha256.Sum256(data)) }

func (f folder) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	found, ok := f[strings.TrimSuffix(r.URL.Path, "index.html")]
	if !ok {
		http.NotFound(w, r)
		return
	}
	header := w.Header()
	data := found.data
	tag := found.hash
	if strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") && len(found.gzipped()) < len(data) {
		data = found.gzipped()
		tag += "-gzip"
		header.Set("Content-Encoding", "gzip")
	}
	header.Set("Content-Type", found.contentType)
	header.Set("Cache-Control", "no-cache")
	header.Set("Vary", "Accept-Encoding")
	header.Set("ETag", `"`+tag+`"`)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(data))
}

package web

import (
	"compress/gzip"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"
)

func get(source fs.FS, o Options, path string, headers ...string) *httptest.ResponseRecorder {
	mux := http.NewServeMux()
	for pattern, page := range pages(source, o) {
		mux.Handle(pattern, page)
	}
	request := httptest.NewRequest(http.MethodGet, path, nil)
	answer := httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	mux.ServeHTTP(answer, request)
	return answer
}

func TestFilesAreServedWithTheirTypesAndTags(t *testing.T) {
	for path, media := range map[string]string{
		"/driver/":                "text/html",
		"/driver/index.html":      "text/html",
		"/driver/view/next.js":    "text/javascript",
		"/shared/tokens.css":      "text/css",
		"/driver/app.webmanifest": "application/manifest+json",
	} {
		answer := get(static, Options{}, path)
		header := answer.Header()
		if answer.Code != http.StatusOK || !strings.HasPrefix(header.Get("Content-Type"), media) ||
			!strings.HasPrefix(header.Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s: %d %v", path, answer.Code, header)
		}
		again := get(static, Options{}, path, "If-None-Match", header.Get("ETag"))
		if again.Code != http.StatusNotModified {
			t.Errorf("%s with its tag: %d", path, again.Code)
		}
		packed := get(static, Options{}, path, "Accept-Encoding", "gzip, br")
		reader, err := gzip.NewReader(packed.Body)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		text, err := io.ReadAll(reader)
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		if string(text) != answer.Body.String() || packed.Header().Get("ETag") == header.Get("ETag") {
			t.Errorf("%s: the gzipped copy differs, or shares the tag", path)
		}
	}
	for path, to := range map[string]string{"/": "/console/", "/driver": "/driver/"} {
		if got := get(static, Options{}, path).Header().Get("Location"); got != to {
			t.Errorf("%s leads to %q", path, got)
		}
	}
	for _, path := range []string{"/driver/view/", "/shared/", "/vendor/nothing.js"} {
		if got := get(static, Options{}, path).Code; got != http.StatusNotFound {
			t.Errorf("%s: %d", path, got)
		}
	}
}

func TestOnlyTheConsoleMayLoadTiles(t *testing.T) {
	for address, source := range map[string]string{
		"":                                       "",
		"https://tiles.example/{z}/{x}/{y}.png":  " https://tiles.example",
		"https://{s}.tiles.example/{z}?key=k":    " https://*.tiles.example",
		"HTTP://tile-{s}.example.org:81/{z}.png": " http://*.example.org:81",
		"https://a.example;script-src */{z}":     "",
	} {
		o := Options{TileURL: address}
		got := get(static, o, "/console/config.json").Header().Get("Content-Security-Policy")
		if !strings.HasSuffix(got, "img-src 'self' blob: data:"+source) {
			t.Errorf("%q: %s", address, got)
		}
		if got := get(static, o, "/driver/").Header().Get("Content-Security-Policy"); strings.Contains(got, "example") {
			t.Errorf("%q reached the driver app: %s", address, got)
		}
	}
}

func TestTheConsoleIsToldWhetherLeafletWasBuiltIn(t *testing.T) {
	files := fstest.MapFS{}
	o := Options{TileURL: "https://t.example/{z}", TileAttribution: "Maps"}
	got := get(files, o, "/console/config.json").Body.String()
	want := `{"attribution":"Maps","leaflet":false,"tile_url":"https://t.example/{z}"}`
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	files["static/leaflet/leaflet.js"] = &fstest.MapFile{Data: []byte("L")}
	if !strings.Contains(get(files, o, "/console/config.json").Body.String(), `"leaflet":true`) ||
		get(files, o, "/vendor/leaflet.js").Body.String() != "L" {
		t.Error("Leaflet is there, and is not offered")
	}
}

func TestTheServiceWorkerChangesWithAnyFile(t *testing.T) {
	worker := func(script string) string {
		return get(fstest.MapFS{
			"static/driver/index.html": {},
			"static/driver/worker.js":  {},
			"static/shared/dom.js":     {Data: []byte(script)},
		}, Options{}, workerPath).Body.String()
	}
	if one := worker("1"); one == worker("2") || !strings.Contains(one, `"paths":["/driver/","/shared/dom.js"]`) {
		t.Errorf("the worker is %s", one)
	}
}

// Package web serves the driver app and the dispatcher's console. They are
// static files that call the HTTP API, so they are served without a token.
package web

import (
	"embed"
	"encoding/json"
	"io/fs"
	"net/http"
)

// static/leaflet is not in the repository: "make build" fills it from npm.
//
//go:embed static
var static embed.FS

// Options says where maps get their tiles. With no TileURL they have none.
type Options struct {
	TileURL, TileAttribution string
}

// Pages returns the handlers, by their patterns.
func Pages(o Options) map[string]http.Handler { return pages(static, o) }

func pages(source fs.FS, o Options) map[string]http.Handler {
	shared := load(source, "static/shared", "/shared/")
	leaflet := load(source, "static/leaflet", "/vendor/")
	driver := load(source, "static/driver", "/driver/")
	console := load(source, "static/console", "/console/")

	_, hasLeaflet := leaflet["/vendor/leaflet.js"]
	config, _ := json.Marshal(map[string]any{ // strings and a bool cannot fail
		"tile_url":    o.TileURL,
		"attribution": o.TileAttribution,
		"leaflet":     hasLeaflet,
	})
	console.add("/console/config.json", config)
	listForOffline(driver, shared)

	return map[string]http.Handler{
		"GET /{$}":      http.RedirectHandler("/console/", http.StatusFound),
		"GET /console/": secure(consolePolicy(o.TileURL), console),
		"GET /driver/":  secure(driverPolicy, driver),
		"GET /shared/":  secure(driverPolicy, shared),
		"GET /vendor/":  secure(driverPolicy, leaflet),
		// Browsers ask for it beside anything that names no icon, such as /openapi.json.
		"GET /favicon.ico": http.RedirectHandler("/shared/icon.svg", http.StatusFound),
	}
}

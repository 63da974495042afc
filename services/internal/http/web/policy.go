package web

import (
	"net/http"
	"regexp"
	"strings"
)

const (
	basePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; manifest-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src 'self'"
	// The driver app never turns a string into markup, so the browser may refuse
	// to. Leaflet does, so the console cannot ask the same.
	driverPolicy = basePolicy + "; worker-src 'self'; require-trusted-types-for 'script'; trusted-types worker"
)

// tileOrigin matches a tile address's scheme, a placeholder for its subdomain if
// it has one, and the rest of its host.
var tileOrigin = regexp.MustCompile(`^(?i)(https?://)([\w.-]*\{\w+\}[\w-]*\.)?([\w.-]+(?::\d+)?)(?:[/?]|$)`)

// consolePolicy admits images from the tile server. A host that a policy cannot
// name, such as an IPv6 address, is left out.
func consolePolicy(tileURL string) string {
	policy := basePolicy + " blob: data:"
	match := tileOrigin.FindStringSubmatch(tileURL)
	if match == nil {
		return policy
	}
	scheme := strings.ToLower(match[1])
	placeholder := match[2]
	host := match[3]
	if placeholder != "" {
		host = "*." + host
	}
	return policy + " " + scheme + host
}

// secure adds a content security policy and the other security headers to every answer.
func secure(policy string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Permissions-Policy", "camera=(), geolocation=(), microphone=()")
		// Public tile servers refuse a browser that names no origin.
		header.Set("Referrer-Policy", "strict-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		next.ServeHTTP(w, r)
	})
}

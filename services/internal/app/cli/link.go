package cli

import (
	"fmt"
	"net/url"
	"strings"
)

// linkValue is a setting that a link hands to a page.
type linkValue struct{ name, value string }

// pageLink returns the link that opens a page of a server: "console" or "driver". The
// values go in the fragment, which a browser sends to no server, since one is a token.
func pageLink(server *url.URL, page string, values ...linkValue) string {
	var pairs []string
	for _, v := range values {
		pairs = append(pairs, v.name+"="+strings.ReplaceAll(url.QueryEscape(v.value), "+", "%20"))
	}
	root := strings.TrimRight(server.EscapedPath(), "/")
	return fmt.Sprintf("%s://%s%s/%s/#%s", server.Scheme, server.Host, root, page, strings.Join(pairs, "&"))
}

package fhir

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net/url"
	"regexp"
	"strings"
)

// idPattern is FHIR's, with the underscore that people add.
var idPattern = regexp.MustCompile(`^[A-Za-z0-9_.-]{1,64}$`)

// digest makes an id that is the same whenever its parts are, and shows none of them.
func digest(parts ...any) string {
	data, _ := json.Marshal(parts) // they were read from JSON
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:12])
}

type identifier struct{ system, value string }

func (i identifier) digest() string { return digest(i.system, i.value) }

func readIdentifier(e element) identifier {
	return identifier{e.get("system").text(), e.get("value").text()}
}

// identifiers returns those that have a value.
func (res resource) identifiers() (list []identifier) {
	for _, item := range res.get("identifier").list() {
		if id := readIdentifier(item); id.value != "" {
			list = append(list, id)
		}
	}
	return list
}

// idIn returns the id in a relative or absolute URL of a resource of this kind, or "".
func idIn(address, kind string) string {
	address, _, _ = strings.Cut(address, "/_history/")
	parts := strings.Split(address, "/")
	if n := len(parts); n >= 2 && parts[n-2] == kind && !strings.Contains(address, "?") {
		id, _ := url.PathUnescape(parts[n-1]) // "" if it is malformed
		return id
	}
	return ""
}

// identifierQuery reads KIND?identifier=SYSTEM|VALUE.
func identifierQuery(address, kind string) (identifier, bool) {
	token, found := strings.CutPrefix(address, kind+"?identifier=")
	if !found || strings.Contains(token, "&") {
		return identifier{}, false
	}
	token, _ = url.QueryUnescape(token) // "" if it is malformed
	system, value, both := strings.Cut(token, "|")
	if !both {
		system = ""
		value = token
	}
	return identifier{system, value}, value != ""
}

// alias records the names by which the body's Tasks may refer to a Location.
func (r *reader) alias(res resource, site *Site) {
	if res.fullURL != "" {
		r.aliases["url "+res.fullURL] = site.ID
	}
	for _, id := range res.identifiers() {
		r.aliases["identifier "+id.digest()] = site.ID
	}
}

// sites returns the ids that a Task's location may stand for, the likeliest
// first. No reference is ever fetched.
func (r *reader) sites(task resource) []string {
	location := task.get("location")
	reference := location.get("reference")
	address := reference.text()
	if local, ok := strings.CutPrefix(address, "#"); ok {
		for _, item := range task.get("contained").list() {
			if item.get("id").text() == local && item.get("resourceType").text() == TypeLocation {
				return []string{r.location(resource{element: item, contained: true}).ID}
			}
		}
		reference.fault("the Task contains no Location with this id")
		return nil
	}
	if id, ok := r.aliases["url "+address]; ok {
		return []string{id}
	}
	if id := idIn(address, TypeLocation); id != "" {
		return []string{id}
	}
	logical, ok := identifierQuery(address, TypeLocation)
	if !ok {
		logical = readIdentifier(location.get("identifier"))
	}
	switch id, inBody := r.aliases["identifier "+logical.digest()]; {
	case inBody:
		return []string{id}
	case logical.value != "":
		return []string{logical.digest(), logical.value}
	case address != "":
		reference.fault("must be Location/ID, #ID of a contained Location, or the fullUrl of a Location in the Bundle")
	default:
		location.fault("is required, with a reference or an identifier: it is the site of the pickup")
	}
	return nil
}

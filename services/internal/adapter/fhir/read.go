package fhir

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/labroute/labroute/pkg/day"
)

const (
	// MaxBody is in bytes. It bounds the memory that reading takes.
	MaxBody    = 16 << 20
	maxEntries = 10_000
)

// Target says where a body was sent.
type Target struct {
	// Types lists the resource types that the body may have.
	Types []string
	// ID is the id in the URL of an update.
	ID string
	// Date is the day in the URL, if there is one.
	Date string
	// IfAbsent is set for a conditional create.
	IfAbsent bool
}

type reader struct {
	Target
	network *day.Day
	zone    *time.Location
	// aliases maps each way to refer to a Location of the body to its site's id.
	aliases map[string]string
}

// Read reads a body that is meant for a valid network. The error is a
// [day.Faults], for a body whose entries cannot be read. The faults of a
// resource are in its entry: see [Message.Refusal].
func Read(body []byte, network *day.Day, target Target) (*Message, error) {
	value, err := decode(body)
	if err != nil {
		return nil, err
	}
	zone, err := time.LoadLocation(network.Timezone)
	if err != nil {
		return nil, err
	}
	kind, _ := value["resourceType"].(string)
	if !slices.Contains(target.Types, kind) {
		message := "must be " + strings.Join(target.Types, " or ") + " at this URL"
		return nil, day.Faults{{Place: "resourceType", Message: message}}
	}
	r := &reader{Target: target, network: network, zone: zone, aliases: map[string]string{}}
	top := element{value, kind, &Entry{Place: kind, Create: target.ID == "", IfAbsent: target.IfAbsent}}
	m := &Message{}
	resources := []resource{{element: top, kind: kind, id: target.ID}}
	if kind == TypeBundle {
		m.Bundle, resources = readBundle(top)
		if top.entry.Faults != nil {
			return nil, top.entry.Faults
		}
	}
	// Locations first, since a Task may come before its own.
	for _, res := range resources {
		m.Entries = append(m.Entries, res.entry)
		if res.kind == TypeLocation {
			r.alias(res, r.location(res))
		}
	}
	for _, res := range resources {
		if res.kind == TypeTask {
			r.task(res)
		}
	}
	r.checkConsistency(m)
	return m, nil
}

// decode reads a JSON object. It does not pass on the JSON package's messages,
// since they quote the body.
func decode(body []byte) (value map[string]any, err error) {
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	if !utf8.Valid(body) || bytes.IndexByte(body, 0) >= 0 {
		return nil, day.Faults{{Message: "the body is not UTF-8, which FHIR requires"}}
	}
	err = json.Unmarshal(body, &value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(body[:syntax.Offset], []byte("\n"))
		message := fmt.Sprintf("the body is not JSON: it goes wrong on line %d, at byte %d", line, syntax.Offset)
		return nil, day.Faults{{Message: message}}
	}
	if err != nil || value == nil {
		return nil, day.Faults{{Message: "the body must be one FHIR resource, as a JSON object"}}
	}
	return value, nil
}

// resource is a resource with what its surroundings say of it.
type resource struct {
	element
	kind, fullURL string
	// id is the one in the URL of an update.
	id        string
	contained bool
}

func readBundle(bundle element) (bundleType string, resources []resource) {
	bundle.refuseModifiers()
	bundleType = bundle.get("type").text()
	hasRequests := bundleType == "transaction" || bundleType == "batch"
	if !hasRequests && bundleType != "collection" && bundleType != "searchset" {
		bundle.get("type").fault("must be transaction, batch, collection or searchset")
	}
	entries := bundle.get("entry")
	if n := len(as[[]any](entries, "a JSON array")); n > maxEntries {
		entries.fault("has %d entries; the limit is %d", n, maxEntries)
		return "", nil
	}
	useful := false
	for _, item := range entries.list() {
		item.entry = &Entry{Place: item.place + ".resource"}
		item.refuseModifiers()
		res := resource{element: item.get("resource"), fullURL: item.get("fullUrl").text()}
		if !res.present() {
			res.fault("is required: only POST and PUT are carried out, and a Task is cancelled by its status")
		} else {
			res.kind = res.get("resourceType").text()
			if res.kind == "" {
				res.get("resourceType").fault("is required")
			}
		}
		if res.kind == TypeBundle {
			res.fault("a Bundle within a Bundle is not read; send it on its own")
		}
		known := res.kind == TypeTask || res.kind == TypeLocation
		if !known && res.misspelt() {
			res.get("resourceType").fault("must be spelt exactly as in FHIR, such as Task or Location")
		}
		if known && hasRequests {
			res.readRequest(item.get("request"))
		}
		useful = useful || known || item.entry.Faults != nil
		resources = append(resources, res)
	}
	if !useful && resources != nil {
		entries.fault("holds no Task and no Location")
	}
	return bundleType, resources
}

var typePattern = regexp.MustCompile(`^[A-Z][A-Za-z]+$`)

// misspelt reports whether a resource of another type may be meant as a Task or
// a Location, so that dropping it would lose a pickup.
func (res resource) misspelt() bool {
	return res.kind != "" && (!typePattern.MatchString(res.kind) ||
		strings.EqualFold(res.kind, TypeTask) || strings.EqualFold(res.kind, TypeLocation) ||
		res.get("restriction").present() || res.get("position").present())
}

func (res *resource) readRequest(request element) {
	request.refuseModifiers()
	if match := request.get("ifMatch"); match.present() {
		match.fault("cannot be honoured, as resources have no versions")
	}
	method := request.get("method")
	url := request.get("url")
	switch method.text() {
	case "POST":
		res.entry.Create = true
		res.entry.IfAbsent = request.get("ifNoneExist").present()
	case "PUT":
		_, conditional := identifierQuery(url.text(), res.kind)
		res.id = idIn(url.text(), res.kind)
		if res.id == "" && (!conditional || len(res.identifiers()) == 0) {
			url.fault("must be %[1]s/ID, or %[1]s?identifier=SYSTEM|VALUE for a resource that has that identifier",
				res.kind)
		}
	default:
		method.fault("must be POST or PUT")
	}
}

// ownID returns the id that the sender gave the resource, or "".
func (res resource) ownID() string {
	at := res.get("id")
	id := cmp.Or(at.text(), res.id)
	switch {
	case res.contained: // its id means nothing outside its Task
	case id != "" && !idPattern.MatchString(id):
		at.fault("must be 1 to 64 letters, digits, hyphens, underscores and full stops")
	case res.id != "" && id != res.id:
		at.fault("differs from the id in the URL")
	default:
		return id
	}
	return ""
}

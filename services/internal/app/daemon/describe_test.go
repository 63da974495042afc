package daemon

import (
	"bytes"
	"encoding/json"
	"flag"
	"maps"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"go.yaml.in/yaml/v3"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

var update = flag.Bool("update", false, "write docs/openapi.json")

func TestOpenAPIFileIsInStep(t *testing.T) {
	t.Parallel()
	const path = "../../../../docs/openapi.json"
	admin, _, _ := start(t, settings(t))
	// The file has the routes' version, where a server gives its release.
	served := strings.Replace(
		admin.Call("GET", "/openapi.json", nil).Is(http.StatusOK).Body,
		`"version":"test"`,
		`"version":"1"`,
		1,
	)
	var want bytes.Buffer
	rig.Must(t, json.Indent(&want, []byte(served), "", "  "))
	if *update {
		rig.Must(t, os.WriteFile(path, want.Bytes(), 0o644))
	}
	if readFile(t, path) != want.String() {
		t.Error(
			"docs/openapi.json is out of date; run: go test ./services/internal/app/daemon -run OpenAPIFile -update",
		)
	}
}

// description holds asyncapi.yaml and the OpenAPI description that it refers to.
type description struct{ async, open any }

// at follows a path of keys, and any $ref on the way.
func (d description) at(node any, keys ...string) map[string]any {
	object, _ := node.(map[string]any)
	if ref, ok := object["$ref"].(string); ok {
		root := d.async
		if strings.Contains(ref, "/components/schemas/") {
			root = d.open
		}
		_, pointer, _ := strings.Cut(ref, "#/")
		object = d.at(root, strings.Split(pointer, "/")...)
	}
	if len(keys) == 0 {
		return object
	}
	return d.at(object[keys[0]], keys[1:]...)
}

// fields lists an object's fields, and whether each is required.
func (d description) fields(node any) map[string]bool {
	schema := d.at(node)
	fields := map[string]bool{}
	required, _ := schema["required"].([]any)
	for name := range d.at(schema, "properties") {
		fields[name] = slices.Contains(required, any(name))
	}
	parts, _ := schema["allOf"].([]any)
	for _, part := range parts {
		maps.Copy(fields, d.fields(part))
	}
	return fields
}

func TestAsyncAPIFileIsInStep(t *testing.T) {
	t.Parallel()
	c, outside := outsideNATS(t) // so that its file is held to every subject too
	admin, _, _ := start(t, c)
	var d description
	rig.Must(t, yaml.Unmarshal([]byte(readFile(t, "../../../../docs/asyncapi.yaml")), &d.async))
	admin.Call("GET", "/openapi.json", nil).Into(&d.open)
	check := func(channel, message string, msg *nats.Msg) {
		var sent map[string]any
		rig.Must(t, json.Unmarshal(msg.Data, &sent))
		fields := d.fields(d.at(d.async, "channels", channel, "messages", message, "payload"))
		for name := range sent {
			if _, described := fields[name]; !described {
				t.Errorf("%s: the field %s is not described", message, name)
			}
		}
		for name, required := range fields {
			if _, present := sent[name]; required && !present {
				t.Errorf("%s: the required field %s is not sent", message, name)
			}
		}
	}
	subjects := map[string]string{}
	for channel := range d.at(d.async, "channels") {
		if address, ok := d.at(d.async, "channels", channel)["address"].(string); ok {
			subjects[channel] = strings.NewReplacer("{network}", "n", "{date}", "2999-01-01", "{driver}", "d0").
				Replace(address)
		}
	}
	reach := store.DispatcherReach("n")
	for _, pattern := range slices.Concat(reach.Publish, reach.Subscribe) {
		if prefix := regexp.MustCompile(`[*>].*`).
			ReplaceAllString(pattern, ""); !slices.ContainsFunc(
			slices.Collect(maps.Values(subjects)),
			func(subject string) bool { return strings.HasPrefix(subject, prefix) },
		) {
			t.Errorf("no channel describes %s", pattern)
		}
	}

	admin.Call("PUT", networkPath, rig.Network(2, 1)).Is(http.StatusOK)
	conn := dial(t, outside.ClientURL(), issue(admin, "n", api.TokenOrder{Role: "dispatcher"}).Secret, reach.Inbox)
	heard := map[string]chan *nats.Msg{}
	for channel, subject := range subjects {
		if channel != "requests" && channel != "newest" {
			heard[channel] = hear(t, conn, subject)
		}
	}
	check("inbox", "problem", ask(t, conn, subjects["newest"], ""))
	requests := rig.Requests("r", 2, 2)
	requests[1].Due = requests[1].Ready
	requests[1].DeliverBy = requests[1].Ready // impossible, which raises an alert
	batch, err := json.Marshal(api.Batch{Requests: requests})
	rig.Must(t, err)
	check("requests", "batch", &nats.Msg{Data: batch})
	check("inbox", "stored", ask(t, conn, subjects["requests"], string(batch)))
	planDay(admin, dayPath, requests)
	admin.Call("GET", dayPath+"/drivers/d0/tour", nil).Is(http.StatusOK)
	s, err := store.Open(t.Context(), store.Options{URL: c.NATS.URL, Logger: rig.Logger(t)})
	rig.Must(t, err)
	defer s.Close()
	_, err = s.PutSeen(t.Context(), store.Key{Network: "n", Date: "2999-01-01"}, "d0", 1, time.Now())
	rig.Must(t, err)
	check("inbox", "tour", ask(t, conn, subjects["newest"], ""))
	for channel, messages := range heard {
		check(channel, strings.TrimSuffix(channel, "s"), rig.Receive(t, "a message on "+channel, messages))
	}
}

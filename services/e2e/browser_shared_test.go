package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/labroute/labroute/services/internal/http/web"
)

func TestTheSharedScriptsKeepTextAsText(t *testing.T) {
	t.Parallel()
	server := serve(t, []string{"LABROUTE_ADMIN_TOKEN=" + adminToken}, "--data", t.TempDir())
	b := openBrowser(t, desk)
	b.visit(server.url + "/console/config.json")
	got := evaluate[string](b, `(async () => {
		const {h} = await import("/shared/dom.js");
		const {call, path} = await import("/shared/api.js");
		const refusal = await call("wrong", "GET", path`+"`/v1/networks/${'a/b'}`"+`).catch(e => e);
		return h("p", {"aria-busy": false, hidden: false}, "<b>", [0, null, refusal.status]).outerHTML;
	})()`)
	if want := `<p aria-busy="false">&lt;b&gt;0401</p>`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAPatchKeepsTheFocusAndUpdatesTickBoxes(t *testing.T) {
	t.Parallel()
	server := serve(t, []string{"LABROUTE_ADMIN_TOKEN=" + adminToken}, "--data", t.TempDir())
	b := openBrowser(t, desk)
	b.visit(server.url + "/console/config.json")
	got := evaluate[string](b, `(async () => {
		const {h} = await import("/shared/dom.js");
		const {patch} = await import("/shared/patch.js");
		const root = document.body.appendChild(h("div"));
		const results = [];

		patch(root, h("button", {id: "go"}));
		root.firstChild.focus();
		patch(root, h("button", {id: "inserted"}), h("button", {id: "go"}));
		results.push(document.activeElement.id);
		patch(root, h("p", null, h("button", {id: "go"})));
		results.push(document.activeElement.id);

		patch(root, h("input", {type: "checkbox", checked: true}));
		root.firstChild.click();
		patch(root, h("input", {type: "checkbox", checked: true}));
		results.push(root.firstChild.checked);
		return results.join(" ");
	})()`)
	if want := "go go true"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The stream first stalls in the middle of an event, as when a phone changes mast.
func TestAStreamThatFallsSilentIsOpenedAgain(t *testing.T) {
	t.Parallel()
	mux := http.NewServeMux()
	opened := atomic.Int32{}
	for pattern, page := range web.Pages(web.Options{}) {
		mux.Handle(pattern, page)
	}
	mux.HandleFunc("/v1/stream", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/event-stream")
		chunks := []string{": beat\n\nevent: plan\ndata: \"\xc3", "\xa9\"\n", "\n"}
		if opened.Add(1) == 1 {
			chunks = []string{"data: 1\n\ndata: 2"}
		}
		for _, chunk := range chunks {
			fmt.Fprint(w, chunk)
			w.(http.Flusher).Flush()
		}
		<-r.Context().Done()
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	b := openBrowser(t, desk)
	b.visit(server.URL + "/console/config.json")
	got := evaluate[string](b, `import("/shared/stream.js").then(({follow}) => new Promise(resolve => {
		const log = [];
		const stream = follow("token", "/v1/stream", {
			staleAfter: 2000,
			onState: state => log.push(state),
			onEvent(data, type) {
				log.push(type + ":" + data);
				if (type === "plan") {
					stream.close();
					resolve(log.join(" "));
				}
			},
		});
	}))`)
	if want := "live message:1 offline live plan:é"; !strings.HasSuffix(got, want) {
		t.Errorf("got %q, want it to end in %q", got, want)
	}
}

package ingest

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store/submissions"
)

func TestEveryMessageOnARequestSubjectGetsAReceiptInOrder(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	server := rig.StartNATS(t)
	f := newFixture(t, server)
	conn := server.Conn()
	js, err := jetstream.New(conn)
	rig.Must(t, err)
	receipts, err := conn.SubscribeSync("labroute.receipts.>")
	rig.Must(t, err)
	_, err = js.Publish(t.Context(), "labroute.log.n.2026-12-25", []byte("damage"))
	rig.Must(t, err)

	const batch = `{"requests": [{"id": "r", "site": "s0", "ready": "%s"}]}`
	nine := fmt.Sprintf(batch, "09:00")
	ten := fmt.Sprintf(batch, "10:00")
	messages := []struct{ subject, body, want string }{
		{"n.2026-12-21", nine, `"status":200,"body":{"revision":3,"added":1`},
		{"n.2026-12-21", fmt.Sprintf(batch, "soon"), `"place":"requests[0].ready"`},
		{"n.2026-12-21", "", `"status":400`},
		{"other.2026-12-21", nine, `"status":404`},
		{"n.today", nine, `"place":"date"`},
		{"n", nine, "the subject must be"},
		{"n.2026-12-21.more", nine, "the subject must be"},
		{strings.Repeat("n", 3000) + ".2026-12-21", nine, `"place":"network"`},
		{"n.2026-12-25", nine, `"status":500`},
		{"n.2026-12-21", ten, `"amended":1`},
	}
	// Ingest is not running yet: JetStream holds them.
	for i, m := range messages {
		_, err := js.Publish(t.Context(), "labroute.requests."+m.subject, []byte(m.body),
			jetstream.WithMsgID(fmt.Sprint("m", i)))
		rig.Must(t, err)
	}
	rig.Run(t, f.Run)
	rig.Run(t, newFixture(t, server).Run)
	for i, m := range messages {
		receipt, err := receipts.NextMsg(rig.Patience)
		rig.Must(t, err)
		names := fmt.Sprintf(`"sequence":%d,"message_id":"m%d"`, i+1, i)
		if text := string(receipt.Data); !strings.Contains(text, m.want) || !strings.Contains(text, names) {
			t.Errorf("receipt %s, want %s and %s", text, names, m.want)
		}
	}
	f.Call("GET", dayPath+"/requests", nil).Is(http.StatusOK, `"ready":"10:00"`)
}

func TestAMessageDeliveredAgainDoesNotUndoACancel(t *testing.T) {
	t.Parallel()
	f := newFixture(t, rig.StartNATS(t))
	submission := submissions.Submission{
		Key:    monday,
		Origin: "one",
		Body:   []byte(`{"requests": [{"id": "r", "site": "s0", "ready": 1}]}`),
	}
	for try := range 2 {
		if verdict, err := f.takeSubmission(t.Context(), submission); err != nil || verdict.Status != http.StatusOK {
			t.Fatalf("verdict %+v, %v", verdict, err)
		}
		if try == 0 {
			f.Call("DELETE", dayPath+"/requests/r", nil).Is(http.StatusOK)
		}
	}
	f.Call("GET", dayPath+"/requests", nil).Is(http.StatusOK, `"requests":[]`)
}

package backup

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
	"github.com/labroute/labroute/services/internal/store/daylog"
	"github.com/labroute/labroute/services/internal/store/health"
)

var monday = ledger.Key{Network: "n", Date: "2999-01-01"}

// change writes a log entry, a plan and a tour.
func change(t *testing.T, s *store.Store, requests []day.Request) uint64 {
	t.Helper()
	revision, err := s.Days.UpdateDay(t.Context(), monday, func(*ledger.Day) (*ledger.Entry, error) {
		return &ledger.Entry{Kind: ledger.KindRequests, Requests: requests}, nil
	})
	plan := &published.Plan{Network: "n", Revision: revision, Plan: day.Plan{Date: monday.Date}}
	rig.Must(t, errors.Join(err, s.Plans.PutPlan(t.Context(), plan)))
	_, err = s.Tours.PutTour(t.Context(), plan, "d", []day.Trip{{DepartMin: float64(revision)}}, nil)
	rig.Must(t, err)
	return revision
}

// contents reads every stream message by message, without the backup's own reader.
func contents(t *testing.T, server *rig.NATS) map[string]string {
	t.Helper()
	js, err := jetstream.New(server.Conn())
	rig.Must(t, err)
	all := map[string]string{}
	note := func(name string, values ...any) {
		text, err := json.Marshal(values)
		rig.Must(t, err)
		all[name] = string(text)
	}
	for info := range js.ListStreams(t.Context()).Info() {
		stream, err := js.Stream(t.Context(), info.Config.Name)
		rig.Must(t, err)
		info.Config.Metadata = nil // the server's own version
		note(info.Config.Name, info.State.LastSeq, info.Config)
		for sequence := range info.State.LastSeq {
			if msg, err := stream.GetMsg(t.Context(), sequence+1); err == nil {
				note(fmt.Sprint(info.Config.Name, sequence+1), msg)
			}
		}
	}
	return all
}

func open(t *testing.T, data []byte) *Archive {
	t.Helper()
	archive, err := Open(bytes.NewReader(data), int64(len(data)))
	rig.Must(t, err)
	return archive
}

func TestEveryMessageKeepsItsSequenceAndTimeAcrossRounds(t *testing.T) {
	t.Parallel()
	from := rig.StartNATS(t)
	to := rig.StartNATS(t)
	ctx := t.Context()
	s := from.Store()
	change(t, s, rig.Requests(strings.Repeat("<", 190), 1000, 1)) // in an object
	for range 40 {
		change(t, s, nil)
	}
	js, err := jetstream.New(from.Conn())
	rig.Must(t, err)
	subjects := []string{
		"labroute.log.gone.x",
		"labroute.receipts.gone.x",
		"labroute.requests.n.done",
		"labroute.requests.n.waiting",
	}
	for _, subject := range subjects {
		_, err := js.Publish(ctx, subject, []byte{0xff, 0})
		rig.Must(t, err)
	}
	purge := func(name, subject string) {
		stream, err := js.Stream(ctx, name)
		rig.Must(t, errors.Join(err, stream.Purge(ctx, jetstream.WithPurgeSubject(subject))))
	}
	purge("LABROUTE_LOG", "labroute.log.gone.x")
	purge("LABROUTE_RECEIPTS", ">")

	var file bytes.Buffer
	rounds := 0
	rig.Must(t, write(ctx, from.Conn(), &file, "test", func(time.Duration) bool {
		rounds++
		if rounds == 1 {
			change(t, s, nil)
			purge("LABROUTE_REQUESTS", "labroute.requests.n.done")
		}
		return rounds == 2
	}))
	archive := open(t, file.Bytes())
	rig.Must(t, archive.Restore(ctx, to.Conn(), 1))
	want := contents(t, from)
	got := contents(t, to)
	if len(got) != len(want) || len(want) < 60 {
		t.Errorf("%d things came of %d", len(got), len(want))
	}
	for name := range want {
		if got[name] != want[name] {
			t.Errorf("%s: got %.900s, want %.900s", name, got[name], want[name])
		}
	}
	if err := archive.Restore(ctx, to.Conn(), 1); !errors.Is(err, ErrNotEmpty) || !maps.Equal(contents(t, to), got) {
		t.Errorf("a second restore: %v", err)
	}
}

// interruptingWriter acts once, at the first bytes that leave a backup's buffers.
type interruptingWriter struct {
	bytes.Buffer
	act func()
}

func (m *interruptingWriter) Write(data []byte) (int, error) {
	if m.act != nil {
		m.act()
	}
	m.act = nil
	return m.Buffer.Write(data)
}

func TestWorkDoneDuringABackupIsDoneAgainAndNoOther(t *testing.T) {
	t.Parallel()
	from := rig.StartNATS(t)
	to := rig.StartNATS(t)
	s := from.Store()
	consume := func(s *store.Store) <-chan uint64 {
		handled := make(chan uint64, 100)
		rig.Run(t, func(ctx context.Context) error {
			return s.Days.ConsumeChanges(ctx, func(_ context.Context, c daylog.Change) error {
				handled <- c.Position
				return nil
			})
		})
		return handled
	}
	consume(s)
	settle := func() {
		rig.Eventually(t, "the log to be worked through", func() bool {
			loads, err := s.Health.Loads(t.Context())
			isEmptyLog := func(l health.StreamLoad) bool { return l.Name == "log" && l.Pending == 0 }
			return err == nil && slices.ContainsFunc(loads, isEmptyLog)
		})
	}
	change(t, s, nil)
	settle()
	// Bulk, in a stream that is copied before the tours.
	putNoise(t, s, 500_000)
	var during uint64
	file := &interruptingWriter{act: func() {
		during = change(t, s, nil)
		settle()
	}}
	rig.Must(t, Write(t.Context(), from.Conn(), file, "test"))
	rig.Must(t, open(t, file.Bytes()).Restore(t.Context(), to.Conn(), 1))

	restored := to.Store()
	if got := rig.Receive(t, "the change", consume(restored)); got != during {
		t.Errorf("change %d came first, want %d", got, during)
	}
	if tour, err := restored.Tours.Tour(t.Context(), monday, "d"); err != nil || tour.Version != 2 {
		t.Errorf("the tour that was replaced on the way: %+v, %v", tour, err)
	}
}

// putNoise stores bytes that do not compress.
func putNoise(t *testing.T, s *store.Store, size int) {
	t.Helper()
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	rig.Must(t, s.RoadCache.UpdateCached(t.Context(), "k", func([]byte) ([]byte, error) { return data, nil }))
}

func TestADamagedBackupIsRefusedAndAFailedRestoreUndone(t *testing.T) {
	t.Parallel()
	from := rig.StartNATS(t)
	to := rig.StartNATS(t)
	if err := Write(t.Context(), from.Conn(), &bytes.Buffer{}, "test"); !errors.Is(err, ErrNothing) {
		t.Errorf("of an empty server: %v", err)
	}
	putNoise(t, from.Store(), 50_000)
	var file bytes.Buffer
	rig.Must(t, Write(t.Context(), from.Conn(), &file, "test"))
	flipped := bytes.Clone(file.Bytes())
	flipped[len(flipped)/2] ^= 1
	badFiles := map[string][]byte{
		"damaged":               flipped,
		"end is missing":        file.Bytes()[:file.Len()-30],
		"not a labroute backup": nil,
	}
	for want, data := range badFiles {
		if _, err := Open(bytes.NewReader(data), int64(len(data))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}

	js, err := jetstream.New(to.Conn())
	rig.Must(t, err)
	_, err = js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "OTHER", Subjects: []string{"labroute.roads.>"}})
	rig.Must(t, err)
	if err := open(t, file.Bytes()).Restore(t.Context(), to.Conn(), 1); err == nil || len(contents(t, to)) != 1 {
		t.Errorf("got %v, and NATS holds %v", err, contents(t, to))
	}
}

// stallingReader runs stall, if that is set, before its next read.
type stallingReader struct {
	*bytes.Reader
	stall func()
}

func (r *stallingReader) ReadAt(p []byte, offset int64) (int, error) {
	if stall := r.stall; stall != nil {
		r.stall = nil
		stall()
	}
	return r.Reader.ReadAt(p, offset)
}

func TestARestoreOutlastsAnUploadThatNATSDrops(t *testing.T) {
	rig.SkipIfShort(t)
	t.Parallel()
	from := rig.StartNATS(t)
	to := rig.StartNATS(t)
	putNoise(t, from.Store(), 50_000)
	var file bytes.Buffer
	rig.Must(t, Write(t.Context(), from.Conn(), &file, "test"))
	reader := &stallingReader{Reader: bytes.NewReader(file.Bytes())}
	archive, err := Open(reader, reader.Size())
	rig.Must(t, err)

	conn := to.Conn()
	uploadEnded, err := conn.SubscribeSync("$JS.EVENT.ADVISORY.STREAM.RESTORE_COMPLETE.>")
	rig.Must(t, err)
	reader.stall = func() {
		_, err := uploadEnded.NextMsg(rig.Patience)
		rig.Must(t, err)
	}
	rig.Must(t, archive.Restore(t.Context(), conn, 1))
	if got, want := contents(t, to), contents(t, from); !maps.Equal(got, want) {
		t.Errorf("restored %d items, want the %d of the backup", len(got), len(want))
	}
}

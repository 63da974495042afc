//go:build linux

package e2e

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/published"
)

// chaosDriver follows one driver's tours both ways: by Server-Sent Events, and
// on NATS.
type chaosDriver struct {
	day *chaosDay
	id  string

	mu                sync.Mutex
	overSSE, overNATS published.Tour
	heard             []heardTour
}

// unknownSequence stands for the sequence of a tour that came without one. Real ones start at 1.
const unknownSequence = 0

type heardTour struct {
	version, planVersion uint64
	// sequence is its place in the stream of tours, or unknownSequence.
	sequence uint64
}

func (d *chaosDay) subscribe(ctx context.Context, id string) *chaosDriver {
	v := &chaosDriver{day: d, id: id}
	d.spawn(func() {
		for ctx.Err() == nil {
			v.stream(ctx)
			d.pause(200 * time.Millisecond)
		}
	})
	d.spawn(func() { v.listen(ctx) })
	return v
}

// hear compares a tour with all that came before it, by whichever way.
func (v *chaosDriver) hear(tour published.Tour, sequence uint64, newest *published.Tour) {
	v.mu.Lock()
	defer v.mu.Unlock()
	now := heardTour{tour.Version, tour.PlanVersion, sequence}
	for _, other := range v.heard {
		for _, pair := range [][2]heardTour{{now, other}, {other, now}} {
			a, b := pair[0], pair[1]
			planWentBack := a.version <= b.version && a.planVersion > b.planVersion
			storedEarlier := a.sequence != unknownSequence && a.sequence < b.sequence
			if planWentBack || (storedEarlier && a.version >= b.version) {
				v.day.report("%s: a tour of %s went back: %+v and %+v", v.day.path, v.id, a, b)
			}
		}
	}
	v.heard = append(v.heard, now)
	if tour.Version > newest.Version {
		*newest = tour
	}
}

func (v *chaosDriver) newest() (overSSE, overNATS published.Tour) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.overSSE, v.overNATS
}

// stream reads one connection to its end.
func (v *chaosDriver) stream(ctx context.Context) {
	d := v.day
	token := d.tokens[[2]string{d.key.Network, v.id}]
	request := d.request(ctx, "publisher", token, "GET", d.path+"/drivers/"+v.id+"/tour/stream", nil)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK && response.StatusCode != http.StatusServiceUnavailable {
		d.fail("%s: the stream of %s was refused: %s", d.path, v.id, response.Status)
	}
	last, _ := v.newest()
	lines := bufio.NewScanner(response.Body)
	lines.Buffer(nil, 16<<20)
	least := last.Version // a new stream begins with the newest, which may be known
	for lines.Scan() {
		var tour published.Tour
		data, ok := bytes.CutPrefix(lines.Bytes(), []byte("data: "))
		if !ok || json.Unmarshal(data, &tour) != nil {
			continue
		}
		if tour.Version < least {
			d.fail("%s: a tour of %s went back: its stream sent version %d where %d was the least",
				d.path, v.id, tour.Version, least)
		}
		least = tour.Version + 1
		v.hear(tour, unknownSequence, &v.overSSE)
	}
}

// listen does as docs/integrator/integration.md advises: it subscribes, and asks for the newest
// after each reconnect and now and then.
func (v *chaosDriver) listen(ctx context.Context) {
	d := v.day
	conn := d.outsideConn
	take := func(msg *nats.Msg) {
		var tour published.Tour
		if json.Unmarshal(msg.Data, &tour) == nil && tour.Version > 0 {
			sequence, _ := strconv.ParseUint(msg.Header.Get(jetstream.SequenceHeader), 10, 64)
			v.hear(tour, sequence, &v.overNATS)
		}
	}
	sub, err := conn.Subscribe(d.subject("tours")+"."+v.id, take)
	d.must(err)
	defer func() { _ = sub.Unsubscribe() }()
	var asked time.Time
	for reconnects := uint64(0); ctx.Err() == nil; d.pause(200 * time.Millisecond) {
		if now := conn.Stats().Reconnects; now != reconnects || time.Since(asked) > 10*time.Second {
			if answer, err := conn.Request(d.subject("newest.tours")+"."+v.id, nil, 2*time.Second); err == nil {
				reconnects = now
				asked = time.Now()
				take(answer)
			}
		}
	}
}

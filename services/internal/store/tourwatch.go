package store

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/singleflight"
)

// inFlight is how long word of a stored tour may take before it counts as lost.
const inFlight = 250 * time.Millisecond

// tourWatches serves every watch of a process from one subscription. Tours are
// sent with their sequence numbers, so it can tell when it has missed one, and
// thousands of idle watches need not each read the store.
type tourWatches struct {
	mu        sync.Mutex
	listening bool
	bySubject map[string][]chan struct{}
	// heard is the sequence of the last tour, and gaps counts the breaks before it.
	heard, gaps uint64
	checked     time.Time
	checking    singleflight.Group
}

// WatchTour signals on changed whenever a driver's tour is published, until
// stop is called. Signals that are not taken merge into one, so a slow reader
// holds nothing up. They can be lost: see [Store.TourGaps]. A watch is no
// JetStream consumer.
func (s *Store) WatchTour(key Key, driver string) (changed <-chan struct{}, stop func(), err error) {
	w := &s.tourWatches
	subject := tourSubject(toursPrefix, key, driver)
	signal := make(chan struct{}, 1)
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.listening {
		if _, err := s.conn.Subscribe(toursPrefix+">", w.hear); err != nil {
			return nil, nil, fmt.Errorf("watch a tour: %w", err)
		}
		w.listening = true
		w.bySubject = map[string][]chan struct{}{}
	}
	w.bySubject[subject] = append(w.bySubject[subject], signal)
	return signal, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.bySubject[subject] = slices.DeleteFunc(
			w.bySubject[subject],
			func(c chan struct{}) bool { return c == signal },
		)
		if len(w.bySubject[subject]) == 0 {
			delete(w.bySubject, subject)
		}
	}, nil
}

func (w *tourWatches) hear(msg *nats.Msg) {
	sequence, _ := strconv.ParseUint(msg.Header.Get(nats.JSSequence), 10, 64) // without one it is a gap
	w.mu.Lock()
	defer w.mu.Unlock()
	if sequence != w.heard+1 {
		w.gaps++
	}
	w.heard = sequence
	for _, signal := range w.bySubject[msg.Subject] {
		select {
		case signal <- struct{}{}:
		default:
		}
	}
}

// TourGaps returns a number that rises whenever a signal of [Store.WatchTour] may
// have been lost. It asks the store, unless that has answered within maxAge.
func (s *Store) TourGaps(ctx context.Context, maxAge time.Duration) (gaps uint64, err error) {
	w := &s.tourWatches
	if _, checked, _ := w.state(); time.Since(checked) > maxAge {
		_, err, _ = w.checking.Do("", func() (any, error) { return nil, s.checkTours(context.WithoutCancel(ctx)) })
	}
	_, _, gaps = w.state()
	return gaps, err
}

func (w *tourWatches) state() (heard uint64, checked time.Time, gaps uint64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.heard, w.checked, w.gaps
}

// checkTours finds a loss that no later tour has shown.
func (s *Store) checkTours(ctx context.Context) error {
	w := &s.tourWatches
	before, checked, _ := w.state()
	stream, err := s.js.Stream(ctx, toursStream)
	if err != nil {
		return fmt.Errorf("check on tours: %w", err)
	}
	last := stream.CachedInfo().State.LastSeq
	// Tours from before the first watch are not on their way.
	for began := time.Now(); !checked.IsZero() && time.Since(began) < inFlight; time.Sleep(inFlight / 50) {
		if heard, _, _ := w.state(); heard >= last {
			break
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	// A stream that has gone back was restored from a backup.
	w.checked = time.Now()
	if w.heard < last || last < before {
		w.heard, w.gaps = last, w.gaps+1
	}
	return nil
}

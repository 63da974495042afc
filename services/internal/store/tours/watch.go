package tours

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/singleflight"

	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

const (
	// deliveryTimeout is how long word of a stored tour may take before it counts as lost.
	deliveryTimeout      = 250 * time.Millisecond
	deliveryPollInterval = 5 * time.Millisecond
)

// watches serves every watch of a process from one subscription. Tours are sent with
// their sequence numbers, so it can tell when it has missed one. Thousands of idle
// watches therefore need not each read the store.
type watches struct {
	mu         sync.Mutex
	subscribed bool
	bySubject  map[string][]chan struct{}
	progress   watchProgress
	checking   singleflight.Group
}

// watchProgress is how far the subscription has followed the stream.
type watchProgress struct {
	// lastHeard is the sequence of the last tour that came.
	lastHeard uint64
	// gaps counts the times that tours were found to have been missed.
	gaps uint64
	// checkedAt is when lastHeard was last compared with the stream.
	checkedAt time.Time
}

// WatchTour signals on changed whenever a driver's tour is published, until stop is
// called. Signals that are not taken merge into one, so a slow reader holds nothing
// up. Signals can be lost: see [Store.TourGaps]. A watch makes no JetStream consumer.
func (s *Store) WatchTour(key ledger.Key, driver string) (changed <-chan struct{}, stop func(), err error) {
	w := &s.watches
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.subscribed {
		if _, err := s.conn.NATS.Subscribe(broker.ToursPrefix+">", w.onTour); err != nil {
			return nil, nil, fmt.Errorf("watch a tour: %w", err)
		}
		w.subscribed = true
		w.bySubject = map[string][]chan struct{}{}
	}
	subject := broker.DriverSubject(broker.ToursPrefix, key, driver)
	signal := make(chan struct{}, 1)
	w.bySubject[subject] = append(w.bySubject[subject], signal)
	return signal, func() { w.remove(subject, signal) }, nil
}

func (w *watches) remove(subject string, signal chan struct{}) {
	w.mu.Lock()
	defer w.mu.Unlock()
	rest := slices.DeleteFunc(w.bySubject[subject], func(other chan struct{}) bool { return other == signal })
	if len(rest) == 0 {
		delete(w.bySubject, subject)
		return
	}
	w.bySubject[subject] = rest
}

func (w *watches) onTour(msg *nats.Msg) {
	// A message without a sequence counts as a gap.
	sequence, _ := strconv.ParseUint(msg.Header.Get(nats.JSSequence), 10, 64)
	w.mu.Lock()
	defer w.mu.Unlock()
	if sequence != w.progress.lastHeard+1 {
		w.progress.gaps++
	}
	w.progress.lastHeard = sequence
	for _, signal := range w.bySubject[msg.Subject] {
		select {
		case signal <- struct{}{}:
		default:
		}
	}
}

func (w *watches) currentProgress() watchProgress {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.progress
}

// TourGaps returns a number that rises whenever a signal of [Store.WatchTour] may
// have been lost. It asks the stream, unless that has answered within maxAge.
func (s *Store) TourGaps(ctx context.Context, maxAge time.Duration) (gaps uint64, err error) {
	w := &s.watches
	if time.Since(w.currentProgress().checkedAt) > maxAge {
		_, err, _ = w.checking.Do("", func() (any, error) {
			return nil, s.checkForMissedTours(context.WithoutCancel(ctx))
		})
	}
	return w.currentProgress().gaps, err
}

// checkForMissedTours finds a loss that no later tour has shown.
func (s *Store) checkForMissedTours(ctx context.Context) error {
	w := &s.watches
	before := w.currentProgress()
	info, err := s.conn.StreamInfo(ctx, broker.ToursStream)
	if err != nil {
		return fmt.Errorf("check on tours: %w", err)
	}
	lastStored := info.State.LastSeq
	// The first check does not wait, as tours from before the first watch will never come.
	if !before.checkedAt.IsZero() {
		w.awaitSequence(lastStored)
	}

	w.mu.Lock()
	defer w.mu.Unlock()
	w.progress.checkedAt = time.Now()
	missed := w.progress.lastHeard < lastStored
	restoredFromBackup := lastStored < before.lastHeard
	if missed || restoredFromBackup {
		w.progress.lastHeard = lastStored
		w.progress.gaps++
	}
	return nil
}

// awaitSequence gives a tour that may be on its way the time to arrive.
func (w *watches) awaitSequence(sequence uint64) {
	began := time.Now()
	for time.Since(began) < deliveryTimeout && w.currentProgress().lastHeard < sequence {
		time.Sleep(deliveryPollInterval)
	}
}

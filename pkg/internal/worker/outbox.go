package worker

import (
	"encoding/gob"
	"slices"
	"sync"

	"github.com/labroute/labroute/pkg/internal/model"
)

// outbox holds what has been offered and not yet sent.
type outbox struct {
	mu      sync.Mutex
	waiting offer
	wake    chan struct{}
}

// Offer sends a copy of a valid solution to the child, where it becomes the
// exchange's best unless that is as good. It never blocks: of the solutions
// that wait to be sent, only the best is kept. It may be called before Run.
func (c *Child) Offer(s model.Solution) {
	s = s.Clone()
	c.outbox.put(func(o *offer) {
		if o.Best == nil || s.Beats(o.Best.Rank) {
			o.Best = &s
		}
	})
}

// OfferTours sends copies of tours to the engine's TourSource. It never blocks:
// if very many wait, the oldest are dropped. It may be called before Run.
func (c *Child) OfferTours(tours []model.Tour) {
	tours = slices.Clone(tours)
	for k, tour := range tours {
		tours[k] = slices.Clone(tour)
	}
	c.outbox.put(func(o *offer) { o.Tours = queueTours(o.Tours, tours) })
}

func (b *outbox) put(change func(*offer)) {
	b.mu.Lock()
	change(&b.waiting)
	b.mu.Unlock()
	select {
	case b.wake <- struct{}{}:
	default:
	}
}

func (b *outbox) take() offer {
	b.mu.Lock()
	defer b.mu.Unlock()
	o := b.waiting
	b.waiting = offer{}
	return o
}

// sendJobAndOffers writes to the child until it is closed. A write fails
// only when the child is gone, which Run learns from the other pipe.
func (c *Child) sendJobAndOffers(job Job) {
	encoder := gob.NewEncoder(c.toChild)
	err := writeJob(c.toChild, encoder, job)
	for err == nil {
		select {
		case <-c.outbox.wake:
			err = encoder.Encode(c.outbox.take())
		case <-c.closed:
			return
		}
	}
}

package worker

import (
	"encoding/gob"
	"os"
	"sync"

	"github.com/labroute/labroute/pkg/internal/model"
)

// exchange is the child's model.Exchange and TourSource. What an engine reports
// is in the pipe before the call returns, so a later crash cannot lose it.
type exchange struct {
	mu    sync.Mutex
	best  model.Solution
	tours []model.Tour

	sending  sync.Mutex
	toParent *gob.Encoder
}

func (x *exchange) Best() model.Solution {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.best
}

func (x *exchange) Found(engine string, s model.Solution) {
	s = s.Clone()
	if x.keepIfBetter(s) {
		x.send(report{Kind: found, Engine: engine, Tours: s.Tours})
	}
}

func (x *exchange) Proved(engine string, p model.Proof) {
	x.send(report{Kind: proved, Engine: engine, Proof: p})
}

func (x *exchange) Tours() []model.Tour {
	x.mu.Lock()
	defer x.mu.Unlock()
	tours := x.tours
	x.tours = nil
	return tours
}

// keepIfBetter reports whether s is the new best.
func (x *exchange) keepIfBetter(s model.Solution) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	better := s.Beats(x.best.Rank)
	if better {
		x.best = s
	}
	return better
}

func (x *exchange) send(r report) {
	x.sending.Lock()
	err := x.toParent.Encode(r)
	x.sending.Unlock()
	if err != nil {
		os.Exit(1) // nobody is listening
	}
}

// receive takes in offers until the pipe ends.
func (x *exchange) receive(fromParent *gob.Decoder) {
	for {
		var o offer
		if fromParent.Decode(&o) != nil {
			return
		}
		x.mu.Lock()
		x.tours = queueTours(x.tours, o.Tours)
		x.mu.Unlock()
		if o.Best != nil {
			x.keepIfBetter(*o.Best)
		}
	}
}

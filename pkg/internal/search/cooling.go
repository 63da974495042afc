package search

import (
	"context"
	"math"

	"github.com/labroute/labroute/pkg/internal/model"
)

const (
	// The ends of the cooling curve, relative to the mean energy of a request.
	hottest = 1.05
	coldest = 0.14
	// That mean leaves out these parts of the floor and of the price of driving,
	// which changes can hardly gain.
	floorShare   = 0.9
	drivingShare = 0.55
	// quenchShare is the last part of a run, in which the temperature falls to 0.
	quenchShare = 0.3

	// relaxedShare is the part of the curve on which limits may be passed at a price.
	relaxedShare = 0.75
	// The first and last prices of a minute of overtime, relative to what a minute
	// of waiting and a minute of driving cost.
	firstOvertime = 0.9
	lastOvertime  = 10.0
	// The first and last prices of carrying one mean request too many, relative to
	// the mean energy of a request.
	firstOverload = 4.5
	lastOverload  = 30.0

	// A run that still has unassigned requests rescues them between these two points.
	rescueFrom  = 0.1
	rescueUntil = 0.3
)

// epoch is the stretch between two synchronisations of the threads.
type epoch struct {
	iterations  int64
	progress    float64
	temperature float64
	penalties   penalties
	rescuing    bool
}

// epochAt returns the settings for some progress through a run, given the best
// solution and the current energy.
func (s *Search) epochAt(run Run, progress float64, best model.Solution, current float64) epoch {
	scale := s.scale(best, current)
	along := 1 - run.Heat*(1-progress)
	e := epoch{
		iterations:  run.Stride,
		progress:    progress,
		temperature: scale * geometric(hottest, coldest, along) * min(1, (1-progress)/quenchShare),
		penalties:   strict,
		rescuing:    best.Unassigned > s.unavoidable.Unassigned && progress > rescueFrom && progress < rescueUntil,
	}
	// If some request may not fit at all, every limit would be passed to serve it. A
	// break is no such danger, and is far easier to fit while shifts can stretch.
	if along < relaxedShare && best.Unassigned == s.unavoidable.Unassigned {
		e.penalties = penalties{
			overtime: geometric(firstOvertime, lastOvertime, along/relaxedShare) * (s.meanRate + s.price),
			overload: geometric(firstOverload, lastOverload, along/relaxedShare) * scale / s.meanSize,
		}
	}
	return e
}

// scale is the size of a typical change in energy.
func (s *Search) scale(best model.Solution, current float64) float64 {
	served := 0
	for _, tour := range best.Tours {
		for range tour.Requests() {
			served++
		}
	}
	whole := max(energy(best.Rank), tiePrice)
	mean := min(whole, current) / float64(max(1, served))
	fixed := floorShare*s.meanFloor + drivingShare*mean*s.price*best.Driving/whole
	return max(mean-fixed, (1-floorShare)*mean, tiePrice)
}

// geometric interpolates from first, at 0, to last, at 1.
func geometric(first, last, along float64) float64 { return first * math.Pow(last/first, along) }

// run makes some iterations of an epoch.
func (c *chain) run(ctx context.Context, e epoch, iterations int64) {
	for i := int64(0); i < iterations && len(c.members) > 0; i++ {
		if i%16 == 0 && ctx.Err() != nil {
			return
		}
		c.iterate(e.temperature, e.rescuing)
	}
}

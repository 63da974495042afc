package model

import (
	"math"

	"github.com/labroute/labroute/pkg/timing"
)

// Position is where a driver on the road is. No road leads to it.
type Position struct {
	// Site is the day's number of the site at which they were last seen.
	Site int
	// Drive returns the length of the drive from there to a place, and how many
	// minutes of driving that adds to the plan.
	Drive func(to int) (minutes, billed float64)
}

// AddPositions adds a place for each position, and returns the number of the
// first. It gives p matrices of its own, and is for the code that builds p.
func (p *Problem) AddPositions(positions ...Position) (first int) {
	first = len(p.Places)
	size := first + len(positions)
	minutes := make([]float64, size*size)
	billed := make([]float64, size*size)
	for from := range size {
		for to := range size {
			at := from*size + to
			switch {
			case to >= first:
				minutes[at] = math.Inf(1)
			case from >= first:
				minutes[at], billed[at] = positions[from-first].Drive(to)
			default:
				minutes[at] = p.Travel.Minutes[from*first+to]
				billed[at] = p.Driving(from, to)
			}
		}
	}
	for _, position := range positions {
		p.Places = append(p.Places, Place{Site: position.Site})
	}
	p.Travel = timing.Travel{Places: size, Minutes: minutes}
	p.Billed = billed
	return first
}

package timing

// Travel times the drives between numbered places.
type Travel struct {
	// Places is the number of places.
	Places int
	// Minutes[from*Places+to] is the length of a drive, or +Inf where there is
	// no road.
	Minutes []float64
}

// NewTravel copies a square matrix of minutes, given from row to column.
func NewTravel(matrix [][]float64) Travel {
	t := Travel{Places: len(matrix), Minutes: make([]float64, 0, len(matrix)*len(matrix))}
	for _, row := range matrix {
		t.Minutes = append(t.Minutes, row...)
	}
	return t
}

// Arrive returns when a drive that begins at depart ends, or +Inf where there
// is no road.
func (t *Travel) Arrive(from, to int, depart float64) float64 {
	return depart + t.Minutes[from*t.Places+to]
}

// Depart returns the latest start of a drive that must end by arrive, or −Inf
// where there is no road.
func (t *Travel) Depart(from, to int, arrive float64) float64 {
	return arrive - t.Minutes[from*t.Places+to]
}

// Least returns a time that no drive between two places undercuts, whenever it
// begins.
func (t *Travel) Least(from, to int) float64 {
	return t.Minutes[from*t.Places+to]
}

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

// Road times the drives from one place to another.
type Road struct{ minutes float64 }

// Road returns the road between two places.
func (t *Travel) Road(from, to int) Road { return Road{t.Minutes[from*t.Places+to]} }

// Detour returns a road that is not in the table, and has a given length.
func (*Travel) Detour(minutes float64) Road { return Road{minutes} }

// Arrive returns when a drive that begins at depart ends, or +Inf where there
// is no road. The zero Road takes no time.
func (r Road) Arrive(depart float64) float64 { return depart + r.minutes }

// Depart returns the latest start of a drive that must end by arrive, or −Inf
// where there is no road.
func (r Road) Depart(arrive float64) float64 { return arrive - r.minutes }

// Arrive is [Road.Arrive] on the road between two places.
func (t *Travel) Arrive(from, to int, depart float64) float64 { return t.Road(from, to).Arrive(depart) }

// Depart is [Road.Depart] on the road between two places.
func (t *Travel) Depart(from, to int, arrive float64) float64 { return t.Road(from, to).Depart(arrive) }

// Least returns a time that no drive between two places undercuts, whenever it
// begins.
func (t *Travel) Least(from, to int) float64 {
	return t.Minutes[from*t.Places+to]
}

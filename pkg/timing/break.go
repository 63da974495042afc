package timing

// Break is a rest of Minutes that lies wholly between From and Until.
type Break struct {
	Minutes, From, Until float64
}

// Begin returns when a driver who is idle from a given time can begin the break.
func (b Break) Begin(idleFrom float64) float64 {
	if idleFrom > b.From {
		return idleFrom
	}
	return b.From
}

// Fits reports whether a driver who is idle between two times can take the whole
// break then. The break may run tolerance minutes over.
func (b Break) Fits(idleFrom, idleUntil, tolerance float64) bool {
	end := b.Begin(idleFrom) + b.Minutes - tolerance
	return end <= idleUntil && end <= b.Until
}

package turnaround

import "testing"

func TestSpread(t *testing.T) {
	// The 90th percentile lies 0.6 of the way from 40 to 100.
	got := *SpreadOf([]float64{40, 10, 100, 20, 30})
	if got != (Spread{Count: 5, Mean: 40, Median: 30, P90: 76}) || SpreadOf(nil) != nil {
		t.Errorf("%+v", got)
	}
}

package routes

import (
	"slices"
	"testing"

	"github.com/labroute/labroute/pkg/internal/model"
)

func TestSeparateFindsTheOddCycle(t *testing.T) {
	half := func(i, j int32) share {
		return share{&column{tour: model.Tour{{Request: i}, {Request: j, ToLab: true}}}, 0.5}
	}
	// Half of each pair among 0, 1 and 2 makes 1.5 pairs where only 1 fits. The
	// even cycle on 3 to 6 is a mean of two whole solutions, so nothing cuts it.
	cuts := separate(7, []share{half(0, 1), half(1, 2), half(2, 0), half(3, 4), half(4, 5), half(5, 6), half(6, 3)}, 10)
	if len(cuts) != 1 || !slices.Equal(cuts[0].members, []int32{0, 1, 2}) || cuts[0].limit != 1 {
		t.Errorf("got %d cuts: %+v", len(cuts), cuts)
	}
}

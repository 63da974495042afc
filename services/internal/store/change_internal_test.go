package store

import (
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestATripIsNotReroutedByLearningWhereItStarts(t *testing.T) {
	for oldStart, want := range map[string]bool{"": false, "L": false, "garage": true} {
		if got := rerouted(&day.Trip{From: oldStart, Lab: "main"}, &day.Trip{From: "L", Lab: "main"}); got != want {
			t.Errorf("from %q to L: rerouted is %v, want %v", oldStart, got, want)
		}
	}
}

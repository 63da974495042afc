package solvetime

import (
	"testing"
	"time"
)

func TestSharesEndANightWithinTheHorizon(t *testing.T) {
	const limit = 10 * time.Second
	for _, c := range []struct {
		days, workers int
		least, end    time.Duration
	}{
		{1, 4, limit, limit},
		{80, 4, limit, 200 * time.Second},
		{200, 4, 4700 * time.Millisecond, 250 * time.Second}, // 240 s / 51 rounds; the last day has no one behind it
		{200, 12, limit, 170 * time.Second},
		{2000, 4, time.Second, 510 * time.Second}, // 500 rounds of the least share
	} {
		free := make([]time.Duration, c.workers)
		least := limit
		var end time.Duration
		for i := range c.days {
			at := &free[i%c.workers]
			given := Share(limit, *at, c.days-1-i, c.workers)
			*at += given
			least = min(least, given)
			end = max(end, *at)
		}
		if least < c.least || end > c.end {
			t.Errorf("%+v: the least share is %v, and the night ends after %v", c, least, end)
		}
	}
}

package day_test

import (
	"math"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestTheEstimateFollowsTheGreatCircle(t *testing.T) {
	site := func(lat, lon float64) day.Site { return day.Site{Lat: &lat, Lon: &lon} }
	d := &day.Day{Sites: []day.Site{site(0, 179.5), site(0, -179.5), site(1, 179.5), site(0, 179.5), site(0, -0.5)}}
	// A degree is 6371π/180 = 111.195 km, so 144.553 km of road: 289.107 minutes at 30 km/h.
	const degree = 289.107
	m, source := d.TravelMinutes()
	if source != day.TravelEstimate {
		t.Errorf("the source is %q", source)
	}
	for j, want := range []float64{0, degree, degree, 0, 180 * degree} {
		if math.Abs(m[0][j]-want) > want*1e-5 || m[j][0] != m[0][j] {
			t.Errorf("to site %d: %g, and back %g; want %g", j, m[0][j], m[j][0], want)
		}
	}
	d.Travel = &day.Travel{SpeedKMH: 60}
	if m, _ := d.TravelMinutes(); math.Abs(m[0][1]-degree/2) > 1e-3 {
		t.Errorf("at 60 km/h: %g", m[0][1])
	}
}

func TestAMatrixIsTakenAsGiven(t *testing.T) {
	m, source := parse(t, fullDay).TravelMinutes()
	if source != day.TravelMatrix || m[0][1] != 9.5 || !math.IsInf(m[1][0], 1) {
		t.Errorf("got %v from %q", m, source)
	}
}

func TestASourceLabelsAMatrixAndNothingElse(t *testing.T) {
	d := parse(t, fullDay)
	given := d.Travel
	d.Travel = given.With(given.Minutes, day.TravelOSRM)
	if _, source := d.TravelMinutes(); source != day.TravelOSRM || given.Source != "" || d.Validate() != nil {
		t.Errorf("got %q, %v; the original has %q", source, d.Validate(), given.Source)
	}
	for _, d.Travel = range []*day.Travel{given.With(given.Minutes, "guess"), given.With(nil, day.TravelOSRM)} {
		if err := d.Validate(); err == nil || !strings.Contains(err.Error(), "travel.source") {
			t.Errorf("%+v: %v", d.Travel, err)
		}
	}
}

package day

import (
	"cmp"
	"math"
	"strconv"
)

// Travel says how long it takes to drive between sites.
type Travel struct {
	// Minutes is taken as given. If it is nil, times are estimated.
	Minutes Matrix `json:"minutes,omitempty"`
	// SpeedKMH is the average road speed of the estimate. 0 means 30.
	SpeedKMH float64 `json:"speed_kmh,omitempty"`
	// Source says where Minutes came from, and a plan repeats it. Empty means
	// [TravelMatrix].
	Source TravelSource `json:"source,omitempty"`
}

// With returns a copy of t, which may be nil, that has these times.
func (t *Travel) With(minutes Matrix, source TravelSource) *Travel {
	with := Travel{}
	if t != nil {
		with = *t
	}
	with.Minutes = minutes
	with.Source = source
	return &with
}

// Matrix holds driving minutes in the order of the day's sites, from row to
// column. +Inf means no road, and is null in JSON.
type Matrix [][]float64

// TravelSource says where a plan's travel times came from.
type TravelSource string

// The sources of travel times.
const (
	TravelMatrix   TravelSource = "matrix"
	TravelEstimate TravelSource = "estimate"
	// TravelOSRM means that every time is a road time.
	TravelOSRM TravelSource = "osrm"
	// TravelMixed means road times, with the estimate for some drives.
	TravelMixed TravelSource = "osrm+estimate"
)

const (
	defaultSpeedKMH = 30
	detourFactor    = 1.3 // road distance over great-circle distance
	earthRadiusKM   = 6371
)

// TravelMinutes returns the day's own matrix, which the caller must not
// change. Without one it estimates: 1.3 times the great-circle distance, at
// Travel.SpeedKMH. The day must be valid.
func (d *Day) TravelMinutes() (Matrix, TravelSource) {
	if d.hasMatrix() {
		return d.Travel.Minutes, cmp.Or(d.Travel.Source, TravelMatrix)
	}
	speed := float64(defaultSpeedKMH)
	if d.Travel != nil && d.Travel.SpeedKMH > 0 {
		speed = d.Travel.SpeedKMH
	}
	n := len(d.Sites)
	// With the sites as points on the unit sphere, each pair costs only one arcsine.
	points := make([][3]float64, n)
	for i, s := range d.Sites {
		sinLat, cosLat := math.Sincos(*s.Lat * math.Pi / 180)
		sinLon, cosLon := math.Sincos(*s.Lon * math.Pi / 180)
		points[i] = [3]float64{cosLat * cosLon, cosLat * sinLon, sinLat}
	}
	perRadian := earthRadiusKM * detourFactor / speed * 60
	m := make(Matrix, n)
	cells := make([]float64, n*n)
	for i, a := range points {
		m[i] = cells[i*n : (i+1)*n]
		for j, b := range points[:i] {
			x := a[0] - b[0]
			y := a[1] - b[1]
			z := a[2] - b[2]
			m[i][j] = 2 * math.Asin(min(1, math.Sqrt(x*x+y*y+z*z)/2)) * perRadian
			m[j][i] = m[i][j]
		}
	}
	return m, TravelEstimate
}

func (d *Day) hasMatrix() bool { return d.Travel != nil && d.Travel.Minutes != nil }

// MarshalJSON writes the matrix with null for no road.
func (m Matrix) MarshalJSON() ([]byte, error) {
	out := []byte{'['}
	for i, row := range m {
		if i > 0 {
			out = append(out, ',')
		}
		out = append(out, '[')
		for j, minutes := range row {
			if j > 0 {
				out = append(out, ',')
			}
			if math.IsInf(minutes, 1) {
				out = append(out, "null"...)
			} else {
				out = strconv.AppendFloat(out, minutes, 'g', -1, 64)
			}
		}
		out = append(out, ']')
	}
	return append(out, ']'), nil
}

// UnmarshalJSON reads a matrix with null for no road.
func (m *Matrix) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*m = nil
		return nil
	}
	return decode(data, func(r *reader) { *m = r.matrix() })
}

func (r *reader) travel() *Travel {
	t := &Travel{}
	r.object(
		field{"minutes", func() { t.Minutes = r.matrix() }},
		field{"source", func() { t.Source = TravelSource(r.text()) }},
		field{"speed_kmh", func() {
			speed, given := r.number()
			if given && speed == 0 { // 0 would pass for omitted
				r.fault("0 is not from 1 to %d", maxSpeedKMH)
			}
			t.SpeedKMH = speed
		}},
	)
	return t
}

func (v *validator) checkTravel(d *Day) {
	if d.Travel != nil && d.Travel.SpeedKMH != 0 {
		v.between(pathOf("travel", "speed_kmh"), d.Travel.SpeedKMH, 1, maxSpeedKMH)
	}
	if !d.hasMatrix() {
		if d.Travel != nil && d.Travel.Source != "" {
			v.faults.add(pathOf("travel", "source"),
				"labels travel.minutes, and there are none; road times are turned on by the osrm.url setting")
		}
		return
	}
	switch d.Travel.Source {
	case "", TravelMatrix, TravelOSRM, TravelMixed, TravelEstimate:
	default:
		v.faults.add(pathOf("travel", "source"), "%.60q is not matrix, osrm, osrm+estimate or estimate",
			d.Travel.Source)
	}
	n := len(d.Sites)
	if rows := len(d.Travel.Minutes); rows != n {
		v.faults.add(pathOf("travel", "minutes"), "has %d rows for %d sites", rows, n)
	}
	for i, row := range d.Travel.Minutes {
		if len(row) != n {
			v.faults.add(pathOf("travel", "minutes").index(i), "has %d entries for %d sites", len(row), n)
		}
		for j, m := range row {
			valid := m >= 0 && m <= maxMinutes || math.IsInf(m, 1)
			if !valid && len(v.faults) < maxFaults {
				v.faults.add(pathOf("travel", "minutes").index(i).index(j),
					"%g is not from 0 to %d minutes; for no road, write null", m, maxMinutes)
			}
		}
	}
}

package clinicday

import (
	"reflect"
	"testing"
)

func TestDiceDrawWhatPythonDraws(t *testing.T) {
	// r = random.Random(1); r.random(), r.randrange(460), r.sample(range(6), 4)
	random := newPythonRandom(1)
	if got := random.float(); got != 0.13436424411240122 {
		t.Errorf("float: got %v", got)
	}
	if got := random.below(460); got != 433 {
		t.Errorf("below: got %v", got)
	}
	places := []Place{{Lat: 0}, {Lat: 1}, {Lat: 2}, {Lat: 3}, {Lat: 4}, {Lat: 5}}
	if got := random.sample(places, 4); !reflect.DeepEqual(got, []Place{{Lat: 0}, {Lat: 2}, {Lat: 5}, {Lat: 1}}) {
		t.Errorf("sample: got %v", got)
	}
}

func TestEachKindIsValidRepeatableAndHasItsRules(t *testing.T) {
	type rules struct{ shiftLimit, breaks, lunch, twoLabs, priced bool }
	for kind, want := range map[Kind]rules{
		Plain:  {},
		Shifts: {shiftLimit: true},
		Full:   {shiftLimit: true, breaks: true, lunch: true, twoLabs: true},
		Rounds: {shiftLimit: true, priced: true},
	} {
		o := Options{Date: "2027-03-02", Kind: kind, Practices: 100, Drivers: 6, Seed: 3, Matrix: true}
		d := Make(o)
		if err := d.Validate(); err != nil || d.Warnings() != nil {
			t.Fatalf("%s: %v %v", kind, err, d.Warnings())
		}
		got := rules{
			shiftLimit: d.Drivers[0].MaxShiftMinutes != nil,
			breaks:     d.Drivers[0].Break.Minutes > 0,
			twoLabs:    len(d.Labs) == 2,
			priced:     d.DrivingPrice > 0,
		}
		for _, site := range d.Sites {
			got.lunch = got.lunch || !site.Hours.IsZero()
		}
		if got != want {
			t.Errorf("%s has %+v, want %+v", kind, got, want)
		}
		if !reflect.DeepEqual(d, Make(o)) {
			t.Errorf("%s differs from one call to the next", kind)
		}
	}
}

func TestPracticesAreDrawnFromThePlacesNearestTheLab(t *testing.T) {
	near := []Place{{53.47, -2.23}, {53.48, -2.23}, {53.49, -2.23}}
	places := append([]Place{{55, -2}, near[0], near[0]}, near...)
	for seed := range uint64(20) {
		d := Make(Options{Date: "2027-03-02", Kind: Plain, Practices: 2, Seed: seed, Places: places})
		first := *d.Sites[1].Lat
		second := *d.Sites[2].Lat
		if first == second || max(first, second) > 54 {
			t.Errorf("seed %d: practices at latitudes %g and %g", seed, first, second)
		}
	}
}

package bench

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/labroute/labroute/services/internal/study/clinicday"
)

// clinicProblems returns the clinic days, the smallest first, and says where they
// come from: the real places of the data folder, or else its day files, or else
// made-up places.
func (s *session) clinicProblems() ([]*problem, error) {
	placesPath := filepath.Join(s.Data, "clinics", "manchester.csv")
	switch {
	case s.has("clinics", "manchester.csv"):
		places, err := readPlaces(placesPath)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(s.Report, "The places are those of %s.\n\n", placesPath)
		return s.makeClinicProblems(places)
	case s.has("clinic"):
		fmt.Fprintf(s.Report, "The days are those of %s.\n\n", filepath.Join(s.Data, "clinic"))
		problems, err := s.dayFiles("clinic")
		slices.SortStableFunc(problems, bySizeOfProblem)
		return problems, err
	}
	fmt.Fprint(s.Report, "The places are made up.\n\n")
	return s.makeClinicProblems(nil)
}

// has reports whether there is a data folder, with something at a path in it.
func (s *session) has(path ...string) bool {
	_, err := os.Stat(filepath.Join(s.Data, filepath.Join(path...)))
	return s.Data != "" && !errors.Is(err, fs.ErrNotExist)
}

func (s *session) makeClinicProblems(places []clinicday.Place) ([]*problem, error) {
	sizes := []struct{ practices, drivers int }{{30, 2}, {60, 4}, {120, 8}, {220, 18}}
	kinds := []clinicday.Kind{clinicday.Plain, clinicday.Shifts, clinicday.Full, clinicday.Rounds}
	var problems []*problem
	for _, size := range sizes {
		for _, kind := range kinds {
			name := fmt.Sprintf("c%d-%s", size.practices, kind)
			if !s.wanted(name) {
				continue
			}
			p, err := s.madeUpProblem(name, clinicday.Make(clinicday.Options{
				Date: "2027-03-02", Kind: kind, Practices: size.practices, Drivers: size.drivers,
				Seed: 1, Places: places, Matrix: true,
			}))
			if err != nil {
				return nil, err
			}
			problems = append(problems, p)
		}
	}
	return problems, nil
}

// readPlaces reads the columns lat and lon, and passes over rows with no lat.
func readPlaces(path string) ([]clinicday.Place, error) {
	rows, err := readCSV(path)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || !slices.Contains(rows[0], "lat") || !slices.Contains(rows[0], "lon") {
		return nil, InputError{fmt.Errorf("%s: the header must have lat and lon", path)}
	}
	latColumn := slices.Index(rows[0], "lat")
	lonColumn := slices.Index(rows[0], "lon")
	var places []clinicday.Place
	for at, row := range rows[1:] {
		if row[latColumn] == "" {
			continue
		}
		lat, badLat := strconv.ParseFloat(row[latColumn], 64)
		lon, badLon := strconv.ParseFloat(row[lonColumn], 64)
		onEarth := lat >= -90 && lat <= 90 && lon >= -180 && lon <= 180
		if badLat != nil || badLon != nil || !onEarth {
			return nil, InputError{fmt.Errorf("%s: row %d: lat and lon must be degrees", path, at+2)}
		}
		places = append(places, clinicday.Place{Lat: lat, Lon: lon})
	}
	if places == nil {
		return nil, InputError{fmt.Errorf("%s: there are no places", path)}
	}
	return places, nil
}

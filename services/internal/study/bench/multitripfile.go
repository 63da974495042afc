package bench

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// multitripFile is a multi-trip instance with time windows and release dates, in
// VRPLIB's format.
//
// Package vrpfile cannot read it, even in part. It returns only a finished day of
// pickups, which has no demands and no capacity, has each release date merged into its
// window, and has distances that are rounded to whole numbers. These instances need
// the raw figures, since parseMultitrip runs them backwards in time.
type multitripFile struct {
	numbers map[string]float64
	// sections holds each node's row without the node's number. The depot is first.
	sections map[string][][]float64
}

// parseMultitrip makes a day of an instance by running it backwards in time: a
// delivery becomes a pickup, and its release date a deadline at the lab. Only
// driving counts, and distances are cut to one decimal, as in the published values.
func parseMultitrip(data []byte) (*day.Day, error) {
	f, err := readMultitripFile(string(data))
	if err != nil {
		return nil, err
	}
	points := f.sections["NODE_COORD"]
	windows := f.sections["TIME_WINDOW"]
	service := f.numbers["SERVICE_TIME"]
	end := windows[0][1]
	d := &day.Day{
		Date: "2026-01-05", WaitingPrice: new(0.0), DrivingPrice: 1, Travel: &day.Travel{},
		Sites: []day.Site{{ID: "s0"}},
		Labs:  []day.Lab{{ID: "lab", Site: "s0", Closes: day.Minutes(end)}},
	}
	for k := range int(f.numbers["VEHICLES"]) {
		hours := [2]day.Time{day.Minutes(0), day.Minutes(end)}
		driver := day.Driver{ID: fmt.Sprint("d", k+1), Available: hours, Capacity: new(f.numbers["CAPACITY"])}
		d.Drivers = append(d.Drivers, driver)
	}
	for i := 1; i < len(points); i++ {
		site := fmt.Sprint("s", i)
		d.Sites = append(d.Sites, day.Site{ID: site, ServiceMinutes: service})
		d.Requests = append(d.Requests, day.Request{
			ID:        fmt.Sprint("r", i),
			Site:      site,
			Ready:     day.Minutes(max(0, end-windows[i][1]-service)),
			Due:       day.Minutes(end - windows[i][0] - service),
			DeliverBy: day.Minutes(end - f.sections["RELEASE_TIME"][i][0]),
			Size:      f.sections["DEMAND"][i][0],
		})
	}
	for _, from := range points {
		var row []float64
		for _, to := range points {
			x := from[0] - to[0]
			y := from[1] - to[1]
			// Unlike Hypot, Sqrt is exact for a whole distance, which Floor needs.
			row = append(row, math.Floor(10*math.Sqrt(x*x+y*y))/10)
		}
		d.Travel.Minutes = append(d.Travel.Minutes, row)
	}
	return d, d.Validate()
}

func readMultitripFile(text string) (*multitripFile, error) {
	f := &multitripFile{numbers: map[string]float64{}, sections: map[string][][]float64{}}
	section := ""
	for at, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		key, value, isKeyword := strings.Cut(line, ":")
		switch {
		case isKeyword:
			if number, err := strconv.ParseFloat(strings.TrimSpace(value), 64); err == nil {
				f.numbers[strings.TrimSpace(key)] = number
			}
		case strings.HasSuffix(line, "_SECTION"):
			section = strings.TrimSuffix(line, "_SECTION")
		case line != "" && line != "EOF":
			var row []float64
			for _, field := range strings.Fields(line)[1:] {
				number, err := strconv.ParseFloat(field, 64)
				if err != nil {
					return nil, fmt.Errorf("line %d: %.40q is not a number", at+1, field)
				}
				row = append(row, number)
			}
			f.sections[section] = append(f.sections[section], row)
		}
	}
	return f, f.check()
}

func (f *multitripFile) check() error {
	const most = 10_000 // sites or drivers, in a day
	for _, key := range []string{"VEHICLES", "CAPACITY", "SERVICE_TIME"} {
		if _, found := f.numbers[key]; !found {
			return fmt.Errorf("%s is required, and is a number", key)
		}
	}
	nodes := len(f.sections["NODE_COORD"])
	if nodes == 0 || nodes > most || !(f.numbers["VEHICLES"] <= most) {
		return errors.New("there must be from 1 to 10000 nodes, and at most as many vehicles")
	}
	for name, columns := range map[string]int{"NODE_COORD": 2, "TIME_WINDOW": 2, "RELEASE_TIME": 1, "DEMAND": 1} {
		rows := f.sections[name]
		wrongLength := func(row []float64) bool { return len(row) != columns }
		if len(rows) != nodes || slices.ContainsFunc(rows, wrongLength) {
			return fmt.Errorf("%s_SECTION must have %d rows of %d numbers", name, nodes, 1+columns)
		}
	}
	return nil
}

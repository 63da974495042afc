package vrpfile

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// solomonShift is the shift limit of the published benchmark, in minutes.
const solomonShift = 480

var (
	customerHeading = regexp.MustCompile(`^CUST\.?\s*NO\b`)
	// The count follows "VEHICLE NUMBER", or starts the line under "NUMBER CAPACITY".
	vehicleHeading = regexp.MustCompile(`^(?:VEHICLES?\s+)?NUMBER\b[\s:]*(\d\S*)?`)
)

func isCustomerHeading(l line) bool { return customerHeading.MatchString(l.text) }

func isSolomon(lines []line) bool { return slices.ContainsFunc(lines, isCustomerHeading) }

func readSolomon(lines []line, serviceTimes bool) (*file, error) {
	heading := slices.IndexFunc(lines, isCustomerHeading)
	vehicles, err := solomonVehicles(lines[:heading])
	if err != nil {
		return nil, err
	}
	f := &file{vehicles: vehicles, maxShift: solomonShift, distance: euclidean}
	seen := map[int]int{}
	for _, l := range lines[heading+1:] {
		if l.text == "EOF" {
			break
		}
		row, err := l.row("customer", "x", "y", "demand", "ready time", "due date", "service time")
		if err != nil {
			return nil, err
		}
		number, err := l.whole("the customer number", row[0], 0, math.MaxInt32)
		if err != nil {
			return nil, err
		}
		if first, twice := seen[number]; twice {
			return nil, lineFault(l.number, "customer %d is already on line %d", number, first)
		}
		seen[number] = l.number
		n := node{
			number:      number,
			at:          [3]float64{row[1], row[2]},
			ready:       day.Minutes(row[4]),
			due:         day.Minutes(row[5]),
			atLine:      l.number,
			windowLine:  l.number,
			serviceLine: l.number,
		}
		if serviceTimes {
			n.service = row[6]
		}
		f.nodes = append(f.nodes, n)
	}
	if len(f.nodes) == 0 {
		return nil, lineFault(lines[heading].number, "no rows follow this heading; the first is the depot")
	}
	return f, nil
}

// solomonVehicles finds the number of vehicles in the lines above the
// customers, or returns 0.
func solomonVehicles(lines []line) (int, error) {
	for i, l := range lines {
		match := vehicleHeading.FindStringSubmatch(l.text)
		switch {
		case match == nil:
			continue
		case match[1] != "":
			l.text = match[1]
		case i+1 < len(lines):
			l = line{lines[i+1].number, strings.Fields(lines[i+1].text)[0]}
		default:
			return 0, nil
		}
		count, err := l.numbers()
		if err != nil {
			return 0, err
		}
		return l.whole("the number of vehicles", count[0], 1, math.MaxInt32)
	}
	return 0, nil
}

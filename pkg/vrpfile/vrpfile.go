// Package vrpfile reads the text formats of vehicle-routing benchmarks into
// days: Solomon's, which Gehring and Homberger also use, and VRPLIB.
//
// The depot becomes the lab, and its window the drivers' hours and the lab's
// closing time. Node N becomes site "sN", and each customer also request "rN".
// Distances and times are read as minutes. Demands and capacities are ignored,
// since specimens do not fill a car. These files have no date, so every day is
// dated 2026-01-05, in UTC.
package vrpfile

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
)

// Options chooses the day that is made from a file. The zero value takes the
// whole file, by the conventions of its format.
type Options struct {
	// Requests keeps only that many customers, from the first. 0 keeps all.
	Requests int
	// Drivers replaces the file's number of vehicles, unless it is 0.
	Drivers int
	// MaxShiftMinutes limits every driver's shift, and math.Inf(1) means no
	// limit. 0 means the default: 480 for a Solomon file, as in the benchmark
	// of Rocha, Otto and Goerigk, and for a VRPLIB file its
	// VEHICLES_MAX_DURATION or DISTANCE, if it has one.
	MaxShiftMinutes float64
	// ServiceTimes keeps a Solomon file's service times, which that benchmark
	// drops. A VRPLIB file's are always kept.
	ServiceTimes bool
}

// Detect reports whether data begins like a Solomon or a VRPLIB file. It is
// false for every JSON document, and does not promise that [Read] succeeds.
func Detect(data []byte) bool {
	const enough = 16 << 10
	lines := splitLines(data[:min(len(data), enough)])
	return isVRPLIB(lines) || isSolomon(lines)
}

// Read returns the valid day that a Solomon or VRPLIB file describes. The text
// is UTF-8, or UTF-16 with a byte-order mark. The error is a [day.Faults]; a
// fault of one line has a place such as "line 12".
func Read(data []byte, o Options) (*day.Day, error) {
	var f *file
	var err error
	switch lines := splitLines(data); {
	case isVRPLIB(lines):
		f, err = readVRPLIB(lines)
	case isSolomon(lines):
		f, err = readSolomon(lines, o.ServiceTimes)
	default:
		err = fileFault(`this is neither a Solomon file, with a "CUST NO." heading, ` +
			`nor a VRPLIB file, with a DIMENSION`)
	}
	if err != nil {
		return nil, err
	}
	return f.day(o)
}

const (
	benchmarkDate = "2026-01-05"
	// maxItems is the day file's limit on sites and on drivers. It is checked here
	// too, before memory is spent on them.
	maxItems = 10_000
)

// file is what the two formats have in common.
type file struct {
	nodes    []node // the depot first
	vehicles int    // 0 if not stated
	maxShift float64
	distance func(from, to *node) float64
}

type node struct {
	number     int
	at         [3]float64
	ready, due day.Time
	service    float64
	// The lines that gave its place, its window and its service time.
	atLine, windowLine, serviceLine int
}

func (f *file) day(o Options) (*day.Day, error) {
	customers := len(f.nodes) - 1
	requests := cmp.Or(o.Requests, customers)
	drivers := cmp.Or(o.Drivers, f.vehicles)
	shift := cmp.Or(o.MaxShiftMinutes, f.maxShift)
	switch {
	case requests < 0 || requests > customers:
		return nil, fileFault("cannot take the first %d customers: the file has %d", requests, customers)
	case requests >= maxItems:
		return nil, fileFault("%d customers are too many: take the first %d or fewer", requests, maxItems-1)
	case drivers == 0:
		return nil, fileFault("the file does not say how many vehicles there are: give the number of drivers")
	case drivers < 0 || drivers > maxItems:
		return nil, fileFault("the number of drivers, %d, is not from 1 to %d", drivers, maxItems)
	}

	nodes := f.nodes[:requests+1]
	depot := nodes[0]
	d := &day.Day{
		Date:   benchmarkDate,
		Sites:  []day.Site{{ID: depot.siteID()}},
		Labs:   []day.Lab{{ID: "lab", Site: depot.siteID(), Closes: depot.due}},
		Travel: &day.Travel{Minutes: f.matrix(nodes)},
	}
	for _, n := range nodes[1:] {
		d.Sites = append(d.Sites, day.Site{ID: n.siteID(), ServiceMinutes: n.service})
		d.Requests = append(d.Requests, day.Request{
			ID:    "r" + strconv.Itoa(n.number),
			Site:  n.siteID(),
			Ready: cmp.Or(n.ready, day.Minutes(0)),
			Due:   n.due,
		})
	}
	for k := range drivers {
		driver := day.Driver{ID: "d" + strconv.Itoa(k+1), Available: [2]day.Time{depot.ready, depot.due}}
		if !math.IsInf(shift, 1) {
			driver.MaxShiftMinutes = new(shift)
		}
		d.Drivers = append(d.Drivers, driver)
	}
	if faults, bad := errors.AsType[day.Faults](d.Validate()); bad {
		return nil, locate(faults[0], nodes)
	}
	return d, nil
}

func (n node) siteID() string { return "s" + strconv.Itoa(n.number) }

// matrix returns the distances between nodes. It leaves the diagonal 0, since no
// plan drives it and files put filler such as 9999 there.
func (f *file) matrix(nodes []node) day.Matrix {
	minutes := make(day.Matrix, len(nodes))
	for i := range nodes {
		minutes[i] = make([]float64, len(nodes))
		for j := range nodes {
			if j != i {
				// Coordinates that overflow must not pass for a missing road.
				minutes[i][j] = min(f.distance(&nodes[i], &nodes[j]), math.MaxFloat64)
			}
		}
	}
	return minutes
}

// locate restates a fault of the day in terms of the file that it came from.
func locate(f day.Fault, nodes []node) error {
	message, _, _ := strings.Cut(f.Message, "; ") // what follows is advice on JSON
	path := f.Path()
	if i, _, ok := path.Item("requests"); ok {
		customer := nodes[i+1]
		return lineFault(customer.windowLine, "the window of node %d: %s", customer.number, message)
	}
	if i, _, ok := path.Item("sites"); ok {
		return lineFault(nodes[i].serviceLine, "the service time of node %d: %s", nodes[i].number, message)
	}
	if i, inRow, ok := path.Item("travel", "minutes"); ok {
		j, _, _ := inRow.Item() // the matrix is square, so the fault is in a cell
		from, to := nodes[i], nodes[j]
		return lineFault(to.atLine, "the distance from node %d to node %d: %s", from.number, to.number, message)
	}
	if _, inDriver, ok := path.Item("drivers"); ok && inDriver.Field() == "max_shift_minutes" {
		return fileFault("the shift limit: %s", message)
	}
	return lineFault(nodes[0].windowLine, "the window of the depot: %s", message)
}

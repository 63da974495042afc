package vrpfile

import (
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/labroute/labroute/pkg/day"
)

// keywords lists what a VRPLIB file may hold. Anything else may state a rule,
// so it is refused and not passed over.
var keywords = []string{
	"DIMENSION",
	"VEHICLES",
	"VEHICLES_MAX_DURATION",
	"DISTANCE",
	"SERVICE_TIME",
	"EDGE_WEIGHT_TYPE",
	"EDGE_WEIGHT_FORMAT",
	"NODE_COORD_SECTION",
	"EDGE_WEIGHT_SECTION",
	"DEPOT_SECTION",
	"TIME_WINDOW_SECTION",
	"SERVICE_TIME_SECTION",
	"RELEASE_TIME_SECTION",
	// These say nothing about a day.
	"NAME",
	"COMMENT",
	"TYPE",
	"NODE_COORD_TYPE",
	"DISPLAY_DATA_TYPE",
	"DISPLAY_DATA_SECTION",
	"CAPACITY",
	"CAPACITY_SECTION",
	"DEMAND_SECTION",
}

// entry is a keyword's value, or a section's rows. The line's text is the value.
type entry struct {
	line
	rows []line
}

// entries holds a VRPLIB file by keyword.
type entries map[string]*entry

// keyword splits "KEY : value", where the colon is optional.
func (l line) keyword() (key, value string) {
	separates := func(r rune) bool { return r == ':' || unicode.IsSpace(r) }
	if i := strings.IndexFunc(l.text, separates); i >= 0 {
		return l.text[:i], strings.TrimLeftFunc(l.text[i:], separates)
	}
	return l.text, ""
}

func isVRPLIB(lines []line) bool {
	return slices.ContainsFunc(lines, func(l line) bool {
		key, _ := l.keyword()
		return key == "DIMENSION" || key == "EDGE_WEIGHT_TYPE"
	})
}

func readEntries(lines []line) (entries, error) {
	all := entries{}
	var section *entry
	for _, l := range lines {
		key, value := l.keyword()
		switch {
		case l.startsWithNumber() && section != nil:
			section.rows = append(section.rows, l)
			continue
		case key == "EOF":
			return all, nil
		case l.startsWithNumber():
			return nil, lineFault(l.number, "these numbers are in no section")
		case !slices.Contains(keywords, key):
			return nil, lineFault(l.number, "%.40q is not supported; remove it to plan without it", key)
		case all[key] != nil && key != "COMMENT":
			return nil, lineFault(l.number, "%s is already on line %d", key, all[key].number)
		}
		all[key] = &entry{line: line{l.number, value}}
		section = nil
		if strings.HasSuffix(key, "_SECTION") {
			section = all[key]
			if value != "" {
				section.rows = []line{section.line}
			}
		}
	}
	return all, nil
}

func readVRPLIB(lines []line) (*file, error) {
	e, err := readEntries(lines)
	if err != nil {
		return nil, err
	}
	if e["DIMENSION"] == nil {
		return nil, fileFault("DIMENSION is required")
	}
	// Every node takes a line, or a number of the matrix, so the text bounds
	// what a DIMENSION may make us allocate.
	size := 0
	for _, l := range lines {
		size += len(l.text)
	}
	dimension, err := e.count("DIMENSION")
	if err != nil {
		return nil, err
	}
	if dimension > size {
		return nil, lineFault(e["DIMENSION"].number, "the file is too short for %d nodes", dimension)
	}
	f := &file{nodes: make([]node, dimension)}
	for i := range f.nodes {
		f.nodes[i].number = i + 1
	}
	steps := []func(*file) error{e.readFleet, e.readDistances, e.readServiceTimes, e.readWindows, e.readDepot}
	for _, read := range steps {
		if err := read(f); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// number returns the value of a keyword, or ifAbsent.
func (e entries) number(key string, ifAbsent float64) (float64, error) {
	if e[key] == nil {
		return ifAbsent, nil
	}
	numbers, err := e[key].numbers()
	if err != nil || len(numbers) != 1 {
		return 0, lineFault(e[key].number, "%s must be a number, not %.40q", key, e[key].text)
	}
	return numbers[0], nil
}

// count returns the positive whole value of a keyword, or 0 if it is absent.
func (e entries) count(key string) (int, error) {
	x, err := e.number(key, 0)
	if err != nil || e[key] == nil {
		return 0, err
	}
	return e[key].whole(key, x, 1, math.MaxInt32)
}

// eachNode calls set with each node's row of a section, if the file has that
// section. The row holds the named columns, without the node's number.
func (e entries) eachNode(f *file, key string, columns []string, set func(n *node, row []float64, line int)) error {
	section := e[key]
	if section == nil {
		return nil
	}
	columns = append([]string{"node"}, columns...)
	seen := make([]int, len(f.nodes))
	for _, l := range section.rows {
		row, err := l.row(columns...)
		if err != nil {
			return err
		}
		number, err := l.whole("the node", row[0], 1, len(f.nodes))
		if err != nil {
			return err
		}
		if first := seen[number-1]; first > 0 {
			return lineFault(l.number, "node %d is already on line %d", number, first)
		}
		seen[number-1] = l.number
		set(&f.nodes[number-1], row[1:], l.number)
	}
	if i := slices.Index(seen, 0); i >= 0 {
		return lineFault(section.number, "%s has no row for node %d of %d", key, i+1, len(f.nodes))
	}
	return nil
}

func (e entries) readFleet(f *file) (err error) {
	if f.vehicles, err = e.count("VEHICLES"); err != nil {
		return err
	}
	if f.maxShift, err = e.number("DISTANCE", 0); err != nil {
		return err
	}
	f.maxShift, err = e.number("VEHICLES_MAX_DURATION", f.maxShift)
	if f.maxShift == 0 { // how some files say that there is no limit
		f.maxShift = math.Inf(1)
	}
	return err
}

func (e entries) readDistances(f *file) error {
	kind := e["EDGE_WEIGHT_TYPE"]
	if kind == nil {
		return fileFault("EDGE_WEIGHT_TYPE is required")
	}
	if kind.text == "EXPLICIT" {
		return e.readMatrix(f)
	}
	f.distance = metrics[kind.text]
	if f.distance == nil {
		return lineFault(kind.number, "EDGE_WEIGHT_TYPE %.40q is not supported; expected EXPLICIT, %s",
			kind.text, strings.Join(slices.Sorted(maps.Keys(metrics)), ", "))
	}
	if e["NODE_COORD_SECTION"] == nil {
		return lineFault(kind.number, "%s needs a NODE_COORD_SECTION", kind.text)
	}
	columns := []string{"x", "y"}
	if strings.HasSuffix(kind.text, "_3D") {
		columns = append(columns, "z")
	}
	return e.eachNode(f, "NODE_COORD_SECTION", columns, func(n *node, row []float64, line int) {
		copy(n.at[:], row)
		n.atLine = line
	})
}

func (e entries) readServiceTimes(f *file) error {
	if all := e["SERVICE_TIME"]; all != nil {
		minutes, err := e.number("SERVICE_TIME", 0)
		if err != nil {
			return err
		}
		for i := range f.nodes {
			f.nodes[i].service = minutes
			f.nodes[i].serviceLine = all.number
		}
	}
	return e.eachNode(f, "SERVICE_TIME_SECTION", []string{"service time"}, func(n *node, row []float64, line int) {
		n.service = row[0]
		n.serviceLine = line
	})
}

// readWindows makes a request ready at the later of its window's start and its
// release time.
func (e entries) readWindows(f *file) error {
	opens := make([]float64, len(f.nodes))
	err := e.eachNode(f, "TIME_WINDOW_SECTION", []string{"earliest", "latest"}, func(n *node, row []float64, line int) {
		n.ready = day.Minutes(row[0])
		n.due = day.Minutes(row[1])
		n.windowLine = line
		opens[n.number-1] = row[0]
	})
	if err != nil {
		return err
	}
	return e.eachNode(f, "RELEASE_TIME_SECTION", []string{"release time"}, func(n *node, row []float64, line int) {
		if row[0] > opens[n.number-1] {
			n.ready = day.Minutes(row[0])
			n.windowLine = line
		}
	})
}

// readDepot moves the depot, by default node 1, to the front.
func (e entries) readDepot(f *file) error {
	section := e["DEPOT_SECTION"]
	if section == nil {
		return nil
	}
	var depots []int
	for _, l := range section.rows {
		numbers, err := l.numbers()
		if err != nil {
			return err
		}
		for _, x := range numbers {
			if x == -1 { // the end of the list
				break
			}
			number, err := l.whole("the depot", x, 1, len(f.nodes))
			if err != nil {
				return err
			}
			depots = append(depots, number)
		}
	}
	if len(depots) != 1 {
		return lineFault(section.number, "exactly one depot is required, found %d", len(depots))
	}
	i := depots[0] - 1
	f.nodes = slices.Concat(f.nodes[i:i+1], f.nodes[:i], f.nodes[i+1:])
	return nil
}

package bench

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/vrpfile"
)

// problem is one day to solve.
type problem struct {
	name string
	// class is the family of a Solomon file, such as "RC1".
	class    string
	requests int
	// bestKnown is the objective of a valid plan that serves all, or 0.
	bestKnown float64
	// args names the day to the solve command, and load reads the same day.
	args []string
	load func() (*day.Day, error)
}

var classPattern = regexp.MustCompile(`^[A-Za-z]*\d?`)

func solomonProblem(path, name string, requests, drivers int, shift float64) *problem {
	limit := "none"
	if !math.IsInf(shift, 1) {
		limit = fmt.Sprint(shift)
	}
	return &problem{
		name:     name,
		class:    strings.ToUpper(classPattern.FindString(name)),
		requests: requests,
		args: []string{
			"--first", strconv.Itoa(requests),
			"--drivers", strconv.Itoa(drivers),
			"--max-shift", limit,
			"--", path,
		},
		load: func() (*day.Day, error) {
			return readSolomon(path, vrpfile.Options{Requests: requests, Drivers: drivers, MaxShiftMinutes: shift})
		},
	}
}

func readSolomon(path string, o vrpfile.Options) (*day.Day, error) {
	return readDay(path, func(data []byte) (*day.Day, error) { return vrpfile.Read(data, o) })
}

func readDay(path string, parse func([]byte) (*day.Day, error)) (*day.Day, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, InputError{err}
	}
	d, err := parse(data)
	if err != nil {
		return nil, InputError{fmt.Errorf("%s: %w", path, err)}
	}
	return d, nil
}

func fileProblem(path string) (*problem, error) {
	p := &problem{name: stem(path), args: []string{"--", path}, load: func() (*day.Day, error) {
		return readDay(path, func(data []byte) (*day.Day, error) { return day.Parse(data, time.Now()) })
	}}
	d, err := p.load()
	if err == nil {
		p.requests = len(d.Requests)
	}
	return p, err
}

// madeUpProblem writes a day that the suite has built to a file, and returns it as a problem.
func (s *session) madeUpProblem(name string, d *day.Day) (*problem, error) {
	path, err := s.write(name, d)
	return &problem{
		name: name, requests: len(d.Requests), args: []string{"--", path},
		load: func() (*day.Day, error) { return d, nil },
	}, err
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func (s *session) wanted(name string) bool { return s.Match == nil || s.Match.MatchString(name) }

// anySize asks for the days of every size.
const anySize = 0

// listed returns the days of best-known.csv that have the given number of requests,
// which may be anySize.
func (s *session) listed(requests int) ([]*problem, error) {
	path := filepath.Join(s.Data, "best-known.csv")
	rows, err := readCSV(path)
	if err != nil {
		return nil, err
	}
	header := []string{"instance", "requests", "drivers", "objective"}
	if len(rows) == 0 || !slices.Equal(rows[0], header) {
		return nil, InputError{fmt.Errorf("%s: the header must be %s", path, strings.Join(header, ","))}
	}
	var problems []*problem
	for at, row := range rows[1:] {
		var count, drivers int
		var objective float64
		_, err := fmt.Sscanln(strings.Join(row[1:], " "), &count, &drivers, &objective)
		if usable := err == nil && count > 0 && drivers > 0 && objective > 0 && !math.IsInf(objective, 1); !usable {
			return nil, InputError{
				fmt.Errorf("%s: row %d: expected two whole numbers and a positive objective, found %q",
					path, at+2, row[1:]),
			}
		}
		name := fmt.Sprintf("%s-%d", row[0], count)
		if (requests == anySize || count == requests) && s.wanted(name) {
			p := solomonProblem(filepath.Join(s.Data, "solomon", row[0]+".txt"), name, count, drivers, 480)
			p.bestKnown = objective
			problems = append(problems, p)
		}
	}
	return problems, nil
}

func readCSV(path string) ([][]string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, InputError{err}
	}
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(data), "\ufeff"))).ReadAll()
	if err != nil {
		return nil, InputError{fmt.Errorf("%s: %w", path, err)}
	}
	return rows, nil
}

// dayFiles returns the days of a folder of day files.
func (s *session) dayFiles(folder string) ([]*problem, error) {
	paths, err := s.files(folder, ".json")
	if err != nil {
		return nil, err
	}
	var problems []*problem
	for _, path := range paths {
		p, err := fileProblem(path)
		if err != nil {
			return nil, err
		}
		problems = append(problems, p)
	}
	return problems, nil
}

func bySizeOfProblem(a, b *problem) int { return a.requests - b.requests }

// files lists a folder's files of one type.
func (s *session) files(folder, extension string) ([]string, error) {
	entries, err := os.ReadDir(filepath.Join(s.Data, folder))
	if err != nil {
		return nil, InputError{err}
	}
	var paths []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == extension && s.wanted(stem(entry.Name())) {
			paths = append(paths, filepath.Join(s.Data, folder, entry.Name()))
		}
	}
	return paths, nil
}

// largeProblems returns the Gehring and Homberger days, the smallest first.
func (s *session) largeProblems() ([]*problem, error) {
	paths, err := s.files("homberger", ".txt")
	if err != nil {
		return nil, err
	}
	var problems []*problem
	for _, path := range paths {
		d, err := readSolomon(path, vrpfile.Options{})
		if err != nil {
			return nil, err
		}
		drivers := max(1, len(d.Requests)/4)
		problems = append(problems, solomonProblem(path, stem(path), len(d.Requests), drivers, math.Inf(1)))
	}
	slices.SortStableFunc(problems, bySizeOfProblem)
	return problems, nil
}

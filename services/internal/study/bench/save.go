package bench

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// save writes a suite's results as SUITE.csv, and their gaps as SUITE.svg.
func (s *session) save(of suite) error {
	if s.Out == "" || len(s.results) == 0 {
		return nil
	}
	number := func(v *float64, decimals int) string {
		if v == nil {
			return ""
		}
		return strconv.FormatFloat(*v, 'f', decimals, 64)
	}
	rows := [][]string{{
		"day", "requests", "variant", "limit_seconds", "status", "objective", "bound", "gap", "unassigned",
		"best_known", "found_by", "proved_by", "seconds", "first_plan_seconds", "megabytes",
	}}
	for _, r := range s.results {
		name := r.name
		known := ""
		if r.bestKnown > 0 {
			known = number(&r.bestKnown, 4)
		}
		if strings.ContainsAny(name[:min(1, len(name))], "=+-@\t\r") {
			name = "'" + name // a file's name must not become a formula
		}
		rows = append(rows, []string{
			name,
			strconv.Itoa(r.requests),
			r.variant,
			number(new(r.limit.Seconds()), 1),
			string(r.plan.Status),
			number(&r.plan.Objective, 4),
			number(r.plan.Bound, 4),
			number(r.plan.Gap, 7),
			strconv.Itoa(len(r.plan.Unassigned)),
			known,
			r.plan.FoundBy,
			r.plan.ProvedBy,
			number(&r.seconds, 3),
			number(&r.trace[0].Seconds, 3),
			number(new(megabytes(r)), 0),
		})
	}
	var table bytes.Buffer
	if err := csv.NewWriter(&table).WriteAll(rows); err != nil {
		return err
	}
	if err := os.MkdirAll(s.Out, 0o755); err != nil {
		return err
	}
	path := filepath.Join(s.Out, of.name)
	if picture := plot(of.title, s.results); picture != nil {
		if err := os.WriteFile(path+".svg", picture, 0o644); err != nil {
			return err
		}
	}
	return os.WriteFile(path+".csv", table.Bytes(), 0o644)
}

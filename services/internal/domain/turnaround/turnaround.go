// Package turnaround sums up how long a day's specimens took from being ready
// to reaching the lab, as planned and as it happened.
package turnaround

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/round"
)

// DayReport is one day's turnaround. Cancelled requests count only in Statuses.
type DayReport struct {
	Network  string                `json:"network"`
	Date     string                `json:"date"`
	Statuses map[ledger.Status]int `json:"statuses" doc:"How many requests have each status."`
	All      Group                 `json:"all"`
	// ByPriority has the most pressing first, and BySite is in order of id.
	ByPriority []Group `json:"by_priority"`
	BySite     []Group `json:"by_site"`
}

// Group is the turnaround of some requests.
type Group struct {
	Name     string `json:"name,omitempty" doc:"The priority, or the site's id."`
	Requests int    `json:"requests"`
	Late     int    `json:"late" doc:"Delivered after deliver_by, or picked up after due."`
	// Planned is over the same requests as Actual once all are delivered.
	Planned *Spread `json:"planned" doc:"Of the requests that a plan has held, to their promised_at."`
	Actual  *Spread `json:"actual" doc:"Of the requests that are delivered."`
}

// Spread describes some turnarounds, in minutes.
type Spread struct {
	Count  int     `json:"count"`
	Mean   float64 `json:"mean_minutes"`
	Median float64 `json:"median_minutes"`
	P90    float64 `json:"p90_minutes"`
}

// Of reports on a day's requests.
func Of(network, date string, requests []ledger.Custody) *DayReport {
	report := &DayReport{
		Network:    network,
		Date:       date,
		Statuses:   map[ledger.Status]int{},
		ByPriority: []Group{},
		BySite:     []Group{},
	}
	var all []ledger.Custody
	priorities := map[day.Priority][]ledger.Custody{}
	sites := map[string][]ledger.Custody{}
	for _, c := range requests {
		report.Statuses[c.Status]++
		if c.Status != ledger.StatusCancelled {
			priority := cmp.Or(c.Request.Priority, day.Routine)
			all = append(all, c)
			priorities[priority] = append(priorities[priority], c)
			sites[c.Request.Site] = append(sites[c.Request.Site], c)
		}
	}
	report.All = groupOf("", all)
	for _, priority := range []day.Priority{day.Stat, day.Urgent, day.Routine} {
		if priorities[priority] != nil {
			report.ByPriority = append(report.ByPriority, groupOf(string(priority), priorities[priority]))
		}
	}
	for _, site := range slices.Sorted(maps.Keys(sites)) {
		report.BySite = append(report.BySite, groupOf(site, sites[site]))
	}
	return report
}

func groupOf(name string, requests []ledger.Custody) Group {
	g := Group{Name: name, Requests: len(requests)}
	var planned, actual []float64
	for _, c := range requests {
		if !c.PromisedAt.IsZero() {
			planned = append(planned, c.PromisedAt.Sub(c.ReadyAt).Minutes())
		}
		if c.Status == ledger.StatusDelivered {
			actual = append(actual, c.ArriveAt.Sub(c.ReadyAt).Minutes())
			if c.Late != nil {
				g.Late++
			}
		}
	}
	g.Planned = SpreadOf(planned)
	g.Actual = SpreadOf(actual)
	return g
}

// SpreadOf sorts the minutes and describes them. It returns nil if there are none.
func SpreadOf(minutes []float64) *Spread {
	if len(minutes) == 0 {
		return nil
	}
	slices.Sort(minutes)
	sum := 0.0
	for _, m := range minutes {
		sum += m
	}
	return &Spread{
		Count:  len(minutes),
		Mean:   round.Hundredths(sum / float64(len(minutes))),
		Median: round.Hundredths(Quantile(minutes, 0.5)),
		P90:    round.Hundredths(Quantile(minutes, 0.9)),
	}
}

// Quantile interpolates between the two nearest of some sorted values, as a
// spreadsheet's PERCENTILE does.
func Quantile(sorted []float64, share float64) float64 {
	index, fraction := math.Modf(share * float64(len(sorted)-1))
	below := sorted[int(index)]
	above := sorted[min(int(index)+1, len(sorted)-1)]
	return below + fraction*(above-below)
}

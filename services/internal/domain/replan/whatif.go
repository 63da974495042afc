package replan

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/store"
)

// Outlook is what would follow from adding or amending some requests.
type Outlook struct {
	Revision uint64    `json:"revision" doc:"The revision of the day that was tried."`
	Requests []Outcome `json:"requests" doc:"Those asked about, in order."`
	Others   []Outcome `json:"others" doc:"The other requests whose driver or arrival would change, the most delayed first."`
	// Cost leaves out the requests that would become unassigned.
	Cost  float64 `json:"cost_minutes" doc:"The rise in the other requests' share of the objective."`
	Moved int     `json:"moved" doc:"How many other requests would change driver."`
}

// Outcome is one request's place in a plan.
type Outcome struct {
	Request  string     `json:"request"`
	Driver   string     `json:"driver,omitempty"`
	PickupAt time.Time  `json:"pickup_at,omitzero"`
	ArriveAt time.Time  `json:"arrive_at,omitzero"`
	Late     []day.Miss `json:"late,omitempty"`
	Reason   day.Reason `json:"reason,omitempty" doc:"Why it would be unassigned."`
	Detail   string     `json:"detail,omitempty"`

	WasDriver string  `json:"was_driver,omitempty" doc:"Of another request that would change driver."`
	Delay     float64 `json:"delay_minutes,omitempty" doc:"Of another request: how much later it would reach the lab."`
}

// WhatIf plans a snapshot with and without a valid batch, and compares the two.
func WhatIf(ctx context.Context, shot *store.Snapshot, batch []day.Request) (*Outlook, error) {
	// With no plan to hold to, the two must not differ by chance alone.
	iterations := int64(1)
	if shot.Published == nil {
		iterations = int64(min(100*len(shot.Day.Requests)+1, 20_000))
	}
	without, err := Quick(ctx, shot, iterations)
	if err != nil {
		return nil, err
	}
	tried := *shot
	tried.Day = withBatch(shot.Day, batch)
	tried.Steady = false
	tried.Unchanged = false
	if shot.Published == nil {
		tried.Published = without
	}
	with, err := Quick(ctx, &tried, 1)
	if err != nil {
		return nil, err
	}

	outlook := &Outlook{Revision: shot.Revision, Requests: []Outcome{}, Others: []Outcome{}}
	before := outcomes(shot.Day, without)
	after := outcomes(tried.Day, with)
	for _, q := range batch {
		outlook.Requests = append(outlook.Requests, after[q.ID])
		delete(before, q.ID)
	}
	for _, q := range shot.Day.Requests {
		was, other := before[q.ID]
		is := after[q.ID]
		if was.Driver != "" && is.Driver != "" {
			is.Delay = hundredths(is.ArriveAt.Sub(was.ArriveAt).Minutes())
		}
		if !other || is.Driver == was.Driver && is.Delay == 0 {
			continue
		}
		if is.Driver != was.Driver {
			is.WasDriver = was.Driver
			outlook.Moved++
		}
		outlook.Cost = hundredths(outlook.Cost + float64(shot.Day.Weight(q.Priority))*is.Delay)
		outlook.Others = append(outlook.Others, is)
	}
	slices.SortStableFunc(outlook.Others, func(a, b Outcome) int { return cmp.Compare(b.Delay, a.Delay) })
	return outlook, nil
}

func hundredths(minutes float64) float64 { return math.Round(minutes*100) / 100 }

// withBatch returns d as the log would have it after the batch.
func withBatch(d *day.Day, batch []day.Request) *day.Day {
	out, progress := *d, day.Progress{}
	out.Requests = slices.Clone(d.Requests)
	if d.Progress != nil {
		progress, out.Progress = *d.Progress, &progress
		progress.NotBefore, progress.Drivers = maps.Clone(progress.NotBefore), slices.Clone(progress.Drivers)
	}
	for _, q := range batch {
		if !slices.ContainsFunc(d.Drivers, func(driver day.Driver) bool { return driver.ID == q.Driver }) {
			q.Driver = ""
		}
		at := slices.IndexFunc(d.Requests, func(old day.Request) bool { return old.ID == q.ID })
		if at < 0 {
			out.Requests = append(out.Requests, q)
			continue
		}
		without := func(ids []string) []string {
			return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == q.ID })
		}
		if old := d.Requests[at]; old.Site != q.Site || old.Ready != q.Ready {
			delete(progress.NotBefore, q.ID)
			for i := range progress.Drivers {
				progress.Drivers[i].Heading = without(progress.Drivers[i].Heading)
			}
		}
		q.Driver = cmp.Or(q.Driver, d.Requests[at].Driver)
		out.Requests[at], progress.Firm = q, without(progress.Firm)
	}
	return &out
}

func outcomes(d *day.Day, plan *day.Plan) map[string]Outcome {
	all := map[string]Outcome{}
	service := map[string]time.Duration{}
	for _, site := range d.Sites {
		service[site.ID] = time.Duration(site.ServiceMinutes * float64(time.Minute))
	}
	for _, tour := range plan.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				for _, id := range stop.Requests {
					all[id] = Outcome{
						Request:  id,
						Driver:   tour.Driver,
						PickupAt: stop.LeaveAt.Add(-service[stop.Site]),
						ArriveAt: trip.ArriveAt,
						Late: slices.DeleteFunc(
							slices.Concat(stop.Late, trip.Late),
							func(m day.Miss) bool { return m.Request != id && m.Request != "" },
						),
					}
				}
			}
		}
	}
	for _, u := range plan.Unassigned {
		all[u.Request] = Outcome{Request: u.Request, Reason: u.Reason, Detail: u.Detail}
	}
	return all
}

package replan

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/round"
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

// WithBatch returns the snapshot as the log would give it after a valid batch of requests.
func (s *Snapshot) WithBatch(batch []day.Request) *Snapshot {
	d := *s.Day
	d.Requests = slices.Clone(d.Requests)
	if d.Progress != nil {
		progress := *d.Progress
		progress.NotBefore = maps.Clone(progress.NotBefore)
		progress.Drivers = slices.Clone(progress.Drivers)
		d.Progress = &progress
	}
	for _, request := range batch {
		if !slices.ContainsFunc(d.Drivers, func(driver day.Driver) bool { return driver.ID == request.Driver }) {
			request.Driver = "" // a pin to a driver who is off lapses
		}
		i := slices.IndexFunc(s.Day.Requests, func(old day.Request) bool { return old.ID == request.ID })
		if i < 0 {
			d.Requests = append(d.Requests, request)
			continue
		}
		old := s.Day.Requests[i]
		request.Driver = cmp.Or(request.Driver, old.Driver)
		d.Requests[i] = request
		if d.Progress != nil {
			amendProgress(d.Progress, old, request)
		}
	}

	changed := *s
	changed.Day = &d
	changed.Steady = false
	changed.Unchanged = false
	return &changed
}

// amendProgress drops from a day's progress what no longer holds once a request is amended.
func amendProgress(progress *day.Progress, old, amended day.Request) {
	without := func(ids []string) []string {
		return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id == amended.ID })
	}
	progress.Firm = without(progress.Firm)
	if old.Site == amended.Site && old.Ready == amended.Ready {
		return
	}
	delete(progress.NotBefore, amended.ID)
	for i := range progress.Drivers {
		progress.Drivers[i].Heading = without(progress.Drivers[i].Heading)
	}
}

// Outlook compares a plan of the snapshot with a plan of [Snapshot.WithBatch].
func (s *Snapshot) Outlook(batch []day.Request, without, with *day.Plan) *Outlook {
	outlook := &Outlook{Revision: s.Revision, Requests: []Outcome{}, Others: []Outcome{}}
	before := outcomesOf(s.Day.Sites, without)
	after := outcomesOf(s.Day.Sites, with)
	for _, request := range batch {
		outlook.Requests = append(outlook.Requests, after[request.ID])
		delete(before, request.ID)
	}
	for _, request := range s.Day.Requests {
		was, isOther := before[request.ID]
		if !isOther {
			continue
		}
		now := after[request.ID]
		if was.Driver != "" && now.Driver != "" {
			now.Delay = round.Hundredths(now.ArriveAt.Sub(was.ArriveAt).Minutes())
		}
		if now.Driver != was.Driver {
			now.WasDriver = was.Driver
			outlook.Moved++
		} else if now.Delay == 0 {
			continue
		}
		outlook.Cost = round.Hundredths(outlook.Cost + float64(s.Day.Weight(request.Priority))*now.Delay)
		outlook.Others = append(outlook.Others, now)
	}
	slices.SortStableFunc(outlook.Others, func(a, b Outcome) int { return cmp.Compare(b.Delay, a.Delay) })
	return outlook
}

// outcomesOf maps the id of each request in a plan to its outcome.
func outcomesOf(sites []day.Site, plan *day.Plan) map[string]Outcome {
	serviceTime := map[string]time.Duration{}
	for _, site := range sites {
		serviceTime[site.ID] = time.Duration(site.ServiceMinutes * float64(time.Minute))
	}
	outcomes := map[string]Outcome{}
	for _, tour := range plan.Tours {
		for _, trip := range tour.Trips {
			for _, stop := range trip.Stops {
				for _, id := range stop.Requests {
					isAnothers := func(miss day.Miss) bool { return miss.Request != id && miss.Request != "" }
					outcomes[id] = Outcome{
						Request:  id,
						Driver:   tour.Driver,
						PickupAt: stop.LeaveAt.Add(-serviceTime[stop.Site]),
						ArriveAt: trip.ArriveAt,
						Late:     slices.DeleteFunc(slices.Concat(stop.Late, trip.Late), isAnothers),
					}
				}
			}
		}
	}
	for _, u := range plan.Unassigned {
		outcomes[u.Request] = Outcome{Request: u.Request, Reason: u.Reason, Detail: u.Detail}
	}
	return outcomes
}

package publisher

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store"
)

// detailsOf describes the labs, sites and requests of each driver's trips, and no others.
func detailsOf(
	tripsOf map[string][]day.Trip,
	d *ledger.Day,
	network *store.Network,
	date string,
) map[string]*store.TourDetails {
	w := describer{log: d, network: network.Day, clock: network.Clock(date), index: network.Day.SiteIndex()}
	staff := map[string]ledger.Duty{}
	for _, duty := range d.Staff(network.Day, date) {
		staff[duty.ID] = duty
	}
	all := map[string]*store.TourDetails{}
	for driver, trips := range tripsOf {
		duty, known := staff[driver]
		duty.Off = duty.Off || !known
		all[driver] = w.tour(duty, trips)
	}
	return all
}

// describer resolves the ids and the times of one day.
type describer struct {
	log     *ledger.Day
	network *day.Day
	clock   day.Clock
	index   map[string]int
}

func (w describer) tour(duty ledger.Duty, trips []day.Trip) *store.TourDetails {
	home := w.network.Labs[w.network.Home(duty.Driver)]
	details := &store.TourDetails{
		DriverName: duty.Name, Off: duty.Off, Lab: w.site(home.Site), BreakMinutes: duty.Break.Minutes,
		Sites: []store.TourSite{}, Requests: []store.TourRequest{},
	}
	listed := map[string]bool{}
	list := func(sites *[]store.TourSite, id string) {
		if _, found := w.index[id]; found && !listed[id] {
			*sites = append(*sites, w.site(id))
			listed[id] = true
		}
	}
	for _, trip := range trips {
		for _, stop := range trip.Stops {
			list(&details.Sites, stop.Site)
			for _, id := range stop.Requests {
				if q, found := w.log.Request(id); found {
					details.Requests = append(details.Requests, w.request(q))
				}
			}
		}
	}
	listed[home.Site] = true
	for _, lab := range w.network.Labs {
		if len(w.network.Labs) > 1 &&
			(lab.ID == home.ID || slices.ContainsFunc(trips, func(t day.Trip) bool { return t.Lab == lab.ID })) {
			details.Labs = append(details.Labs, store.TourLab{ID: lab.ID, Site: w.site(lab.Site)})
			listed[lab.Site] = true
		}
	}
	for _, trip := range trips {
		list(&details.OtherSites, trip.From)
		if trip.Break != nil {
			list(&details.OtherSites, trip.Break.Site)
		}
		if trip.Then != nil {
			list(&details.OtherSites, trip.Then.Site)
		}
	}
	return details
}

func (w describer) site(id string) store.TourSite {
	site := w.network.Sites[w.index[id]]
	return store.TourSite{Site: site, HoursAt: w.windows(site.Hours)}
}

func (w describer) windows(list day.List[[2]day.Time]) (windows []store.TourWindow) {
	for _, ends := range list.Items() {
		windows = append(windows, store.TourWindow{From: w.at(ends[0]), Until: w.at(ends[1])})
	}
	return windows
}

func (w describer) at(t day.Time) time.Time { return w.limit(w.clock.Minutes(t, math.Inf(1))) }

// limit is zero for +Inf.
func (w describer) limit(minutes float64) time.Time {
	if math.IsInf(minutes, 1) {
		return time.Time{}
	}
	return w.clock.At(minutes)
}

func (w describer) request(q day.Request) store.TourRequest {
	if q.Size == 1 {
		q.Size = 0
	}
	return store.TourRequest{
		ID: q.ID, Priority: cmp.Or(q.Priority, day.Routine), Specimen: q.Specimen,
		ReadyAt: w.at(q.Ready), DueAt: w.at(q.Due), DeliverByAt: w.limit(w.network.Deadline(w.clock, q)),
		WindowsAt: w.windows(q.Windows), Needs: q.Needs.Items(), Size: q.Size, Labs: q.Labs.Items(),
	}
}

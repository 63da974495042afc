package publisher

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/published"
)

// detailsOf describes the labs, sites and requests of each driver's trips, and no others.
func detailsOf(
	tripsOf map[string][]day.Trip,
	d *ledger.Day,
	network *ledger.Network,
	date string,
) map[string]*published.TourDetails {
	w := describer{log: d, network: network.Day, clock: network.Clock(date), siteIndex: network.Day.SiteIndex()}
	staff := map[string]ledger.Duty{}
	for _, duty := range d.Staff(network.Day, date) {
		staff[duty.ID] = duty
	}
	all := map[string]*published.TourDetails{}
	for driver, trips := range tripsOf {
		duty, known := staff[driver]
		duty.Off = duty.Off || !known
		all[driver] = w.tour(duty, trips)
	}
	return all
}

// describer resolves the ids and the times of one day.
type describer struct {
	log       *ledger.Day
	network   *day.Day
	clock     day.Clock
	siteIndex map[string]int
}

func (w describer) tour(duty ledger.Duty, trips []day.Trip) *published.TourDetails {
	home := w.network.Labs[w.network.Home(duty.Driver)]
	details := &published.TourDetails{
		DriverName:   duty.Name,
		Off:          duty.Off,
		Lab:          w.site(home.Site),
		BreakMinutes: duty.Break.Minutes,
		Sites:        []published.TourSite{},
		Requests:     []published.TourRequest{},
	}
	described := map[string]bool{}
	appendOnce := func(sites []published.TourSite, id string) []published.TourSite {
		if _, known := w.siteIndex[id]; !known || described[id] {
			return sites
		}
		described[id] = true
		return append(sites, w.site(id))
	}

	for _, trip := range trips {
		for _, stop := range trip.Stops {
			details.Sites = appendOnce(details.Sites, stop.Site)
			for _, id := range stop.Requests {
				if request, found := w.log.Request(id); found {
					details.Requests = append(details.Requests, w.request(request))
				}
			}
		}
	}

	described[home.Site] = true
	for _, lab := range w.labsOf(home, trips) {
		details.Labs = append(details.Labs, published.TourLab{ID: lab.ID, Site: w.site(lab.Site)})
		described[lab.Site] = true
	}

	for _, trip := range trips {
		details.OtherSites = appendOnce(details.OtherSites, trip.From)
		if trip.Break != nil {
			details.OtherSites = appendOnce(details.OtherSites, trip.Break.Site)
		}
		if trip.Then != nil {
			details.OtherSites = appendOnce(details.OtherSites, trip.Then.Site)
		}
	}
	return details
}

// labsOf returns the driver's home lab and the labs of their trips, or nil if the network has only one.
func (w describer) labsOf(home day.Lab, trips []day.Trip) []day.Lab {
	if len(w.network.Labs) == 1 {
		return nil
	}
	var labs []day.Lab
	for _, lab := range w.network.Labs {
		visited := slices.ContainsFunc(trips, func(trip day.Trip) bool { return trip.Lab == lab.ID })
		if visited || lab.ID == home.ID {
			labs = append(labs, lab)
		}
	}
	return labs
}

func (w describer) site(id string) published.TourSite {
	site := w.network.Sites[w.siteIndex[id]]
	return published.TourSite{Site: site, HoursAt: w.windows(site.Hours)}
}

func (w describer) windows(list day.List[[2]day.Time]) (windows []published.TourWindow) {
	for _, ends := range list.Items() {
		windows = append(windows, published.TourWindow{From: w.at(ends[0]), Until: w.at(ends[1])})
	}
	return windows
}

// at returns the zero time for a time that is not set.
func (w describer) at(t day.Time) time.Time { return w.instant(w.clock.Minutes(t, math.Inf(1))) }

// instant returns the time so many minutes into the day. No limit, which is +Inf, becomes the zero
// time and is left out of the JSON.
func (w describer) instant(minutes float64) time.Time {
	if math.IsInf(minutes, 1) {
		return time.Time{}
	}
	return w.clock.At(minutes)
}

func (w describer) request(request day.Request) published.TourRequest {
	if request.Size == 1 {
		request.Size = 0 // the default size is left out of the JSON
	}
	return published.TourRequest{
		ID:          request.ID,
		Priority:    cmp.Or(request.Priority, day.Routine),
		Specimen:    request.Specimen,
		ReadyAt:     w.at(request.Ready),
		DueAt:       w.at(request.Due),
		DeliverByAt: w.instant(w.network.Deadline(w.clock, request)),
		WindowsAt:   w.windows(request.Windows),
		Needs:       request.Needs.Items(),
		Size:        request.Size,
		Labs:        request.Labs.Items(),
	}
}

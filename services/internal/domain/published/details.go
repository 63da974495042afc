package published

import (
	"time"

	"github.com/labroute/labroute/pkg/day"
)

// TourDetails is what a driver needs to know of the ids in their tour, since
// their token cannot read the network or the requests.
type TourDetails struct {
	DriverName string        `json:"driver_name,omitempty"`
	Off        bool          `json:"off,omitempty" doc:"The driver is not on duty."`
	Lab        TourSite      `json:"lab" doc:"The site of the driver's home lab."`
	Labs       []TourLab     `json:"labs,omitempty" doc:"In a network with several: the home lab, and those at which the trips end."`
	Sites      []TourSite    `json:"sites" doc:"The sites of the stops."`
	OtherSites []TourSite    `json:"other_sites,omitempty" doc:"The sites that only a trip's from, then or break names."`
	Requests   []TourRequest `json:"requests" doc:"The requests of the stops."`

	BreakMinutes float64 `json:"break_minutes,omitempty" doc:"The length of the driver's break, whether or not a trip shows it."`
}

// TourLab is a lab at which a tour may deliver.
type TourLab struct {
	ID   string   `json:"id"`
	Site TourSite `json:"site"`
}

// TourSite is a site that a tour visits.
type TourSite struct {
	day.Site
	HoursAt []TourWindow `json:"hours_at,omitempty" doc:"Its hours on the tour's day."`
}

// TourWindow is a span of time with both ends resolved.
type TourWindow struct {
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
}

// TourRequest is a request with its times resolved.
type TourRequest struct {
	ID          string       `json:"id"`
	Priority    day.Priority `json:"priority" enum:"routine,urgent,stat"`
	Specimen    string       `json:"specimen,omitempty"`
	ReadyAt     time.Time    `json:"ready_at"`
	DueAt       time.Time    `json:"due_at,omitzero"`
	DeliverByAt time.Time    `json:"deliver_by_at,omitzero" doc:"The sooner of deliver_by and the end of the specimen's stability."`
	WindowsAt   []TourWindow `json:"windows_at,omitempty"`
	Needs       []string     `json:"needs,omitempty"`
	Size        float64      `json:"size,omitempty" doc:"Absent if it is 1."`
	Labs        []string     `json:"labs,omitempty" doc:"The ids of the labs that take it. Absent if any does."`
}

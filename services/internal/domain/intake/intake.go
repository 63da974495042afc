// Package intake decides whether requests fit a day, and whether a day fits a network. It stores nothing,
// so a real call, a dry run and a what-if are all refused in the same words.
package intake

import (
	"fmt"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// MaxRequests is the most that package day lets a day hold.
const MaxRequests = 100_000

// Admission is what a batch of requests would do to a day.
type Admission struct {
	// Changes holds the requests that are new or amended.
	Changes []day.Request
	// Added is how many of the changes are new.
	Added int
}

// CollectedError refuses to move a request to another site once a driver has collected it.
type CollectedError struct{ Request, Driver string }

// Error names the request and the driver.
func (e *CollectedError) Error() string {
	return fmt.Sprintf("request %q cannot change its site: driver %q has collected it", e.Request, e.Driver)
}

// Admit checks a batch of requests against a day. The error is a [day.Faults] or a [*CollectedError].
func Admit(log *ledger.Day, network *day.Day, date string, batch []day.Request) (Admission, error) {
	if err := validateBatch(log, network, date, batch); err != nil {
		return Admission{}, err
	}
	clock, _ := day.NewClock(date, network.Timezone) // both have just been validated
	changes, added := log.Changes(batch, clock)
	if total := log.Len() + added; total > MaxRequests {
		message := fmt.Sprintf("the day would hold %d; the limit is %d", total, MaxRequests)
		return Admission{}, day.Faults{{Place: "requests", Message: message}}
	}
	if err := CheckSitesInUse(log, network, changes); err != nil {
		return Admission{}, err
	}
	for _, request := range changes {
		old, known := log.Request(request.ID)
		if !known || old.Site == request.Site {
			continue
		}
		if driver, collected := log.Holder(request.ID); collected {
			return Admission{}, &CollectedError{Request: request.ID, Driver: driver}
		}
	}
	return Admission{Changes: changes, Added: added}, log.CheckNeeds(changes)
}

// validateBatch leaves the day's other requests out, so that each fault's place is its place in the batch.
func validateBatch(log *ledger.Day, network *day.Day, date string, batch []day.Request) error {
	alone := dayOf(network, date, batch)
	alone.Schedule = nil
	alone.Drivers = nil
	for _, duty := range log.Staff(network, date) {
		alone.Drivers = append(alone.Drivers, day.Driver{ID: duty.ID})
	}
	return alone.Validate()
}

// RequestsToFit returns the requests of a day that an edit of its network must not break.
func RequestsToFit(m calendar.Moment) []day.Request {
	return m.Log.RequestsToFit(m.IsAhead())
}

// CheckFit returns the faults that a day's [RequestsToFit] requests have under the moment's network.
func CheckFit(m calendar.Moment) error {
	if m.Log.Len() == 0 {
		return nil
	}
	return dayOf(m.Network, m.Date, RequestsToFit(m)).Validate()
}

// dayOf returns the day that these requests make on a network.
func dayOf(network *day.Day, date string, requests []day.Request) *day.Day {
	d := *network
	d.Date = date
	d.Requests = requests
	return &d
}

package intake

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/calendar"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

const date = "2099-01-05"

// networkOf has a lab, one driver, and the sites s0, s1 and so on.
func networkOf(sites int) *day.Day {
	network := &day.Day{
		Sites:   []day.Site{{ID: "L", Lat: new(53.0), Lon: new(-2.0)}},
		Labs:    []day.Lab{{ID: "main", Site: "L"}},
		Drivers: []day.Driver{{ID: "d"}},
	}
	for i := range sites {
		network.Sites = append(network.Sites, day.Site{ID: fmt.Sprint("s", i), Lat: new(53.1), Lon: new(-2.0)})
	}
	return network
}

func request(id, site string) day.Request {
	return day.Request{ID: id, Site: site, Ready: day.Minutes(540)}
}

// logWithAPickup holds a at s0, which d has collected, and b at s1.
func logWithAPickup(t *testing.T) *ledger.Day {
	var log ledger.Day
	pickup := ledger.Event{ID: "1", Driver: "d", Type: ledger.PickedUp, Requests: []string{"a"}}
	for i, entry := range []*ledger.Entry{
		{Kind: ledger.KindRequests, Requests: []day.Request{request("a", "s0"), request("b", "s1")}},
		{Kind: ledger.KindEvent, Event: &pickup},
	} {
		entry.Previous = log.Head
		if err := log.Apply(uint64(i+1), entry); err != nil {
			t.Fatal(err)
		}
	}
	return &log
}

func TestOnlyNewAndAmendedRequestsAreChanges(t *testing.T) {
	batch := []day.Request{request("a", "s0"), request("b", "s0"), request("c", "s1")}
	got, err := Admit(logWithAPickup(t), networkOf(2), date, batch)
	if err != nil || got.Added != 1 || !slices.Equal(got.Changes, batch[1:]) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAFaultIsPlacedInTheBatch(t *testing.T) {
	_, err := Admit(logWithAPickup(t), networkOf(2), date, []day.Request{request("c", "nowhere")})
	if err == nil || !strings.HasPrefix(err.Error(), "requests[0].site") {
		t.Errorf("got %v", err)
	}
}

func TestACollectedRequestKeepsItsSite(t *testing.T) {
	_, err := Admit(logWithAPickup(t), networkOf(2), date, []day.Request{request("a", "s1")})
	if collected, ok := errors.AsType[*CollectedError](err); !ok || collected.Driver != "d" {
		t.Errorf("got %v", err)
	}
}

func TestADayFitsOnlyANetworkThatHasItsSites(t *testing.T) {
	moment := calendar.Moment{Log: logWithAPickup(t), Network: networkOf(2), Date: date}
	if err := CheckFit(moment); err != nil {
		t.Error(err)
	}
	moment.Network = networkOf(1)
	if CheckFit(moment) == nil {
		t.Error("the day fits a network without s1")
	}
}

func TestADayWithEstimatedTimesVisitsALimitedNumberOfSites(t *testing.T) {
	network := networkOf(maxEstimatedSites + 1)
	var batch []day.Request
	for _, site := range network.Sites[1:] {
		batch = append(batch, request(site.ID, site.ID))
	}
	if err := CheckSitesInUse(&ledger.Day{}, network, batch[1:]); err != nil {
		t.Error(err)
	}
	if CheckSitesInUse(&ledger.Day{}, network, batch) == nil {
		t.Error("one site too many was accepted")
	}
}

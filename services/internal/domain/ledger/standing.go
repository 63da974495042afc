package ledger

import "github.com/labroute/labroute/pkg/day"

// StandingChange brings a day into line with its network's standing orders.
type StandingChange struct {
	Requests []day.Request `json:"requests,omitempty"`
	Withdraw []string      `json:"withdraw,omitempty"`
}

// StandingChange returns what the network's standing orders would change, or nil. A
// request that somebody has amended, cancelled or collected is left alone.
func (d *Day) StandingChange(network *day.Day, date string) *StandingChange {
	orders := day.Day{Date: date, Schedule: network.Schedule}
	change := &StandingChange{}
	ordered := map[string]bool{}
	for _, request := range orders.Scheduled().Requests {
		ordered[request.ID] = true
		s := d.slot(request.ID)
		isNew := s == nil
		if isNew || d.followsStandingOrder(s) && (s.cancelled || s.request != request) {
			change.Requests = append(change.Requests, request)
		}
	}
	for i := range d.slots {
		s := &d.slots[i]
		if d.followsStandingOrder(s) && !s.cancelled && !ordered[s.request.ID] {
			change.Withdraw = append(change.Withdraw, s.request.ID)
		}
	}
	if change.Requests == nil && change.Withdraw == nil {
		return nil
	}
	return change
}

// followsStandingOrder reports whether a standing order may still change a request.
func (d *Day) followsStandingOrder(s *slot) bool {
	return s.fromStandingOrder && !d.reported().request(s.request.ID).isCollected()
}

// RequestsToFit returns the requests that a new network must fit. They have no pins,
// since a pin lapses with its driver. If the day will follow the new network's standing
// orders, the requests that those would replace are left out.
func (d *Day) RequestsToFit(followsStandingOrders bool) (requests []day.Request) {
	for i := range d.slots {
		s := &d.slots[i]
		if s.cancelled || followsStandingOrders && d.followsStandingOrder(s) {
			continue
		}
		request := s.request
		request.Driver = ""
		requests = append(requests, request)
	}
	return requests
}

func (d *Day) applyStanding(step Step, change *StandingChange) {
	step.By = "schedule"
	for _, request := range change.Requests {
		s := d.putRequest(step, request)
		s.fromStandingOrder = true
	}
	for _, id := range change.Withdraw {
		if s := d.cancelRequest(step, id); s != nil {
			s.fromStandingOrder = true
		}
	}
}

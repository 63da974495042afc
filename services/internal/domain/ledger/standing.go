package ledger

import "github.com/labroute/labroute/pkg/day"

// Standing brings a day into line with its network's standing orders.
type Standing struct {
	Requests []day.Request `json:"requests,omitempty"`
	Withdraw []string      `json:"withdraw,omitempty"`
}

// Standing returns what the network's standing orders would change, or nil. A
// request that somebody has amended, cancelled or collected is left alone.
func (d *Day) Standing(network *day.Day, date string) *Standing {
	orders := day.Day{Date: date, Schedule: network.Schedule}
	change := &Standing{}
	wanted := map[string]bool{}
	for _, q := range orders.Scheduled().Requests {
		wanted[q.ID] = true
		if s := d.slot(q.ID); s == nil || d.follows(s) && (s.cancelled || s.request != q) {
			change.Requests = append(change.Requests, q)
		}
	}
	for i := range d.slots {
		if s := &d.slots[i]; d.follows(s) && !s.cancelled && !wanted[s.request.ID] {
			change.Withdraw = append(change.Withdraw, s.request.ID)
		}
	}
	if change.Requests == nil && change.Withdraw == nil {
		return nil
	}
	return change
}

// follows reports whether a request is still its standing order's to change.
func (d *Day) follows(s *slot) bool {
	return s.standing && d.replay().parcel(s.request.ID).driver == ""
}

// Binding returns the requests that a new network must fit. Pins are left out,
// as they lapse with their drivers; so are, if follow is set, the requests that
// would follow the standing orders.
func (d *Day) Binding(follow bool) (requests []day.Request) {
	for i := range d.slots {
		if s := &d.slots[i]; !s.cancelled && (!follow || !d.follows(s)) {
			q := s.request
			q.Driver = ""
			requests = append(requests, q)
		}
	}
	return requests
}

func (d *Day) stand(step Step, change *Standing) {
	step.By = "schedule"
	for _, q := range change.Requests {
		d.put(step, q).standing = true
	}
	for _, id := range change.Withdraw {
		if s := d.cancel(step, id); s != nil {
			s.standing = true
		}
	}
}

package ledger

import (
	"cmp"

	"github.com/labroute/labroute/pkg/day"
)

func (d *Day) put(q day.Request) {
	i, known := d.slotOf[q.ID]
	if !known {
		if d.slotOf == nil {
			d.slotOf = map[string]int{}
		}
		i = len(d.slots)
		d.slotOf[q.ID] = i
		d.slots = append(d.slots, slot{cancelled: true})
	}
	if d.slots[i].cancelled {
		d.open++
	}
	d.slots[i] = slot{request: q}
}

// Len counts the requests that are not cancelled.
func (d *Day) Len() int { return d.open }

// Lookup reports whether the day ever held a request with this id, and whether
// it is cancelled now.
func (d *Day) Lookup(id string) (known, cancelled bool) {
	i, known := d.slotOf[id]
	return known, known && d.slots[i].cancelled
}

// Requests returns a copy of the requests that are not cancelled, in the order
// of their first arrival.
func (d *Day) Requests() []day.Request {
	requests, _ := d.Page(0, d.open)
	return requests
}

// Page returns up to limit of [Day.Requests], starting at cursor, where 0 is
// the start. Next is the cursor of the following page, or 0 if there is none.
// Changes between two pages never repeat or skip a request that stays.
func (d *Day) Page(cursor, limit int) (requests []day.Request, next int) {
	requests = make([]day.Request, 0, min(limit, d.open))
	for i := cursor; i < len(d.slots); i++ {
		if d.slots[i].cancelled {
			continue
		}
		if len(requests) == limit {
			return requests, i
		}
		requests = append(requests, d.slots[i].request)
	}
	return requests, 0
}

// Changes returns those of batch that would change the day, and how many of
// them are new rather than amended. A request that says the same in other
// words, such as 540 for "09:00", changes nothing.
func (d *Day) Changes(batch []day.Request, clock day.Clock) (changes []day.Request, added int) {
	for _, q := range batch {
		i, known := d.slotOf[q.ID]
		if !known || d.slots[i].cancelled {
			added++
		} else if plain(d.slots[i].request, clock) == plain(q, clock) {
			continue
		}
		changes = append(changes, q)
	}
	return changes, added
}

// plain gives each meaning of a request one spelling.
func plain(q day.Request, clock day.Clock) day.Request {
	for _, t := range []*day.Time{&q.Ready, &q.Due, &q.DeliverBy} {
		if !t.IsZero() {
			*t = day.Minutes(clock.Minutes(*t, 0))
		}
	}
	q.Priority = cmp.Or(q.Priority, day.Routine)
	return q
}

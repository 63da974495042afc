package model

import (
	"fmt"
	"iter"
	"slices"
)

// Visit is one step of a tour: a pickup, a delivery at a lab, or the break.
type Visit int32

// Break is the driver's break, taken where the visit before it leaves them.
const Break Visit = -1

// Pickup returns the visit that collects request j.
func Pickup(j int) Visit { return Visit(j) }

// Delivery returns the visit that ends a trip at a lab.
func Delivery(lab int) Visit { return Visit(-2 - lab) }

// IsPickup reports whether v collects a request.
func (v Visit) IsPickup() bool { return v >= 0 }

// IsDelivery reports whether v ends a trip.
func (v Visit) IsDelivery() bool { return v < Break }

// Request returns the request of a pickup.
func (v Visit) Request() int { return int(v) }

// Lab returns the lab of a delivery.
func (v Visit) Lab() int { return int(-2 - v) }

func (v Visit) String() string {
	switch {
	case v.IsPickup():
		return fmt.Sprint("r", v.Request())
	case v.IsDelivery():
		return fmt.Sprint("lab", v.Lab())
	}
	return "break"
}

// Tour is one driver's visits in order. Its times follow from that order.
//
// A tour that is not empty ends with a delivery, and each delivery ends a trip.
// Pickups in a row at one place are one stop, unless the break parts them.
type Tour []Visit

// Requests yields the requests that a tour collects, in order.
func (t Tour) Requests() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, v := range t {
			if v.IsPickup() && !yield(v.Request()) {
				return
			}
		}
	}
}

// Trips yields the parts of a tour that each end with a delivery. A break at a
// lab belongs to the trip that follows it.
func (t Tour) Trips() iter.Seq[Tour] {
	return func(yield func(Tour) bool) {
		from := 0
		for at, v := range t {
			if !v.IsDelivery() {
				continue
			}
			if !yield(t[from : at+1 : at+1]) {
				return
			}
			from = at + 1
		}
	}
}

// WithoutBreak returns a copy of the tour that takes no break.
func (t Tour) WithoutBreak() Tour {
	return slices.DeleteFunc(slices.Clone(t), func(v Visit) bool { return v == Break })
}

// Keeping returns a copy of driver d's tour with only the pickups that keep
// accepts. A trip that is left with none goes too, unless the driver is on it.
func (t Tour) Keeping(d *Driver, keep func(request int) bool) Tour {
	var kept Tour
	onTrip := d.OnRoad()
	for _, v := range t {
		switch {
		case v == Break:
			kept = append(kept, v)
		case v.IsPickup() && keep(v.Request()):
			kept = append(kept, v)
			onTrip = true
		case v.IsDelivery() && onTrip:
			kept = append(kept, v)
			onTrip = false
		}
	}
	if last := len(kept) - 1; last >= 0 && kept[last] == Break {
		return kept[:last]
	}
	return kept
}

package table

import (
	"fmt"

	"github.com/labroute/labroute/pkg/day"
)

// Prices holds the prices of a day. They are given beside a table, since no table
// has a column for them. A price that is nil leaves the day's own.
type Prices struct {
	Driving, Waiting *float64
}

// IsZero reports whether no price is given.
func (p Prices) IsZero() bool { return p == Prices{} }

// Apply sets the prices that are given.
func (p Prices) Apply(d *day.Day) {
	if p.Driving != nil {
		d.DrivingPrice = *p.Driving
	}
	if p.Waiting != nil {
		d.WaitingPrice = p.Waiting
	}
}

// ParsePrice reads a price of driving or of waiting.
func ParsePrice(text string) (float64, error) {
	const most = 1000 // package day's limit
	price, ok := parseNumber(text)
	if !ok || price < 0 || price > most {
		return 0, fmt.Errorf("%s is not a number from 0 to %d", quote(text), most)
	}
	return price, nil
}

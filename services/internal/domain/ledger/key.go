package ledger

import "time"

// Key names one day of one network.
type Key struct {
	Network string
	// Date is YYYY-MM-DD.
	Date string
}

// AddDays returns the key of a later day of the same network, or of an earlier one if
// days is negative. The key's date must be valid.
func (k Key) AddDays(days int) Key {
	date, _ := time.Parse(time.DateOnly, k.Date)
	return Key{Network: k.Network, Date: date.AddDate(0, 0, days).Format(time.DateOnly)}
}

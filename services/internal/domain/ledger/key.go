package ledger

// Key names one day of one network.
type Key struct {
	Network string
	// Date is YYYY-MM-DD.
	Date string
}

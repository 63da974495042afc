package api

import (
	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// Receipt answers a write that is now stored.
type Receipt struct {
	Revision uint64 `json:"revision" doc:"The revision of the day, or of the network, that holds the change."`
}

// RequestsReceipt answers a batch of requests that is now stored.
type RequestsReceipt struct {
	Receipt
	Added     int `json:"added"`
	Amended   int `json:"amended"`
	Unchanged int `json:"unchanged"`
}

// Batch is the body that submits requests.
type Batch struct {
	Requests []day.Request `json:"requests"`
}

// Statuses is where each of a day's requests stands.
type Statuses struct {
	Requests    []ledger.Custody `json:"requests"`
	Revision    uint64           `json:"revision"`
	PlanVersion uint64           `json:"plan_version"`
}

// Page is one page of a day's requests.
type Page struct {
	Requests []day.Request `json:"requests"`
	Revision uint64        `json:"revision" doc:"The day's revision when this page was read."`
	Next     string        `json:"next,omitempty" doc:"The path and query of the next page, where there is one."`
}

package api

import "github.com/labroute/labroute/services/internal/store/broker"

// ParkedPath is the path of the list of parked messages.
const ParkedPath = "/v1/parked"

// ParkedPage is one page of the parked messages, the oldest first.
type ParkedPage struct {
	Parked []broker.Parked `json:"parked"`
	Next   string          `json:"next,omitempty" doc:"The path and query of the next page, where there is one."`
}

// ParkedMessage is a parked message with its body.
type ParkedMessage struct {
	broker.Parked
	Body string `json:"body" doc:"As text. Bytes that are not UTF-8 are shown as U+FFFD, and replayed as they were."`
}

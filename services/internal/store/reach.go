package store

const (
	inboxPrefix       = "_INBOX."
	driverInboxPrefix = inboxPrefix + "driver."
)

// Reach is the subjects that an outside program may use.
type Reach struct {
	Publish, Subscribe []string
	// Inbox is the prefix of the subjects on which it may take replies.
	Inbox string
}

// DriverReach is one driver's tours, on any day.
func DriverReach(network, driver string) Reach {
	tail := Encode(network) + ".*." + Encode(driver)
	return Reach{
		Publish: []string{newestPrefix + tail}, Subscribe: []string{toursPrefix + tail},
		Inbox: driverInboxPrefix + Encode(network) + "." + Encode(driver),
	}
}

// SubmitterReach is one network's requests and their receipts.
func SubmitterReach(network string) Reach {
	n := Encode(network)
	return Reach{
		Publish: []string{requestsPrefix + n + ".*"}, Subscribe: []string{receiptsPrefix + n + ".>"},
		Inbox: inboxPrefix + "submitter." + n,
	}
}

// DispatcherReach is all of one network's subjects that are not the services' own.
func DispatcherReach(network string) Reach {
	n := Encode(network)
	return Reach{
		Publish: []string{requestsPrefix + n + ".*", newestPrefix + n + ".*.*"},
		Subscribe: []string{
			receiptsPrefix + n + ".>",
			toursPrefix + n + ".>",
			alertsPrefix + n + ".>",
			seenPrefix + n + ".>",
		},
		Inbox: inboxPrefix + "dispatcher." + n,
	}
}

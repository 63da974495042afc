package broker

import "strings"

const (
	inboxPrefix       = "_INBOX."
	driverInboxPrefix = inboxPrefix + "driver."
	// importedReplyPrefix is what NATS puts in place of a reply subject of another
	// account. No client may use it.
	importedReplyPrefix = "_R_."
)

// Permissions lists the subjects that an outside program may use.
type Permissions struct {
	Publish   []string
	Subscribe []string
	// Inbox is the prefix of the subjects on which it may take replies.
	Inbox string
}

// DriverPermissions covers one driver's tours, on any day.
func DriverPermissions(network, driver string) Permissions {
	anyDay := Escape(network) + ".*." + Escape(driver)
	return Permissions{
		Publish:   []string{NewestTourPrefix + anyDay},
		Subscribe: []string{ToursPrefix + anyDay},
		Inbox:     driverInboxPrefix + Escape(network) + "." + Escape(driver),
	}
}

// SubmitterPermissions covers one network's requests and their receipts.
func SubmitterPermissions(network string) Permissions {
	escaped := Escape(network)
	return Permissions{
		Publish:   []string{RequestsPrefix + escaped + ".*"},
		Subscribe: []string{ReceiptsPrefix + escaped + ".>"},
		Inbox:     inboxPrefix + "submitter." + escaped,
	}
}

// DispatcherPermissions covers all of one network's subjects that are not the
// services' own.
func DispatcherPermissions(network string) Permissions {
	escaped := Escape(network)
	return Permissions{
		Publish: []string{
			RequestsPrefix + escaped + ".*",
			NewestTourPrefix + escaped + ".*.*",
		},
		Subscribe: []string{
			ReceiptsPrefix + escaped + ".>",
			ToursPrefix + escaped + ".>",
			AlertsPrefix + escaped + ".>",
			SeenPrefix + escaped + ".>",
		},
		Inbox: inboxPrefix + "dispatcher." + escaped,
	}
}

// MayReply reports whether an answer about a driver may be sent to a reply subject.
// That must be an inbox, and not another driver's. NATS does not check reply subjects,
// so a driver could otherwise have an answer written to a stream or sent to a colleague.
func MayReply(reply, network, driver string) bool {
	if strings.HasPrefix(reply, driverInboxPrefix) {
		return strings.HasPrefix(reply, DriverPermissions(network, driver).Inbox+".")
	}
	return strings.HasPrefix(reply, inboxPrefix) || strings.HasPrefix(reply, importedReplyPrefix)
}

package broker

import (
	"context"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/services/internal/domain/ledger"
)

// The prefixes of the subjects. Most are followed by {network}.{date}.
const (
	LogPrefix         = "labroute.log."
	RequestsPrefix    = "labroute.requests."
	ReceiptsPrefix    = "labroute.receipts."
	InstancesPrefix   = "labroute.instances."
	DraftsPrefix      = "labroute.drafts."
	RefinementsPrefix = "labroute.refinements."
	PlansPrefix       = "labroute.plans."
	ToursPrefix       = "labroute.tours."
	StoredToursPrefix = "labroute.stored.tours."
	NewestTourPrefix  = "labroute.newest.tours."
	SeenPrefix        = "labroute.seen."
	StoredSeenPrefix  = "labroute.stored.seen."
	AlertsPrefix      = "labroute.alerts."
	TokensPrefix      = "labroute.tokens."
	RoadsPrefix       = "labroute.roads."
	ParkedPrefix      = "labroute.parked."
	triesPrefix       = "labroute.tries."
	replaysPrefix     = "labroute.replays."
)

const (
	// NetworkToken takes the place of the date in the log's subject for a network itself.
	NetworkToken = "network"
	// AllNetworksSubject matches the [NetworkSubject] of every network.
	AllNetworksSubject = LogPrefix + "*." + NetworkToken
)

// DaySubject returns PREFIX{network}.{date}.
func DaySubject(prefix string, key ledger.Key) string {
	return prefix + Escape(key.Network) + "." + Escape(key.Date)
}

// DriverSubject returns PREFIX{network}.{date}.{driver}.
func DriverSubject(prefix string, key ledger.Key, driver string) string {
	return DaySubject(prefix, key) + "." + Escape(driver)
}

// NetworkSubject returns the subject on which the log holds a network's revisions.
func NetworkSubject(id string) string {
	return LogPrefix + Escape(id) + "." + NetworkToken
}

// ParseDaySubject reads a subject of the form PREFIX{network}.{date}. It does not
// check that the date is one.
func ParseDaySubject(prefix, subject string) (key ledger.Key, ok bool) {
	escaped, date, found := strings.Cut(strings.TrimPrefix(subject, prefix), ".")
	if !found || strings.Contains(date, ".") {
		return ledger.Key{}, false
	}
	network, err := url.PathUnescape(escaped)
	if err != nil {
		return ledger.Key{}, false
	}
	return ledger.Key{Network: network, Date: date}, true
}

// Escape makes an id safe as one token of a subject, key or URL path. ASCII
// letters, digits, "-" and "_" stay, and every other byte becomes %XX.
func Escape(id string) string {
	var out strings.Builder
	for _, c := range []byte(id) {
		isLetter := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
		isDigit := '0' <= c && c <= '9'
		if isLetter || isDigit || c == '-' || c == '_' {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, "%%%02X", c)
		}
	}
	return out.String()
}

// CountBySubject returns how many messages a stream holds on each subject that
// matches filter.
func (c *Conn) CountBySubject(ctx context.Context, stream, filter string) (map[string]uint64, error) {
	ctx, cancel := context.WithTimeout(ctx, CallTimeout)
	defer cancel()
	handle, err := c.JetStream.Stream(ctx, stream) // not the shared handle, since Info writes to it
	if err != nil {
		return nil, err
	}
	info, err := handle.Info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil {
		return nil, err
	}
	return info.State.Subjects, nil
}

// Children lists, sorted and unescaped, each last token that follows parent in the
// subjects of a stream.
func (c *Conn) Children(ctx context.Context, stream, parent string) ([]string, error) {
	counts, err := c.CountBySubject(ctx, stream, parent+".*")
	if err != nil {
		return nil, fmt.Errorf("list %s: %w", parent, err)
	}
	var names []string
	for _, subject := range slices.Sorted(maps.Keys(counts)) {
		name, err := url.PathUnescape(strings.TrimPrefix(subject, parent+"."))
		if err == nil {
			names = append(names, name)
		}
	}
	return names, nil
}

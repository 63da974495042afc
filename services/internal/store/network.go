package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
)

// Network is one revision of a network. It is shared: do not change it.
type Network struct {
	// Revision is the position in the log at which it was stored.
	Revision uint64
	// Day is what is planned: Given, with its road times if it has any. It has no
	// date and no requests.
	Day *day.Day
	// Given is the network as its user stated it.
	Given *day.Day
	// Roads is nil if nothing was fetched for this revision.
	Roads *Roads

	StoredAt time.Time

	fingerprint string
}

// On returns the day that these requests make on this network. It shares the
// network's sites, drivers and matrix.
func (n *Network) On(date string, requests []day.Request) *day.Day {
	d := *n.Day
	d.Date, d.Requests = date, requests
	return &d
}

// Clock returns the clock of a valid date in the network's zone.
func (n *Network) Clock(date string) day.Clock {
	clock, _ := day.NewClock(date, n.Day.Timezone) // the zone was valid when it was stored
	return clock
}

// HasDriver reports whether the network has a driver with this id.
func (n *Network) HasDriver(id string) bool {
	return slices.ContainsFunc(n.Day.Drivers, func(d day.Driver) bool { return d.ID == id })
}

// networkRecord keeps the matrix apart, so that an edit of the drivers does
// not store it again.
type networkRecord struct {
	Format  int     `json:"format"`
	Network day.Day `json:"network"`
	// Matrix names the object that holds travel.minutes.
	Matrix string `json:"matrix,omitempty"`
	Roads  *Roads `json:"roads,omitempty"`
	// RoadMatrix names the object that holds the minutes of Roads.
	RoadMatrix string `json:"road_matrix,omitempty"`
}

func networkSubject(id string) string { return logPrefix + Encode(id) + "." + networkToken }

// Network returns the newest revision of a network, or [ErrNotFound].
func (s *Store) Network(ctx context.Context, id string) (*Network, error) {
	msg, err := s.last(ctx, logStream, networkSubject(id))
	if err != nil {
		return nil, err
	}
	if msg == nil {
		return nil, ErrNotFound
	}
	if n, ok := s.networks.get(msg.Sequence); ok {
		return n, nil
	}
	return s.readNetwork(ctx, msg)
}

// NetworkAt returns the given revision of a network.
func (s *Store) NetworkAt(ctx context.Context, id string, revision uint64) (*Network, error) {
	if n, ok := s.networks.get(revision); ok {
		return n, nil
	}
	msg, err := s.logged(ctx, networkSubject(id), revision)
	if err != nil {
		return nil, err
	}
	return s.readNetwork(ctx, msg)
}

func (s *Store) readNetwork(ctx context.Context, msg *jetstream.RawStreamMsg) (*Network, error) {
	var record networkRecord
	if err := s.decode(ctx, msg.Header, msg.Data, &record); err != nil {
		return nil, fmt.Errorf("read %s: %w", msg.Subject, err)
	}
	fingerprint, err := record.fingerprint()
	if err != nil {
		return nil, err
	}
	if record.Matrix != "" && record.Network.Travel != nil {
		if record.Network.Travel.Minutes, err = s.matrix(ctx, record.Matrix); err != nil {
			return nil, err
		}
	}
	n := &Network{
		Revision:    msg.Sequence,
		StoredAt:    msg.Time,
		Day:         &record.Network,
		Given:       &record.Network,
		Roads:       record.Roads,
		fingerprint: fingerprint,
	}
	if record.RoadMatrix != "" && n.Roads != nil {
		if n.Roads.Minutes, err = s.matrix(ctx, record.RoadMatrix); err != nil {
			return nil, err
		}
		n.Day = new(record.Network)
		n.Day.Travel = n.Given.Travel.With(n.Roads.Minutes, n.Roads.Source)
	}
	return s.networks.keep(msg.Sequence, n, n.bytes()), nil
}

// bytes estimates the memory that a network takes.
func (n *Network) bytes() int {
	const base, perItem, perCell = 2000, 400, 8
	items := len(n.Day.Sites) + len(n.Day.Drivers)
	cells := 0
	if s := n.Day.Schedule; s != nil {
		items += len(s.StandingOrders) + len(s.Roster)
	}
	if t := n.Day.Travel; t != nil {
		cells = len(t.Minutes) * len(t.Minutes)
	}
	return base + perItem*items + perCell*cells
}

func (s *Store) matrix(ctx context.Context, name string) (m day.Matrix, err error) {
	data, err := s.object(ctx, name)
	if err != nil {
		return nil, err
	}
	if err := m.UnmarshalJSON(data); err != nil {
		// Not wrapped: the faults are not the caller's.
		return nil, fmt.Errorf("%w: matrix %s: %s", ErrUnreadable, name, err.Error())
	}
	return m, nil
}

func (r *networkRecord) fingerprint() (string, error) {
	data, err := json.Marshal(r)
	return objectName(data), err
}

// PutNetwork stores a valid network as the newest revision, which it returns.
// It writes nothing if the newest revision is the same already. Otherwise it
// first calls allow, whose error it returns as it is.
func (s *Store) PutNetwork(
	ctx context.Context,
	id string,
	network *day.Day,
	allow func() error,
) (revision uint64, err error) {
	return s.PutNetworkWithRoads(ctx, id, network, nil, allow)
}

// PutNetworkWithRoads is [Store.PutNetwork] that keeps road times with the
// revision. They may be nil, and must be if the network has its own matrix.
func (s *Store) PutNetworkWithRoads(
	ctx context.Context,
	id string,
	network *day.Day,
	roads *Roads,
	allow func() error,
) (revision uint64, err error) {
	record := networkRecord{Format: format, Network: *network, Roads: roads}
	var matrix []byte
	if network.Travel != nil && network.Travel.Minutes != nil {
		if matrix, err = network.Travel.Minutes.MarshalJSON(); err != nil {
			return 0, err
		}
		travel := *network.Travel
		travel.Minutes = nil
		record.Network.Travel, record.Matrix = &travel, objectName(matrix)
	} else if roads != nil && roads.Minutes != nil {
		if matrix, err = roads.Minutes.MarshalJSON(); err != nil {
			return 0, err
		}
		record.RoadMatrix = objectName(matrix)
	}
	fingerprint, err := record.fingerprint()
	if err != nil {
		return 0, err
	}
	err = retry(ctx, func() error {
		old, err := s.Network(ctx, id)
		if errors.Is(err, ErrNotFound) {
			old = &Network{}
		} else if err != nil {
			return err
		}
		if old.fingerprint == fingerprint {
			revision = old.Revision
			return nil
		}
		if err := allow(); err != nil {
			return err
		}
		if matrix != nil {
			if _, err := s.putObject(ctx, matrix); err != nil {
				return err
			}
		}
		if revision, err = s.append(ctx, networkSubject(id), old.Revision, record); err != nil {
			return err
		}
		s.networks.forget(old.Revision) // or a run of edits would fill memory with matrices
		return nil
	})
	return revision, err
}

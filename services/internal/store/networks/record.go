package networks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// record is a revision as it is stored. Its matrix is kept apart, in an object, so
// that an edit of the drivers does not store the matrix again.
type record struct {
	Format  int     `json:"format"`
	Network day.Day `json:"network"`
	// Matrix names the object that holds travel.minutes.
	Matrix string        `json:"matrix,omitempty"`
	Roads  *ledger.Roads `json:"roads,omitempty"`
	// RoadMatrix names the object that holds the minutes of Roads.
	RoadMatrix string `json:"road_matrix,omitempty"`
}

// newRecord also returns the content of the object that the record names, or nil.
func newRecord(network *day.Day, roads *ledger.Roads) (r *record, matrix []byte, err error) {
	r = &record{Format: broker.Format, Network: *network, Roads: roads}
	switch {
	case network.Travel != nil && network.Travel.Minutes != nil:
		matrix, err = network.Travel.Minutes.MarshalJSON()
		r.Matrix = broker.Digest(matrix)
		withoutMinutes := *network.Travel
		withoutMinutes.Minutes = nil
		r.Network.Travel = &withoutMinutes
	case roads != nil && roads.Minutes != nil:
		matrix, err = roads.Minutes.MarshalJSON()
		r.RoadMatrix = broker.Digest(matrix)
	}
	return r, matrix, err
}

func (r *record) digest() (string, error) {
	data, err := json.Marshal(r)
	return broker.Digest(data), err
}

// load reads a revision and its matrix, and caches the result.
func (s *Store) load(ctx context.Context, msg *jetstream.RawStreamMsg) (loaded, error) {
	var stored record
	if err := s.conn.Decode(ctx, msg.Header, msg.Data, &stored); err != nil {
		return loaded{}, fmt.Errorf("read %s: %w", msg.Subject, err)
	}
	digest, err := stored.digest()
	if err != nil {
		return loaded{}, err
	}
	given := &stored.Network
	if stored.Matrix != "" && given.Travel != nil {
		given.Travel.Minutes, err = s.readMatrix(ctx, stored.Matrix)
		if err != nil {
			return loaded{}, err
		}
	}
	network := &ledger.Network{
		Revision: msg.Sequence,
		StoredAt: msg.Time,
		Day:      given,
		Given:    given,
		Roads:    stored.Roads,
	}
	if roads := stored.Roads; roads != nil && stored.RoadMatrix != "" {
		roads.Minutes, err = s.readMatrix(ctx, stored.RoadMatrix)
		if err != nil {
			return loaded{}, err
		}
		withRoads := *given
		withRoads.Travel = given.Travel.With(roads.Minutes, roads.Source)
		network.Day = &withRoads
	}
	return s.cache.GetOrAdd(msg.Sequence, loaded{network: network, digest: digest}, estimateBytes(network.Day)), nil
}

func (s *Store) readMatrix(ctx context.Context, name string) (day.Matrix, error) {
	data, err := s.conn.Object(ctx, name)
	if err != nil {
		return nil, err
	}
	var matrix day.Matrix
	if err := matrix.UnmarshalJSON(data); err != nil {
		// The faults are not wrapped, or they would be reported as faults in the caller's input.
		return nil, fmt.Errorf("%w: matrix %s: %s", broker.ErrUnreadable, name, err.Error())
	}
	return matrix, nil
}

// estimateBytes estimates the memory that a network takes.
func estimateBytes(network *day.Day) int {
	const (
		base    = 2000
		perItem = 400
		perCell = 8
	)
	items := len(network.Sites) + len(network.Drivers)
	if network.Schedule != nil {
		items += len(network.Schedule.StandingOrders) + len(network.Schedule.Roster)
	}
	cells := 0
	if network.Travel != nil {
		cells = len(network.Travel.Minutes) * len(network.Travel.Minutes)
	}
	return base + perItem*items + perCell*cells
}

// MatrixNames returns the names of the objects that a stored revision needs.
func (s *Store) MatrixNames(ctx context.Context, msg *jetstream.RawStreamMsg) ([]string, error) {
	var stored struct {
		Matrix     string `json:"matrix"`
		RoadMatrix string `json:"road_matrix"`
	}
	if err := s.conn.Decode(ctx, msg.Header, msg.Data, &stored); err != nil {
		return nil, err
	}
	names := []string{stored.Matrix, stored.RoadMatrix}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" }), nil
}

// DeleteRevision removes a revision for good. It reports false if another process
// has done so already.
func (s *Store) DeleteRevision(ctx context.Context, id string, revision uint64) (deleted bool, err error) {
	err = s.conn.Stream(broker.LogStream).DeleteMsg(ctx, revision)
	if err != nil {
		_, readErr := s.conn.LogMessage(ctx, broker.NetworkSubject(id), revision)
		if alreadyGone := errors.Is(readErr, broker.ErrUnreadable); !alreadyGone {
			return false, err
		}
	}
	s.cache.Remove(revision)
	return err == nil, nil
}

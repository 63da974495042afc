// Package networks stores every revision of each network. The revisions share the
// log's stream with the days' entries, which puts edits and entries in one order.
package networks

import (
	"context"
	"errors"
	"fmt"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/store/broker"
	"github.com/labroute/labroute/services/internal/store/internal/lru"
)

// cacheBytes bounds the memory of the revisions that a process keeps.
const cacheBytes = 512 << 20

// Store reads and writes networks. It is safe for concurrent use.
type Store struct {
	conn *broker.Conn
	// cache is keyed by revision, which is unique among all networks.
	cache *lru.Cache[uint64, loaded]
}

// loaded is a revision that has been read.
type loaded struct {
	network *ledger.Network
	// digest is that of its stored record.
	digest string
}

// New returns a store with an empty cache.
func New(conn *broker.Conn) *Store {
	return &Store{conn: conn, cache: lru.New[uint64, loaded](cacheBytes)}
}

// Network returns the newest revision of a network, or [broker.ErrNotFound].
func (s *Store) Network(ctx context.Context, id string) (*ledger.Network, error) {
	newest, err := s.newest(ctx, id)
	return newest.network, err
}

func (s *Store) newest(ctx context.Context, id string) (loaded, error) {
	msg, err := s.conn.Last(ctx, broker.LogStream, broker.NetworkSubject(id))
	if err != nil {
		return loaded{}, err
	}
	if msg == nil {
		return loaded{}, broker.ErrNotFound
	}
	if cached, ok := s.cache.Get(msg.Sequence); ok {
		return cached, nil
	}
	return s.load(ctx, msg)
}

// NetworkAt returns the given revision of a network.
func (s *Store) NetworkAt(ctx context.Context, id string, revision uint64) (*ledger.Network, error) {
	if cached, ok := s.cache.Get(revision); ok {
		return cached.network, nil
	}
	msg, err := s.conn.LogMessage(ctx, broker.NetworkSubject(id), revision)
	if err != nil {
		return nil, err
	}
	found, err := s.load(ctx, msg)
	return found.network, err
}

// ListNetworks returns, for each network's id, how many revisions it has.
func (s *Store) ListNetworks(ctx context.Context) (map[string]uint64, error) {
	counts, err := s.conn.CountBySubject(ctx, broker.LogStream, broker.AllNetworksSubject)
	if err != nil {
		return nil, fmt.Errorf("list networks: %w", err)
	}
	revisions := map[string]uint64{}
	for subject, count := range counts {
		if key, ok := broker.ParseDaySubject(broker.LogPrefix, subject); ok {
			revisions[key.Network] = count
		}
	}
	return revisions, nil
}

// Outline is as much of a network as tells when its days are due.
type Outline struct {
	Timezone string
	// Schedule is nil if the network is not planned nightly.
	Schedule *struct{ Cutoff day.Time }
}

// NetworkOutline reads a network's newest revision without its matrix.
func (s *Store) NetworkOutline(ctx context.Context, id string) (Outline, error) {
	var stored struct{ Network Outline }
	_, err := s.conn.DecodeLast(ctx, broker.LogStream, broker.NetworkSubject(id), &stored)
	return stored.Network, err
}

// PutNetwork is [Store.PutNetworkWithRoads] with no road times.
func (s *Store) PutNetwork(ctx context.Context, id string, network *day.Day, allow func() error) (uint64, error) {
	return s.PutNetworkWithRoads(ctx, id, network, nil, allow)
}

// PutNetworkWithRoads stores a valid network as the newest revision, which it returns.
// The road times may be nil, and must be if the network has its own matrix.
//
// It writes nothing if the newest revision is the same already. Otherwise it first
// calls allow, whose error it returns as it is.
func (s *Store) PutNetworkWithRoads(
	ctx context.Context,
	id string,
	network *day.Day,
	roads *ledger.Roads,
	allow func() error,
) (revision uint64, err error) {
	stored, matrix, err := newRecord(network, roads)
	if err != nil {
		return 0, err
	}
	digest, err := stored.digest()
	if err != nil {
		return 0, err
	}
	err = broker.RetryOnConflict(ctx, func() error {
		oldRevision := broker.EmptySubject
		old, err := s.newest(ctx, id)
		if err == nil {
			oldRevision = old.network.Revision
		} else if !errors.Is(err, broker.ErrNotFound) {
			return err
		}
		if old.digest == digest {
			revision = oldRevision
			return nil
		}
		if err := allow(); err != nil {
			return err
		}
		if matrix != nil {
			if _, err := s.conn.PutObject(ctx, matrix); err != nil {
				return err
			}
		}
		revision, err = s.conn.Append(ctx, broker.NetworkSubject(id), oldRevision, stored)
		if err != nil {
			return err
		}
		s.cache.Remove(oldRevision) // or a run of edits would fill memory with matrices
		return nil
	})
	return revision, err
}

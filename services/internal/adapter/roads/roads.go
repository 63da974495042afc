// Package roads gives a day's sites their road times, and maps their road
// lines: from a cache, then from OSRM, and where both fail from the estimate.
package roads

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"log/slog"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/config"
	"github.com/labroute/labroute/services/internal/adapter/osrm"
)

// Options is what an atlas needs. Every field is required.
type Options struct {
	config.OSRM
	Cache  Cache
	Logger *slog.Logger
	Now    func() time.Time
}

// Atlas gives the road times and lines of one OSRM server, through a cache. It is
// safe for concurrent use.
type Atlas struct {
	Options
	client *osrm.Client
	// lineFailure is the last failure to fetch a line, or nil.
	lineFailure atomic.Pointer[failure]
}

// New returns an atlas, and calls nothing. It returns nil if there is no URL.
func New(o Options) *Atlas {
	root, err := url.Parse(o.URL)
	if err != nil || root.Host == "" { // package config refuses every bad URL but the empty one
		return nil
	}
	return &Atlas{
		Options: o,
		client:  osrm.New(osrm.Options{URL: root, Profile: o.Profile, TableSize: o.TableSize, Timeout: o.Timeout}),
	}
}

// Settings is a digest of each setting that can change a travel time.
func (a *Atlas) Settings() string { return digest(a.client.Map(), a.SnapMetres, a.TrafficFactor) }

// key names an entry of the cache. It differs from the keys of any other OSRM map.
func (a *Atlas) key(kind string, parts ...any) string {
	return kind + "-" + digest(a.client.Map(), parts)
}

// stale reports whether what was fetched then is due to be fetched again.
func (a *Atlas) stale(fetched time.Time) bool { return a.Now().Sub(fetched) > a.MaxAge }

func digest(parts ...any) string {
	sum := sha256.Sum256(fmt.Appendln(nil, parts...))
	return hex.EncodeToString(sum[:16])
}

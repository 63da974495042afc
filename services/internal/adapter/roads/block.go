package roads

import (
	"math"
	"slices"
	"time"

	"github.com/labroute/labroute/services/internal/adapter/osrm"
)

const (
	// noRoad and unknown take the place of a time in milliseconds. The cache
	// stores noRoad, so its value is fixed.
	noRoad  = math.MaxUint32 - 1
	unknown = math.MaxUint32

	// maxTilePairs bounds one entry of the cache, at about 50 MB.
	maxTilePairs = 12_000_000
)

// block is the rows of one page that start in one tile. The cache keeps a
// tile's blocks together, oldest first, so a network reads a few entries and
// none from another region.
type block struct {
	Fetched  time.Time
	From, To []osrm.Point
	// Millis holds the times row by row.
	Millis []uint32
	Snaps  map[osrm.Point]float64
}

// tile is a square of about one degree.
type tile [2]int32

func tileOf(p osrm.Point) tile { return tile{p.Lon >> 20, p.Lat >> 20} }

func blocksOf(page osrm.Page, fetched time.Time) map[tile]*block {
	blocks := map[tile]*block{}
	for i, from := range page.From {
		b := blocks[tileOf(from)]
		if b == nil {
			b = &block{Fetched: fetched, To: page.To, Snaps: page.Snaps}
			blocks[tileOf(from)] = b
		}
		b.From = append(b.From, from)
		for _, seconds := range page.Seconds[i] {
			b.Millis = append(b.Millis, uint32(min(math.Round(seconds*1000), noRoad)))
		}
	}
	return blocks
}

// newest drops the oldest blocks until the rest fit in an entry.
func newest(blocks []block) []block {
	pairs := 0
	for i, b := range slices.Backward(blocks) {
		pairs += len(b.Millis)
		if pairs > maxTilePairs {
			return blocks[i+1:]
		}
	}
	return blocks
}

package roads

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"hash/crc32"
	"time"
)

// cacheTimeout bounds one use of the cache. The cache is still used after the time
// for OSRM has run out.
const cacheTimeout = 10 * time.Second

// Cache keeps bytes under keys of letters, digits and hyphens. It may lose any.
type Cache interface {
	// Cached returns nil for a key that has nothing.
	Cached(ctx context.Context, key string) ([]byte, error)
	// UpdateCached stores what change makes of the key's bytes, and may ask it
	// more than once.
	UpdateCached(ctx context.Context, key string, change func(old []byte) ([]byte, error)) error
}

// load returns a key's value, or the zero value if it is missing or damaged.
func load[T any](ctx context.Context, a *Atlas, key string) T {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cacheTimeout)
	defer cancel()
	data, err := a.Cache.Cached(ctx, key)
	if err != nil {
		a.Logger.Warn("the road cache cannot be read", "error", err)
	}
	return unpack[T](data)
}

// update stores what change makes of a key's value. A failure costs only a
// later fetch, so it is logged and reported as false.
func update[T any](ctx context.Context, a *Atlas, key string, change func(old T) T) bool {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cacheTimeout)
	defer cancel()
	err := a.Cache.UpdateCached(ctx, key, func(old []byte) ([]byte, error) {
		return pack(change(unpack[T](old)))
	})
	if err != nil {
		a.Logger.Warn("the road cache cannot be written", "error", err)
	}
	return err == nil
}

// pack writes a value as a gob and its CRC-32.
func pack(value any) ([]byte, error) {
	var out bytes.Buffer
	err := gob.NewEncoder(&out).Encode(value)
	return binary.BigEndian.AppendUint32(out.Bytes(), crc32.ChecksumIEEE(out.Bytes())), err
}

// unpack reads what [pack] wrote. It returns the zero value if data is damaged.
func unpack[T any](data []byte) T {
	var value, none T
	end := len(data) - crc32.Size
	if end < 0 || crc32.ChecksumIEEE(data[:end]) != binary.BigEndian.Uint32(data[end:]) {
		return none
	}
	if err := gob.NewDecoder(bytes.NewReader(data[:end])).Decode(&value); err != nil {
		return none
	}
	return value
}

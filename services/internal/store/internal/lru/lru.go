// Package lru is a cache that holds the values in recent use, up to a total size,
// so that memory does not grow with the number of days stored.
package lru

import (
	"container/list"
	"runtime/debug"
	"sync"
	"time"
)

// maxIdle is how long a value that nobody uses is held.
const maxIdle = 10 * time.Minute

// Cache drops the least recently used values first. It always holds the value that
// was used last, whatever its size. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	mu       sync.Mutex
	maxBytes int
	bytes    int
	order    list.List // of *item, newest first
	elements map[K]*list.Element
	now      func() time.Time
}

type item[K comparable, V any] struct {
	key      K
	value    V
	bytes    int
	lastUsed time.Time
}

// New returns a cache of the given size, or of an eighth of GOMEMLIMIT if that is less.
func New[K comparable, V any](maxBytes int) *Cache[K, V] {
	memoryLimit := debug.SetMemoryLimit(-1) // a negative limit only reads the setting
	return &Cache[K, V]{
		maxBytes: int(min(int64(maxBytes), memoryLimit/8)),
		elements: map[K]*list.Element{},
		now:      time.Now,
	}
}

// Get returns the value of key, if it is held.
func (c *Cache[K, V]) Get(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer c.evict()
	if held := c.use(key); held != nil {
		return held.value, true
	}
	return value, false
}

// GetOrAdd stores value unless key has one, and returns the value that key now has.
func (c *Cache[K, V]) GetOrAdd(key K, value V, bytes int) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer c.evict()
	if held := c.use(key); held != nil {
		return held.value
	}
	c.elements[key] = c.order.PushFront(&item[K, V]{key: key, value: value, bytes: bytes, lastUsed: c.now()})
	c.bytes += bytes
	return value
}

// Resize gives a new size to the value of key, if it is still held.
func (c *Cache[K, V]) Resize(key K, bytes int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer c.evict()
	if held := c.use(key); held != nil {
		c.bytes += bytes - held.bytes
		held.bytes = bytes
	}
}

// Remove drops the value of key, if it is held.
func (c *Cache[K, V]) Remove(key K) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if element, ok := c.elements[key]; ok {
		c.removeElement(element)
	}
}

// use makes key the most recently used, and returns its item or nil.
func (c *Cache[K, V]) use(key K) *item[K, V] {
	element, ok := c.elements[key]
	if !ok {
		return nil
	}
	c.order.MoveToFront(element)
	held := c.itemOf(element)
	held.lastUsed = c.now()
	return held
}

// evict drops the oldest values while the cache is too big or they are idle.
func (c *Cache[K, V]) evict() {
	now := c.now()
	for len(c.elements) > 1 {
		oldest := c.order.Back()
		idle := now.Sub(c.itemOf(oldest).lastUsed) > maxIdle
		if c.bytes <= c.maxBytes && !idle {
			return
		}
		c.removeElement(oldest)
	}
}

func (c *Cache[K, V]) removeElement(element *list.Element) {
	held := c.itemOf(element)
	c.order.Remove(element)
	delete(c.elements, held.key)
	c.bytes -= held.bytes
}

func (*Cache[K, V]) itemOf(element *list.Element) *item[K, V] {
	held, _ := element.Value.(*item[K, V])
	return held
}

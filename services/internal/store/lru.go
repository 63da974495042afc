package store

import (
	"container/list"
	"sync"
)

// lru holds the most recently used values, so that memory does not grow with
// the days stored.
type lru[K comparable, V any] struct {
	mu    sync.Mutex
	most  int
	order list.List // of lruItem, newest first
	items map[K]*list.Element
}

type lruItem[K comparable, V any] struct {
	key   K
	value V
}

func newLRU[K comparable, V any](most int) *lru[K, V] {
	return &lru[K, V]{most: most, items: map[K]*list.Element{}}
}

func (c *lru[K, V]) get(key K) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.touch(key)
}

// keep stores value unless key has one, and returns the one that key now has.
func (c *lru[K, V]) keep(key K, value V) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	if held, ok := c.touch(key); ok {
		return held
	}
	c.items[key] = c.order.PushFront(lruItem[K, V]{key, value})
	if len(c.items) > c.most {
		oldest, _ := c.order.Remove(c.order.Back()).(lruItem[K, V])
		delete(c.items, oldest.key)
	}
	return value
}

func (c *lru[K, V]) forget(key K) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if element, ok := c.items[key]; ok {
		c.order.Remove(element)
		delete(c.items, key)
	}
}

func (c *lru[K, V]) touch(key K) (value V, ok bool) {
	element, ok := c.items[key]
	if !ok {
		return value, false
	}
	c.order.MoveToFront(element)
	item, _ := element.Value.(lruItem[K, V])
	return item.value, true
}

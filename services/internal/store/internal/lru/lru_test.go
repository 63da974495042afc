package lru

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestLRUDropsWhatIsLeastRecentlyUsedOrIdle(t *testing.T) {
	c := New[string, int](10)
	now := time.Now()
	c.now = func() time.Time { return now }
	holds := func(want string) {
		t.Helper()
		if got := strings.Join(slices.Sorted(maps.Keys(c.elements)), ""); got != want {
			t.Fatalf("holds %q, want %q", got, want)
		}
	}
	c.GetOrAdd("a", 1, 4)
	c.GetOrAdd("b", 2, 4)
	if held := c.GetOrAdd("a", 9, 4); held != 1 {
		t.Errorf("a became %d", held)
	}
	c.GetOrAdd("c", 3, 4)
	holds("ac")
	c.Resize("a", 11) // too heavy, but in use
	holds("a")
	c.GetOrAdd("d", 4, 1)
	c.GetOrAdd("e", 5, 1)
	holds("de")
	now = now.Add(maxIdle + time.Second)
	c.Get("d")
	holds("d")
}

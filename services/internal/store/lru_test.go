package store

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestLRUDropsWhatIsLeastRecentlyUsedOrIdle(t *testing.T) {
	c := newLRU[string, int](10)
	now := time.Now()
	c.now = func() time.Time { return now }
	holds := func(want string) {
		t.Helper()
		if got := strings.Join(slices.Sorted(maps.Keys(c.items)), ""); got != want {
			t.Fatalf("holds %q, want %q", got, want)
		}
	}
	c.keep("a", 1, 4)
	c.keep("b", 2, 4)
	if held := c.keep("a", 9, 4); held != 1 {
		t.Errorf("a became %d", held)
	}
	c.keep("c", 3, 4)
	holds("ac")
	c.weigh("a", 11) // too heavy, but in use
	holds("a")
	c.keep("d", 4, 1)
	c.keep("e", 5, 1)
	holds("de")
	now = now.Add(idleLife + time.Second)
	c.get("d")
	holds("d")
}

package store

import "testing"

func TestLRUDropsTheLeastRecentlyUsed(t *testing.T) {
	c := newLRU[string, int](2)
	c.keep("a", 1)
	c.keep("b", 2)
	if held := c.keep("a", 9); held != 1 {
		t.Errorf("a became %d", held)
	}
	c.keep("c", 3)
	for key, want := range map[string]bool{"a": true, "b": false, "c": true} {
		if _, held := c.get(key); held != want {
			t.Errorf("%s held: %v", key, held)
		}
	}
}

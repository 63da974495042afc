package search

import "github.com/labroute/labroute/pkg/internal/model"

// moveBreak moves the break of u's tour a few nodes, or drops it if the tour may
// do without.
func (c *chain) moveBreak(u position, limit float64) bool {
	t := &c.tours[u.k]
	if !t.rested() {
		return false
	}
	at, _ := t.find(model.Break)
	rest := run{k: u.k, from: at, to: at + 1}
	to := at - 4 + c.below(10)
	if to >= 1 && to < len(t.nodes) {
		return c.tryExchange(rest, run{k: u.k, from: to, to: to}, false, limit)
	}
	c.replaceBreak(u.k)
	return true
}

package search

import "github.com/labroute/labroute/pkg/internal/model"

// moveDelivery changes where the trip of u calls at a lab. It splits the trip after
// u, sends it to another lab, merges it with the next, or moves a call to follow u.
func (c *chain) moveDelivery(u position, limit float64) bool {
	t := &c.tours[u.k]
	from, to := t.tripAround(u.at)
	delivery := run{k: u.k, from: to - 1, to: to}
	afterU := run{k: u.k, from: u.at + 1, to: u.at + 1}
	c.visits = append(c.visits[:0], model.Delivery(c.below(len(c.Labs))))
	switch c.below(4) {
	case 0:
		return afterU.from < delivery.from && c.tryReplace(afterU, c.visits, limit)
	case 1:
		if t.nodes[delivery.from].visit == c.visits[0] {
			return c.tryReplace(delivery, nil, limit)
		}
		return c.tryReplace(delivery, c.visits, limit)
	case 2:
		return c.tryExchange(delivery, afterU, false, limit)
	}
	return from > 1 && c.tryExchange(run{k: u.k, from: from - 1, to: from}, afterU, false, limit)
}

package store

// AckWait lets a test outlast it.
const AckWait = ackWait

// FreeObjectsAtOnce removes the grace that readers of a replaced message get.
func (s *Store) FreeObjectsAtOnce() { s.objectGrace = 0 }

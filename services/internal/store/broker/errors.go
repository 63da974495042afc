package broker

import (
	"errors"
	"fmt"
)

var (
	// ErrNotFound means that nothing is stored under the name asked for.
	ErrNotFound = errors.New("not found")

	// ErrUnreadable means that a stored message is damaged or was written by a
	// newer release. Trying again will not help.
	ErrUnreadable = errors.New("stored data is unreadable")

	// ErrObjectGone means that an object was freed, or never stored. It is a kind
	// of [ErrUnreadable].
	ErrObjectGone = fmt.Errorf("%w: an object is gone", ErrUnreadable)

	// ErrOutdated means that something made from newer input is stored already.
	ErrOutdated = errors.New("a newer one is stored")

	// ErrConflict means that a compare-and-set lost to another writer.
	ErrConflict = errors.New("another writer came first")
)

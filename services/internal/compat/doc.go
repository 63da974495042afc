// Package compat has only tests. They fail when something that a release offered
// to its users is gone or has changed.
//
// The files in testdata list those things, one to a line, in the manner of Go's
// own api/go1.txt:
//
//	go.txt        the exported names of the packages under pkg
//	commands.txt  the commands, their flags, and each flag's shorthand and variable
//	settings.txt  the keys of the config file
//	routes.txt    the HTTP routes that docs/openapi.json describes
//
// The tests work the same lines out from the code as it is. They also fail on a
// line that is not yet listed, so that nothing becomes public by accident. To list
// what is new, run:
//
//	go test ./services/internal/compat -update
//
// That only ever adds lines. To break a promise on purpose, or to take back a name
// that has not been released, delete its line by hand.
//
// For services/ingest, services/solver and services/publisher, go.txt lists only
// the import paths. No outside program can use those packages, because each needs
// a store in its options, and the store's package is internal. So their exported
// names are free to change.
package compat

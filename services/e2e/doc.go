// Package e2e holds the tests that run the built labroute binary as separate
// processes, against a NATS server and a Redis server of their own.
package e2e

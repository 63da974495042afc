// Package repotest holds the tests of the repository as a whole, such as that
// the links in its manual resolve. It has no code of its own.
package repotest

package table

import (
	"regexp"
	"sync"
)

// pattern compiles an expression at its first use. Compiling them all would add
// a millisecond to every start of the program.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

package api

import (
	"bytes"
	"fmt"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/labroute/labroute/pkg/day"
)

// Limits on JSON. They are needed because the three bytes "{}," can take hundreds of bytes once read.
const (
	maxDepth      = 64
	maxItems      = 200_000
	maxContainers = 1_000_000
)

// CheckShape refuses JSON that nests too deep or holds too many values, without
// reading it into any. It says nothing of syntax. The error is a [day.Faults].
func CheckShape(body []byte) error {
	_, err := measure(body)
	return err
}

// measure is [CheckShape], and returns about how many records the body would make.
func measure(body []byte) (records int, err error) {
	if bytes.HasPrefix(body, []byte("\xff\xfe")) || bytes.HasPrefix(body, []byte("\xfe\xff")) {
		body, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), body) // UTF-16; the parser reports any damage
	}
	refuse := func(at int, format string, limit int) (int, error) {
		line := 1 + bytes.Count(body[:at], []byte("\n"))
		return 0, day.Faults{{Message: fmt.Sprintf("on line %d the JSON passes the limit of "+format, line, limit)}}
	}
	var commas [maxDepth + 1]int
	depth := 0
	containers := 0
	quoted := false
	for at := 0; at < len(body); at++ {
		switch c := body[at]; {
		case c == '"':
			quoted = !quoted
		case quoted:
			if c == '\\' {
				at++
			}
		case c == '{' || c == '[':
			depth++
			if depth > maxDepth {
				return refuse(at, "%d levels of nesting", maxDepth)
			}
			containers++
			if containers > maxContainers {
				return refuse(at, "%d objects and lists", maxContainers)
			}
			commas[depth] = 0
		case c == '}' || c == ']':
			depth = max(0, depth-1)
		case c == ',' && depth > 0:
			commas[depth]++
			if commas[depth] >= maxItems {
				return refuse(at, "%d items in one list or object", maxItems)
			}
			records = max(records, commas[depth])
		}
	}
	return max(records, containers), nil
}

package day

import (
	"slices"
	"strconv"
	"strings"
)

// Path is the place of a value in an input: the keys and list indexes that lead
// to it. The zero Path is the whole input. [Fault.Path] returns a fault's path.
type Path struct{ steps []step }

// step is one key or one index of a path.
type step struct {
	kind  stepKind
	key   string
	index int
}

type stepKind uint8

const (
	keyStep   stepKind = iota // a key of an object, written .ready
	indexStep                 // a position in a list, written [3]
	entryStep                 // a key that the user chose, written ["r1"]
)

// Item reports whether p leads to or into an item of the list at the given keys.
// If so, it returns the item's index and the rest of the path. For the path
// "schedule.roster[2].driver", Item("schedule", "roster") returns 2 and "driver".
// With no keys, the path must begin with the index.
func (p Path) Item(list ...string) (index int, rest Path, ok bool) {
	n := len(list)
	if len(p.steps) <= n || !slices.Equal(p.steps[:n], pathOf(list...).steps) || p.steps[n].kind != indexStep {
		return 0, Path{}, false
	}
	return p.steps[n].index, Path{p.steps[n+1:]}, true
}

// Field returns the key that p begins with, such as "break" for "break.window[0]".
// It returns "" if p is empty or begins with an index.
func (p Path) Field() string {
	if len(p.steps) == 0 || p.steps[0].kind != keyStep {
		return ""
	}
	return p.steps[0].key
}

// String writes p as a fault's Place, such as "requests[3].ready".
func (p Path) String() string {
	var text strings.Builder
	for i, s := range p.steps {
		switch {
		case s.kind == indexStep:
			text.WriteString("[" + strconv.Itoa(s.index) + "]")
		case s.kind == entryStep:
			text.WriteString("[" + s.key + "]")
		case i > 0:
			text.WriteString("." + s.key)
		default:
			text.WriteString(s.key)
		}
	}
	return text.String()
}

// pathOf returns the path that follows some keys from the top of the input.
func pathOf(keys ...string) Path {
	steps := make([]step, len(keys))
	for i, key := range keys {
		steps[i] = step{kind: keyStep, key: key}
	}
	return Path{steps}
}

func (p Path) key(key string) Path  { return p.then(step{kind: keyStep, key: key}) }
func (p Path) index(i int) Path     { return p.then(step{kind: indexStep, index: i}) }
func (p Path) entry(id string) Path { return p.then(step{kind: entryStep, key: quote(id)}) }

// then returns a copy of p that is one step longer.
func (p Path) then(s step) Path { return Path{append(slices.Clip(p.steps), s)} }

// parsePath is the inverse of [Path.String]. Text that no path would write
// becomes a single key.
func parsePath(place string) Path {
	var path Path
	for rest := place; rest != ""; {
		var s step
		s, rest = cutStep(rest)
		path.steps = append(path.steps, s)
	}
	if path.String() != place {
		return pathOf(place)
	}
	return path
}

// cutStep takes the first step off some text, which must not be empty.
func cutStep(text string) (s step, rest string) {
	inside, bracketed := strings.CutPrefix(text, "[")
	if !bracketed {
		key, rest := cutKey(strings.TrimPrefix(text, "."), ".[")
		return step{kind: keyStep, key: key}, rest
	}
	key, rest := cutKey(inside, "]")
	rest = strings.TrimPrefix(rest, "]")
	if index, err := strconv.Atoi(key); err == nil && index >= 0 {
		return step{kind: indexStep, index: index}, rest
	}
	return step{kind: entryStep, key: key}, rest
}

// cutKey splits text after its opening quoted string, if it has one, or else
// before the first of the delimiters.
func cutKey(text, delimiters string) (key, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil {
		return quoted, text[len(quoted):]
	}
	if end := strings.IndexAny(text, delimiters); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

package day

import "encoding/json"

// List is a list that can be compared with ==, so that the structs which hold one
// can be compared too. The zero List is empty. In JSON it is an array.
type List[T string | [2]Time] struct{ text string }

// ListOf returns a list of the items.
func ListOf[T string | [2]Time](items ...T) List[T] {
	if len(items) == 0 {
		return List[T]{}
	}
	text, err := json.Marshal(items)
	if err != nil {
		// A time is NaN or infinite. Unset times take their place, and Validate refuses those too.
		text, _ = json.Marshal(make([]T, len(items)))
	}
	return List[T]{string(text)}
}

// Items returns a copy of the items.
func (l List[T]) Items() (items []T) {
	if l.text != "" {
		_ = json.Unmarshal([]byte(l.text), &items) // ListOf wrote it
	}
	return items
}

// IsZero reports whether the list is empty.
func (l List[T]) IsZero() bool { return l.text == "" }

// MarshalJSON writes an array.
func (l List[T]) MarshalJSON() ([]byte, error) {
	if l.text == "" {
		return []byte("[]"), nil
	}
	return []byte(l.text), nil
}

// UnmarshalJSON reads an array or null.
func (l *List[T]) UnmarshalJSON(data []byte) error {
	var items []T
	err := json.Unmarshal(data, &items)
	*l = ListOf(items...)
	return err
}

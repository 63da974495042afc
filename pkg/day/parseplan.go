package day

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// ParsePlan reads a plan. It ignores keys that it does not know, and does not
// judge whether the plan is valid. The error is a [Faults].
func ParsePlan(data []byte) (*Plan, error) {
	var raw jsontext.Value
	err := decode(data, func(r *reader) {
		if r.next('{') {
			value, err := r.in.ReadValue()
			r.ok(err)
			raw = value.Clone()
		}
	})
	if err != nil {
		return nil, err
	}
	// The format comes first, since a newer one may change any other key.
	var head struct {
		Format int `json:"format"`
	}
	if json.Unmarshal(raw, &head) == nil && head.Format > planFormat {
		message := fmt.Sprintf("version %d is from a newer release of labroute", head.Format)
		return nil, Faults{{Place: "format", Message: message}}
	}
	p := &Plan{}
	if err := json.Unmarshal(raw, p); err != nil {
		return nil, Faults{typeFault(err)}
	}
	if p.Tours == nil {
		return nil, Faults{{Place: "tours", Message: "is required; is this file a plan?"}}
	}
	return p, nil
}

// typeFault restates an error of the JSON library as the day file's reader would.
func typeFault(err error) Fault {
	e, ok := errors.AsType[*json.SemanticError](err)
	if !ok || e.GoType == nil {
		return Fault{Message: err.Error()}
	}
	var place Path
	for token := range e.JSONPointer.Tokens() {
		if index, err := strconv.Atoi(token); err == nil {
			place = place.index(index)
		} else {
			place = place.key(token)
		}
	}
	fault := Fault{Place: place.String()}
	want := map[reflect.Kind]string{
		reflect.String: "a string", reflect.Float64: "a number", reflect.Int: "a whole number",
		reflect.Slice: "a list", reflect.Struct: "an object",
	}[e.GoType.Kind()]
	switch {
	case e.GoType == reflect.TypeFor[time.Time]():
		fault.Message = `expected an RFC 3339 instant, such as "2026-12-21T09:30:00Z"`
	case errors.Is(e.Err, strconv.ErrRange):
		fault.Message = "the number is too large"
	default:
		fault.Message = fmt.Sprintf("expected %s, found %s", want, kindNames[e.JSONKind])
	}
	return fault
}

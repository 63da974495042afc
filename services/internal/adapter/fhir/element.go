package fhir

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
)

// element is a place in a body and the JSON value there, which is nil if it is
// absent. A value of the wrong type is reported to the entry, and reads as absent.
type element struct {
	value any
	place string
	entry *Entry
}

func (e element) present() bool { return e.value != nil }

func (e element) fault(format string, args ...any) {
	e.entry.refuseAt(http.StatusBadRequest, e.place, fmt.Sprintf(format, args...))
}

func as[T any](e element, expected string) T {
	value, ok := e.value.(T)
	if !ok && e.present() {
		e.fault("must be %s", expected)
	}
	return value
}

func (e element) object() map[string]any { return as[map[string]any](e, "a JSON object") }
func (e element) text() string           { return strings.TrimSpace(as[string](e, "a string")) }
func (e element) number() float64        { return as[float64](e, "a number") }

func (e element) get(name string) element {
	return element{e.object()[name], e.place + "." + name, e.entry}
}

func (e element) list() (items []element) {
	for i, value := range as[[]any](e, "a JSON array") {
		items = append(items, element{value, fmt.Sprintf("%s[%d]", e.place, i), e.entry})
	}
	return items
}

// hasCode reports whether a CodeableConcept has a code, in any system.
func (e element) hasCode(code string) bool {
	return slices.ContainsFunc(e.get("coding").list(), func(c element) bool {
		return strings.EqualFold(c.get("code").text(), code)
	})
}

// refuseModifiers refuses what FHIR forbids a reader to pass over.
func (e element) refuseModifiers() {
	if modifiers := e.get("modifierExtension"); len(modifiers.list()) > 0 {
		modifiers.fault("may change the meaning in a way that labroute does not know; send the resource without it")
	}
	if rules := e.get("implicitRules"); rules.present() {
		rules.fault("names rules that labroute does not know; send the resource without it")
	}
}

// dateTime reads a dateTime into zone. A date alone is its first moment there,
// or its last second if it ends a period.
func (e element) dateTime(zone *time.Location, ends bool) time.Time {
	if !e.present() {
		return time.Time{}
	}
	text := e.text()
	at, err := time.Parse(time.RFC3339, text)
	if date, dateErr := time.Parse(time.DateOnly, text); dateErr == nil {
		at = midnight(date, zone)
		err = nil
		if ends {
			at = midnight(date.AddDate(0, 0, 1), zone).Add(-time.Second)
		}
	}
	at = at.In(zone)
	if err != nil || at.Year() < 1980 || at.Year() > 8999 {
		e.fault("must be a date from 1980 on, or a time with seconds and an offset such as 2027-03-01T09:30:00+01:00")
		return time.Time{}
	}
	return at
}

// midnight returns the first moment of date's day, even where the zone skips 00:00.
func midnight(date time.Time, zone *time.Location) time.Time {
	at := time.Date(date.Year(), date.Month(), date.Day(), 0, 0, 0, 0, zone)
	if at.Day() != date.Day() {
		_, at = at.ZoneBounds()
	}
	return at
}
